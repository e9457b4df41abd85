namespace Capsettle.Platform.Books;

/// <summary>The rows of one kind that stand now.</summary>
public class Table<T>
    where T : class
{
    private readonly Dictionary<string, T> rows = [];
    private readonly List<Action<string, T?, T?>> watchers = [];

    /// <summary>The rows, in no fixed order: replicas may have received them differently.</summary>
    public IReadOnlyCollection<T> Rows => rows.Values;

    public T? this[string key] => rows.GetValueOrDefault(key);

    public Index<TKey, T> By<TKey>(Func<T, TKey> keyOf)
        where TKey : notnull
    {
        var index = new Index<TKey, T>(keyOf);
        watchers.Add(index.Change);
        return index;
    }

    /// <summary>
    /// Calls back with a row as it was and as it is, since a correction can move it from one unit of work to another.
    /// </summary>
    public Table<T> Touches(Action<T> mark) =>
        Watch(
            (_, before, after) =>
            {
                if (before is not null)
                {
                    mark(before);
                }

                if (after is not null)
                {
                    mark(after);
                }
            }
        );

    public Table<T> Watch(Action<string, T?, T?> watcher)
    {
        watchers.Add(watcher);
        return this;
    }

    internal void Set(string key, T? row)
    {
        rows.Remove(key, out var before);
        if (row is not null)
        {
            rows.Add(key, row);
        }

        foreach (var watcher in watchers)
        {
            watcher(key, before, row);
        }
    }
}

/// <summary>
/// A table's rows in groups. Each group is in the order of the rows' keys, so that sums round alike on every replica.
/// </summary>
public sealed class Index<TKey, T>(Func<T, TKey> keyOf)
    where TKey : notnull
    where T : class
{
    private readonly Dictionary<TKey, (List<string> Keys, List<T> Rows)> groups = [];

    public IReadOnlyCollection<TKey> Groups => groups.Keys;

    public IReadOnlyList<T> this[TKey key] => groups.TryGetValue(key, out var group) ? group.Rows : Array.Empty<T>();

    public IReadOnlyList<string> KeysIn(TKey key) =>
        groups.TryGetValue(key, out var group) ? group.Keys : Array.Empty<string>();

    internal void Change(string rowKey, T? before, T? after)
    {
        if (before is not null)
        {
            var (keys, rows) = groups[keyOf(before)];
            var place = keys.BinarySearch(rowKey, StringComparer.Ordinal);
            keys.RemoveAt(place);
            rows.RemoveAt(place);
            if (keys.Count == 0)
            {
                groups.Remove(keyOf(before));
            }
        }

        if (after is not null)
        {
            var key = keyOf(after);
            if (!groups.TryGetValue(key, out var group))
            {
                group = (new List<string>(1), new List<T>(1));
                groups[key] = group;
            }

            var place = ~group.Keys.BinarySearch(rowKey, StringComparer.Ordinal);
            group.Keys.Insert(place, rowKey);
            group.Rows.Insert(place, after);
        }
    }
}
