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
    private readonly Dictionary<string, KindState> kinds = [];
    private readonly Dictionary<(string Kind, string Key, long Revision), Fact> superseded = [];
    private readonly List<Action> touchedSetClearers = [];
    private readonly List<string> receivedKinds = [];
    private readonly List<string> publishedKinds = [];
    private List<Result> published = [];
    private long version;

    // While a rehearsal runs: what stood before each entry of it.
    private Stack<(string Kind, string Key, Entry? Before)>? undo;

    /// <summary>Stored facts that refer to something missing, or conflict.</summary>
    public abstract IEnumerable<Problem> FindProblems();

    /// <summary>
    /// Warnings of facts that are well formed and probably wrong. They withhold nothing, so a read of amounts does not
    /// ask for them.
    /// </summary>
    public virtual IEnumerable<Problem> FindSlips() => [];

    /// <summary>
    /// Why a well-formed fact may not be stored. An objection guards what can never be changed; what a later fact could
    /// mend belongs in <see cref="FindProblems"/>.
    /// </summary>
    public virtual IEnumerable<(string Column, string Cause)> Objections(Fact fact, string key, DateTimeOffset now) =>
        [];

    /// <summary>Answers questions about this service's own step of the settlement, by writing in the working.</summary>
    public abstract Func<Question, Term> Explainer(Working working);

    /// <summary>The entries that stand for a kind, even withdrawals, in no fixed order.</summary>
    public IEnumerable<Entry> Standing(string kind) =>
        kinds.GetValueOrDefault(kind)?.Entries.Values ?? Enumerable.Empty<Entry>();

    /// <summary>The entry that stands for a key, even a withdrawal.</summary>
    public Entry? Current(string kind, string key) => kinds.GetValueOrDefault(kind)?.Entries.GetValueOrDefault(key);

    public Fact? Revision(string table, string key, long revision) =>
        Current(table, key) is { Body: Fact fact } && fact.Revision == revision
            ? fact
            : superseded.GetValueOrDefault((table, key, revision));

    /// <summary>
    /// Takes an entry in. The highest version of a key stands, so order and repeats change nothing. False when this
    /// entry does not stand.
    /// </summary>
    public bool Apply(Entry entry)
    {
        var kind = kinds.GetValueOrDefault(entry.Kind) ?? throw UnfitReplicaException.UnknownKind(entry.Kind);
        var before = kind.Entries.GetValueOrDefault(entry.Key);
        var stands = before is null || entry.Version > before.Version;
        var loser = stands ? before : entry;
        if (undo is null && loser is { Body: Fact old })
        {
            superseded[(entry.Kind, entry.Key, old.Revision)] = old;
        }

        if (stands)
        {
            undo?.Push((entry.Kind, entry.Key, before));
            kind.UpdateTable(entry.Key, entry);
            kind.Entries[entry.Key] = entry;
        }

        return stands;
    }

    /// <summary>Works out again what was touched, and returns the results that changed.</summary>
    public List<Result> Recompute(long newVersion)
    {
        version = newVersion;
        published = [];
        Recompute();
        ForgetTouches();
        return published;
    }

    /// <summary>
    /// Applies the inputs, works out what they touch, lets <paramref name="read"/> see the book and the changed
    /// results, and puts everything back. No unit of work may be awaiting recomputing when the rehearsal starts.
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
                var kind = kinds[step.Kind];
                kind.UpdateTable(step.Key, step.Before ?? new Entry(step.Kind, step.Key, 0, new Result()));
                kind.Entries.Remove(step.Key);
                if (step.Before is not null)
                {
                    kind.Entries.Add(step.Key, step.Before);
                }
            }

            undo = null;
            ForgetTouches();
        }
    }

    /// <summary>
    /// Empties the sets of work that awaits recomputing. Entries that another replica wrote need none: it recomputed in
    /// the same commit.
    /// </summary>
    public void ForgetTouches() => touchedSetClearers.ForEach(clear => clear());

    internal bool Keeps(string kind) => kinds.ContainsKey(kind);

    /// <summary>The service's own results, without those that were taken back.</summary>
    internal List<Result> OwnResults() => ResultsOf(publishedKinds.SelectMany(Standing));

    /// <summary>The results from other services that have not been sent again since a recovery began.</summary>
    internal List<Result> UnconfirmedResults() =>
        ResultsOf(receivedKinds.SelectMany(Standing).Where(entry => entry.Version == 0));

    /// <summary>Applies any line of the journal. Of those about channels, only a recovery concerns the book.</summary>
    internal void Replay(Entry entry)
    {
        if (entry.Kind == Entry.RecoveryBegun)
        {
            ForgetReceivedVersions();
        }
        else if (!entry.IsAboutChannels)
        {
            Apply(entry);
        }
    }

    protected abstract void Recompute();

    /// <summary>A set of units of work that await recomputing.</summary>
    protected HashSet<T> Touched<T>()
    {
        var units = new HashSet<T>();
        touchedSetClearers.Add(units.Clear);
        return units;
    }

    protected Table<T> Facts<TRow, T>(Func<Source, TRow, T> read)
        where TRow : IMessage<TRow>, new()
        where T : class
    {
        var descriptor = new TRow().Descriptor;
        var schema = FactTable.All.Single(schema => schema.Descriptor == descriptor);
        var table = new Table<T>();
        AddKind(schema.Name, (key, entry) =>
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
        where T : class, IMessage<T>, new()
    {
        receivedKinds.Add(FieldOf<T>().Name);
        return AddResultKind(new Table<T>());
    }

    protected Output<T> Publishes<T>()
        where T : class, IMessage<T>, new()
    {
        var field = FieldOf<T>();
        var output = new Output<T>((key, state) => Publish(field, key, state));
        AddResultKind(output);
        publishedKinds.Add(field.Name);
        return output;
    }

    /// <summary>
    /// Applies one of the service's own results, and keeps it for the commit. A null state takes the result back.
    /// </summary>
    private void Publish(FieldDescriptor field, string key, IMessage? state)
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

        if (!Apply(Entry.Of(result)))
        {
            throw new InvalidOperationException($"{field.Name} {key} was published twice in one commit.");
        }

        published.Add(result);
    }

    /// <summary>
    /// A sender that was rewound counts its versions again from lower down. So each result that was received stands
    /// only until the next one for its key, whatever that one's version.
    /// </summary>
    private void ForgetReceivedVersions()
    {
        foreach (var entry in receivedKinds.SelectMany(Standing).ToList())
        {
            kinds[entry.Kind].Entries[entry.Key] = entry with { Version = 0 };
        }
    }

    private static List<Result> ResultsOf(IEnumerable<Entry> entries) =>
        [
            .. entries
                .Select(entry => (Result)entry.Body!)
                .Where(result => result.StateCase != Result.StateOneofCase.None),
        ];

    private static FieldDescriptor FieldOf<T>()
        where T : IMessage<T>, new()
    {
        var descriptor = new T().Descriptor;
        return Result.Descriptor.Oneofs[0].Fields.Single(field => field.MessageType == descriptor);
    }

    private Table<T> AddResultKind<T>(Table<T> table)
        where T : class, IMessage<T>, new()
    {
        var field = FieldOf<T>();
        AddKind(field.Name, (key, entry) => table.Set(key, (T?)field.Accessor.GetValue(entry.Body)));
        return table;
    }

    private void AddKind(string kind, Action<string, Entry> updateTable) =>
        kinds.Add(kind, new KindState([], updateTable));

    /// <summary>
    /// The entries that stand for one kind of fact or result, by key, and the way to pass one on to the kind's table.
    /// </summary>
    private sealed record KindState(Dictionary<string, Entry> Entries, Action<string, Entry> UpdateTable);
}
