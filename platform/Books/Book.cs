using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Platform.Books;

/// <summary>
/// One service's view of one delivery year of a market, in memory: its facts, the results it was sent, and its own.
/// The common book holds the entries that belong to no one year, and each year's book holds those too. A book is a
/// function of the journal, so it can be thrown away and read again. One thread uses it at a time.
/// </summary>
public abstract class Book
{
    private readonly Dictionary<string, IEntries> kinds = [];
    private readonly List<Action> touchedSetClearers = [];
    private readonly List<string> receivedKinds = [];
    private readonly List<string> publishedKinds = [];
    private List<Move> published = [];
    private long version;

    // While a rehearsal runs: what stood before each entry of it.
    private Stack<(IEntries Kind, string Key, Entry? Before)>? undo;

    /// <summary>Null in the common book. It is set once the book is made, so a constructor cannot read it.</summary>
    public DeliveryYear? Year { get; internal set; }

    internal long EstimatedBytes => kinds.Values.Sum(kind => kind.EstimatedBytes);

    /// <summary>Whether this kind of book has any <see cref="Objections"/>, so that it must be shown each fact.</summary>
    internal bool MayObject => GetType().GetMethod(nameof(Objections))!.DeclaringType != typeof(Book);

    /// <summary>
    /// Stored facts that refer to something missing, or conflict. Several books may report one problem, each with what
    /// it withholds in its own year.
    /// </summary>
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

    /// <summary>Asked of the common book: the year whose book can answer a question.</summary>
    public virtual DeliveryYear? YearOf(Question question) =>
        question.Day.ToOptionalDate() is { } day ? DeliveryYear.Of(day) : null;

    /// <summary>
    /// Asked of the common book, once it holds a changed entry: the years whose results or problems may change with it.
    /// Null is every year, which is always safe. The books of other years are left unloaded.
    /// </summary>
    public virtual IEnumerable<DeliveryYear>? YearsAffectedBy(Entry? before, Entry after)
    {
        var yearsBefore = Reach.YearsNamedBy(before).ToHashSet();
        var yearsAfter = Reach.YearsNamedBy(after);
        if (after.Kind == "departure")
        {
            return yearsBefore.Union(yearsAfter);
        }

        if (
            before?.Body is Result { Listing: { } was }
            && after.Body is Result { Listing: { } now }
            && was.Type == now.Type
            && was.ElccClass == now.ElccClass
        )
        {
            yearsBefore.SymmetricExceptWith(yearsAfter);
            return yearsBefore;
        }

        return null;
    }

    /// <summary>The entries that stand for a kind, even withdrawals, in no fixed order.</summary>
    public IEnumerable<Entry> Standing(string kind) => kinds.GetValueOrDefault(kind)?.Standing ?? [];

    /// <summary>The entry that stands for a key, even a withdrawal.</summary>
    public Entry? Current(string kind, string key) => kinds.GetValueOrDefault(kind)?.Current(key);

    internal Entry? Current(Entry like) => EntriesOf(like.Kind).Current(like);

    internal IEnumerable<Entry> Selected(Selection selection) =>
        kinds.GetValueOrDefault(selection.Kind)?.Selected(selection) ?? [];

    internal Series? SeriesOf(string table) => kinds.GetValueOrDefault(table) as Series;

    internal bool Keeps(string kind) => kinds.ContainsKey(kind);

    /// <summary>Takes in a stored entry. The highest version of a key stands, so order and repeats change nothing.</summary>
    /// <param name="isBeforeRecovery">Whether a recovery has begun since the entry was recorded.</param>
    internal void Load(Entry entry, bool isBeforeRecovery)
    {
        if (entry.Body is FactBlock block)
        {
            ((Series)EntriesOf(entry.TableOfBlock)).Load(block);
            return;
        }

        var kind = EntriesOf(entry.Kind);
        if (kind.Current(entry) is not { } held || entry.Version > held.Version)
        {
            kind.Set(entry.Key, isBeforeRecovery && receivedKinds.Contains(entry.Kind) ? Unconfirmed(entry) : entry);
        }
    }

    /// <summary>Takes out an entry that no longer stands here.</summary>
    internal void Unload(string kind, string key) => EntriesOf(kind).Set(key, null);

    /// <summary>Starts the book of a year that has no entries of its own yet.</summary>
    internal void CopyFrom(Book common)
    {
        foreach (var (name, kind) in common.kinds)
        {
            foreach (var entry in kind.Standing)
            {
                kinds[name].Set(entry.Key, entry);
            }
        }
    }

    /// <summary>Takes in an entry that has come to stand, or takes out the one before it if it has left the year.</summary>
    internal void Take(Move move)
    {
        if (move.Entry.Kind == Entry.RecoveryBegun)
        {
            ForgetReceivedVersions();
        }
        else if (move.Entry.Body is FactBlock && move.To.Covers(Year))
        {
            Load(move.Entry, isBeforeRecovery: false);
        }
        else if (move.To.Covers(Year))
        {
            Set(move.Entry.Kind, move.Entry.Key, move.Entry);
        }
        else if (move.From?.Covers(Year) == true)
        {
            Set(move.Entry.Kind, move.Entry.Key, null);
        }
    }

    /// <summary>Works out again what was touched, and returns the results that changed.</summary>
    internal List<Move> Recompute(long newVersion)
    {
        version = newVersion;
        var changed = new List<Move>();
        published = changed;
        Recompute();
        published = [];
        ForgetTouches();
        return changed;
    }

    /// <summary>
    /// Takes the moves in, works out what they touch, lets <paramref name="read"/> see the book and the changed
    /// results, and puts everything back. No unit of work may be awaiting recomputing when the rehearsal starts.
    /// </summary>
    internal T Rehearse<T>(IEnumerable<Move> moves, Func<List<Move>, T> read)
    {
        undo = new();
        try
        {
            foreach (var move in moves)
            {
                Take(move);
            }

            return read(Recompute(long.MaxValue));
        }
        finally
        {
            while (undo.TryPop(out var step))
            {
                step.Kind.Set(step.Key, step.Before);
            }

            undo = null;
            ForgetTouches();
        }
    }

    /// <summary>
    /// Empties the sets of work that awaits recomputing. Stored entries need none: they were recomputed in the commit
    /// that stored them.
    /// </summary>
    internal void ForgetTouches() => touchedSetClearers.ForEach(clear => clear());

    /// <summary>The service's own results that belong here, without those that were taken back.</summary>
    internal List<Result> OwnResults() => ResultsOf(publishedKinds.SelectMany(Standing));

    /// <summary>The results that belong here, and that their senders have not sent again since a recovery began.</summary>
    internal List<Result> UnconfirmedResults() =>
        ResultsOf(receivedKinds.SelectMany(Standing).Where(entry => entry.Version == 0));

    protected abstract void Recompute();

    /// <summary>A set of units of work that await recomputing.</summary>
    protected HashSet<T> Touched<T>()
    {
        var units = new HashSet<T>();
        touchedSetClearers.Add(units.Clear);
        return units;
    }

    /// <summary>A table of facts. A row that <paramref name="read"/> turns into null is left out of it.</summary>
    protected Table<T> Facts<TRow, T>(Func<Source, TRow, T?> read)
        where TRow : IMessage<TRow>, new()
        where T : class
    {
        var schema = SchemaOf<TRow>();
        var table = new Table<T>();
        kinds.Add(
            schema.Name,
            new KeyedEntries(KeyedEntries.BytesInFact, (key, entry) => table.Set(key, RowIn(key, entry)))
        );
        return table;

        T? RowIn(string key, Entry? entry) =>
            entry?.Body is Fact { Withdrawn: false } fact
                ? read(new Source(schema.Name, key, fact.Revision, fact.Origin), (TRow)schema.RowOf(fact))
                : null;
    }

    /// <summary>A table that the contracts declare as dense.</summary>
    protected Series DenseFacts<TRow>()
        where TRow : IMessage<TRow>, new()
    {
        var schema = SchemaOf<TRow>();
        var series = new Series(schema);
        kinds.Add(schema.Name, series);
        return series;
    }

    protected Table<T> Receives<T>()
        where T : class, IMessage<T>, new()
    {
        receivedKinds.Add(FieldOf<T>().Name);
        return AddResultKind(new Table<T>());
    }

    /// <summary>A book publishes the results of its own year, and may publish common ones.</summary>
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
    /// A sender that was rewound counts its versions again from lower down. So once a recovery begins, a result that
    /// was received stands only until the next one for its key, whatever that one's version.
    /// </summary>
    private static Entry Unconfirmed(Entry received) => received with { Version = 0 };

    private static FactTable SchemaOf<TRow>()
        where TRow : IMessage<TRow>, new()
    {
        var descriptor = new TRow().Descriptor;
        return FactTable.All.Single(schema => schema.Descriptor == descriptor);
    }

    private static FieldDescriptor FieldOf<T>()
        where T : IMessage<T>, new()
    {
        var descriptor = new T().Descriptor;
        return Result.Descriptor.Oneofs[0].Fields.Single(field => field.MessageType == descriptor);
    }

    private IEntries EntriesOf(string kind) =>
        kinds.GetValueOrDefault(kind) ?? throw UnfitReplicaException.UnknownKind(kind);

    private void Set(string kind, string key, Entry? entry)
    {
        var entries = EntriesOf(kind);
        undo?.Push((entries, key, entries.Current(key)));
        entries.Set(key, entry);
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

        var move = Move.Of(Entry.Of(result), Current(field.Name, key));
        if (!move.To.Covers(Year))
        {
            throw new InvalidOperationException($"{field.Name} {key} was published by the book of another year.");
        }

        Take(move);
        published.Add(move);
    }

    private void ForgetReceivedVersions()
    {
        foreach (var entry in receivedKinds.SelectMany(Standing).ToList())
        {
            Set(entry.Kind, entry.Key, Unconfirmed(entry));
        }
    }

    /// <summary>A common result is in every book, and belongs to the common one alone.</summary>
    private List<Result> ResultsOf(IEnumerable<Entry> entries) =>
        [
            .. entries
                .Where(entry => Reach.Of(entry).IsCommon == Year is null)
                .Select(entry => (Result)entry.Body!)
                .Where(result => result.StateCase != Result.StateOneofCase.None),
        ];

    private Table<T> AddResultKind<T>(Table<T> table)
        where T : class, IMessage<T>, new()
    {
        var field = FieldOf<T>();
        kinds.Add(
            field.Name,
            new KeyedEntries(KeyedEntries.BytesInResult, (key, entry) => table.Set(key, StateIn(entry)))
        );
        return table;

        T? StateIn(Entry? entry) => entry is null ? null : (T?)field.Accessor.GetValue(entry.Body);
    }
}
