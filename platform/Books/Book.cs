using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Platform.Books;

/// <summary>
/// One service's view of one market, in memory: its facts, the results it was sent, and its own.
/// It is a function of the journal, so it can be thrown away and read again. One thread uses it at a time.
/// </summary>
public abstract class Book
{
    private readonly Dictionary<string, Shelf> shelves = [];
    private readonly Dictionary<(string Kind, string Key, long Revision), Fact> superseded = [];
    private readonly List<Action> forgetters = [];
    private List<Result> published = [];
    private long version;

    // While a rehearsal runs: what stood before each entry of it.
    private Stack<(string Kind, string Key, Entry? Before)>? undo;

    /// <summary>Stored facts that refer to something missing, or conflict.</summary>
    public abstract IEnumerable<Problem> Audit();

    /// <summary>Why a well-formed fact may not be stored. It is for what can never be changed; what a later fact could mend belongs in <see cref="Audit"/>.</summary>
    public virtual IEnumerable<(string Column, string Cause)> Objections(Fact fact, string key, DateTimeOffset now) =>
        [];

    /// <summary>Answers questions about this service's own step of the settlement, by writing in the working.</summary>
    public abstract Func<Question, Term> Explainer(Working working);

    /// <summary>The entries that stand for a kind, even withdrawals, in no fixed order.</summary>
    public IEnumerable<Entry> Standing(string kind) =>
        shelves.GetValueOrDefault(kind)?.Entries.Values ?? Enumerable.Empty<Entry>();

    /// <summary>The entry that stands for a key, even a withdrawal.</summary>
    public Entry? Current(string kind, string key) => shelves.GetValueOrDefault(kind)?.Entries.GetValueOrDefault(key);

    public Fact? Revision(string table, string key, long revision) =>
        Current(table, key) is { Body: Fact fact } && fact.Revision == revision
            ? fact
            : superseded.GetValueOrDefault((table, key, revision));

    /// <summary>The highest version stands, so order and repeats change nothing. False when a higher one stood already.</summary>
    public bool Apply(Entry entry)
    {
        var shelf = shelves.GetValueOrDefault(entry.Kind)
            ?? throw new InvalidDataException($"{GetType().Name} keeps nothing of the kind '{entry.Kind}'.");
        var before = shelf.Entries.GetValueOrDefault(entry.Key);
        var stands = before is null || entry.Version > before.Version;
        if (undo is null && (stands ? before : entry) is { Body: Fact old })
        {
            superseded[(entry.Kind, entry.Key, old.Revision)] = old;
        }

        if (stands)
        {
            undo?.Push((entry.Kind, entry.Key, before));
            shelf.Set(entry.Key, entry);
            shelf.Entries[entry.Key] = entry;
        }

        return stands;
    }

    /// <summary>Works out again what was touched, and returns the results that changed.</summary>
    public List<Result> Recompute(long newVersion)
    {
        (version, published) = (newVersion, []);
        Recompute();
        ForgetTouches();
        return published;
    }

    /// <summary>
    /// Applies the inputs, works out what they touch, lets <paramref name="read"/> see the book and the changed results, and puts everything back.
    /// Nothing may be awaiting recomputing when it starts.
    /// </summary>
    public T Rehearse<T>(IEnumerable<Entry> inputs, Func<List<Result>, T> read)
    {
        undo = new();
        try
        {
            foreach (var input in inputs)
            {
                Apply(input);
            }

            return read(Recompute(long.MaxValue));
        }
        finally
        {
            while (undo.TryPop(out var step))
            {
                var shelf = shelves[step.Kind];
                shelf.Set(step.Key, step.Before ?? new Entry(step.Kind, step.Key, 0, new Result()));
                shelf.Entries.Remove(step.Key);
                if (step.Before is not null)
                {
                    shelf.Entries.Add(step.Key, step.Before);
                }
            }

            undo = null;
            ForgetTouches();
        }
    }

    /// <summary>For entries that another replica wrote: it recomputed in the same commit.</summary>
    public void ForgetTouches() => forgetters.ForEach(forget => forget());

    protected abstract void Recompute();

    /// <summary>A set of units of work that await recomputing.</summary>
    protected HashSet<T> Touched<T>()
    {
        var units = new HashSet<T>();
        forgetters.Add(units.Clear);
        return units;
    }

    protected Table<T> Facts<TRow, T>(Func<Source, TRow, T> read)
        where TRow : IMessage<TRow>, new()
        where T : class
    {
        var descriptor = new TRow().Descriptor;
        var (schema, table) = (FactTable.All.Single(schema => schema.Descriptor == descriptor), new Table<T>());
        Shelve(schema.Name, (key, entry) =>
            table.Set(
                key,
                entry.Body is Fact { Withdrawn: false } fact
                    ? read(new Source(schema.Name, key, fact.Revision, fact.Origin), (TRow)schema.RowOf(fact))
                    : null
            )
        );
        return table;
    }

    protected Table<T> Receives<T>()
        where T : class, IMessage<T>, new() => ShelveResults(new Table<T>());

    protected Output<T> Publishes<T>()
        where T : class, IMessage<T>, new()
    {
        var field = FieldOf<T>();
        return (Output<T>)
            ShelveResults(
                new Output<T>(
                    (key, state) =>
                    {
                        var result = new Result
                        {
                            Kind = field.Name,
                            Key = key,
                            Version = version,
                        };
                        if (state is not null)
                        {
                            field.Accessor.SetValue(result, state);
                        }

                        published.Add(
                            Apply(Entry.Of(result))
                                ? result
                                : throw new InvalidOperationException(
                                    $"{field.Name} {key} was published twice in one commit."
                                )
                        );
                    }
                )
            );
    }

    private static FieldDescriptor FieldOf<T>()
        where T : IMessage<T>, new()
    {
        var descriptor = new T().Descriptor;
        return Result.Descriptor.Oneofs[0].Fields.Single(field => field.MessageType == descriptor);
    }

    private Table<T> ShelveResults<T>(Table<T> table)
        where T : class, IMessage<T>, new()
    {
        var field = FieldOf<T>();
        Shelve(field.Name, (key, entry) => table.Set(key, (T?)field.Accessor.GetValue(entry.Body)));
        return table;
    }

    private void Shelve(string kind, Action<string, Entry> set) => shelves.Add(kind, new Shelf([], set));

    private sealed record Shelf(Dictionary<string, Entry> Entries, Action<string, Entry> Set);
}
