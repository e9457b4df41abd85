using Google.Protobuf;

namespace Capsettle.Platform.Books;

/// <summary>The results of one kind that a service works out itself.</summary>
public sealed class Output<T> : Table<T>
    where T : class, IMessage
{
    private readonly Action<string, T?> publish;

    internal Output(Action<string, T?> publish) => this.publish = publish;

    /// <summary>
    /// Publishes one result, unless it is unchanged. A null state says that the unit of work no longer exists.
    /// </summary>
    public void Publish(string key, T? state)
    {
        if (!Equals(this[key], state))
        {
            publish(key, state);
        }
    }

    /// <summary>
    /// Publishes all the results of a unit of work, and takes back those that it had and no longer has.
    /// </summary>
    public void Replace(IReadOnlyList<string> keysBefore, IEnumerable<T> states, Func<T, string> keyOf)
    {
        var gone = new List<string>(keysBefore);
        foreach (var state in states)
        {
            var key = keyOf(state);
            gone.Remove(key);
            Publish(key, state);
        }

        gone.ForEach(key => Publish(key, null));
    }
}
