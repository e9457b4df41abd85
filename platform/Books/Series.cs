using System.Runtime.InteropServices;
using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf;

namespace Capsettle.Platform.Books;

/// <summary>
/// The facts of a dense table that stand in one book, in arrays. A row is known by a number, which stays with its key
/// for as long as the book is loaded. A row's subject is its key without the date: a site, or an LSE in a zone.
/// </summary>
public sealed class Series : IEntries
{
    // A row's cells, and its places in the three indexes.
    private const int BytesInRow = 80;

    private readonly FactTable table;
    private readonly PackedFacts facts;
    private readonly int dated;
    private readonly int[] keyColumns;
    private readonly int[] subjectColumns;
    private readonly HashSet<int> byKey;

    // Each list is under the number of the first row that had the subject.
    private readonly Dictionary<int, List<int>> bySubject;
    private readonly Dictionary<DateOnly, List<int>> byDay = [];
    private readonly List<Action<int, bool>> watchers = [];

    internal Series(FactTable table)
    {
        this.table = table;
        facts = new PackedFacts(table);
        dated = Column(Placement.Of(table).Dated!.Name);
        keyColumns = [.. table.KeyColumns.Select(column => Column(column.Name))];
        subjectColumns = Array.FindAll(keyColumns, column => column != dated);
        byKey = facts.NewSetByKey();
        bySubject = new Dictionary<int, List<int>>(new SameCells(facts, subjectColumns));
    }

    /// <summary>The rows of each subject that has any, in no fixed order.</summary>
    public IEnumerable<List<int>> Subjects => bySubject.Values.Select(Saying).Where(rows => rows.Count > 0);

    long IEntries.EstimatedBytes => (long)facts.Count * BytesInRow;

    IEnumerable<Entry> IEntries.Standing => byKey.Select(EntryAt).OfType<Entry>();

    /// <summary>The number by which the other methods know a column.</summary>
    public int Column(string name) => table.Columns.Index().First(column => column.Item.Name == name).Index;

    public string Text(int row, int column) => facts.Cells.Text(facts[row][column]);

    /// <summary>Null for a blank.</summary>
    public decimal? Number(int row, int column) => facts.Cells.Number(facts[row][column]);

    public DateOnly Day(int row, int column) => facts.Cells.Day(facts[row][column]);

    public bool Flag(int row, int column) => Text(row, column) == "true";

    public Source SourceOf(int row) => new(table.Name, KeyOf(row), facts.RevisionOf(row), facts.OriginOf(row));

    /// <summary>A row as the rules take it.</summary>
    public T Read<TRow, T>(int row, Func<Source, TRow, T> read)
        where TRow : IMessage => read(SourceOf(row), (TRow)table.RowOf(facts.FactAt(row)));

    /// <summary>The rows that begin on a day, in no fixed order.</summary>
    public List<int> RowsFrom(DateOnly day) => Saying(byDay.GetValueOrDefault(day) ?? []);

    /// <summary>A subject's rows, in no fixed order. It is named by its key columns, less the date.</summary>
    public List<int> RowsOf(params string[] subject)
    {
        for (var i = 0; i < subjectColumns.Length; i++)
        {
            facts[facts.Count][subjectColumns[i]] = facts.CellOf(subjectColumns[i], subject[i]);
        }

        return RowsLike(facts.Count);
    }

    /// <summary>The rows with the same subject as this one, in no fixed order.</summary>
    public List<int> RowsLike(int row) => Saying(bySubject.GetValueOrDefault(row) ?? []);

    /// <summary>Rows of one subject, in the order of their keys.</summary>
    public IEnumerable<int> InOrder(IEnumerable<int> rows) => rows.OrderBy(DateOf, StringComparer.Ordinal);

    /// <summary>Of some rows of one subject, the one with the lowest key.</summary>
    public int FirstOf(IEnumerable<int> rows) => Furthest(rows, direction: -1);

    public int LastOf(IEnumerable<int> rows) => Furthest(rows, direction: 1);

    /// <summary>Calls back with false before a row goes or changes, and with true once it has come or changed.</summary>
    public Series Watch(Action<int, bool> watcher)
    {
        watchers.Add(watcher);
        return this;
    }

    IEnumerable<Entry> IEntries.Selected(Selection selection)
    {
        // Most prefixes name a subject's first column, which rules out the other subjects without making their keys.
        var firstPart = Keys.PartsOf(selection.KeyPrefix) is [var first, _, ..] ? first : null;
        var end = table.Columns.Any(column => column.Name == "end") ? Column("end") : -1;
        foreach (
            var rows in bySubject.Values.Where(rows => firstPart is null || Text(rows[0], keyColumns[0]) == firstPart)
        )
        {
            var selected = Saying(rows)
                .Where(row => end < 0 || selection.Days.Overlaps(DaysOf(row, end)))
                .Where(row => selection.KeyPrefix.Length == 0 || selection.Admits(KeyOf(row)));
            foreach (var row in selection.NamesOnly ? selected.Take(1) : selected)
            {
                yield return EntryAt(row)!;
            }
        }
    }

    Entry? IEntries.Current(string key) =>
        DraftKey(key) && byKey.TryGetValue(facts.Count, out var row) ? EntryAt(row) : null;

    Entry? IEntries.Current(Entry like)
    {
        var values = table.RowOf((Fact)like.Body!);
        var draft = facts[facts.Count];
        for (var i = 0; i < keyColumns.Length; i++)
        {
            draft[keyColumns[i]] = facts.CellOf(keyColumns[i], table.KeyColumns[i].Get(values));
        }

        return byKey.TryGetValue(facts.Count, out var row) ? EntryAt(row) : null;
    }

    void IEntries.Set(string key, Entry? entry)
    {
        if (entry is not null)
        {
            facts.Draft((Fact)entry.Body!);
            TakeDraft(onlyIfHigher: false);
        }
        else if (DraftKey(key) && byKey.TryGetValue(facts.Count, out var row))
        {
            Tell(row, hasCome: false);
            facts.MarkAbsent(row);
        }
    }

    /// <summary>Takes in a block's facts. The highest revision of a key stands.</summary>
    internal void Load(FactBlock block) => facts.Draft(block, () => TakeDraft(onlyIfHigher: true));

    /// <summary>
    /// Takes in those of a block's facts whose keys it has never had. Returns the others' places in the block, each with
    /// whether it says just what stands.
    /// </summary>
    internal Dictionary<int, bool> TakeNewKeys(FactBlock block)
    {
        var known = new Dictionary<int, bool>();
        var place = 0;
        facts.Draft(block, () =>
        {
            if (!TakeDraftIfNew())
            {
                byKey.TryGetValue(facts.Count, out var row);
                known[place] = facts.SayTheSame(row, facts.Count);
            }

            place++;
        });
        return known;
    }

    internal Fact FactAt(int row) => facts.FactAt(row);

    internal string KeyOf(int row) => facts.KeyOf(row);

    private string DateOf(int row) => Text(row, dated);

    private DateSpan DaysOf(int row, int end) =>
        table.Columns[dated].IsMark
            ? MarkSpan.Between(DateOf(row), Text(row, end)).Days
            : new DateSpan(Day(row, dated), Day(row, end));

    private int Furthest(IEnumerable<int> rows, int direction)
    {
        var furthest = -1;
        var furthestDate = "";
        foreach (var row in rows)
        {
            var date = DateOf(row);
            if (furthest < 0 || string.CompareOrdinal(date, furthestDate) * direction > 0)
            {
                furthest = row;
                furthestDate = date;
            }
        }

        return furthest;
    }

    private List<int> Saying(List<int> rows)
    {
        var saying = new List<int>(rows.Count);
        foreach (var row in rows)
        {
            if (facts.StateOf(row) == PackedFacts.Says)
            {
                saying.Add(row);
            }
        }

        return saying;
    }

    private Entry? EntryAt(int row) =>
        facts.StateOf(row) == PackedFacts.Absent
            ? null
            : new Entry(table.Name, KeyOf(row), facts.RevisionOf(row), facts.FactAt(row));

    /// <summary>False for a text that is no key of this table.</summary>
    private bool DraftKey(string key)
    {
        var parts = Keys.PartsOf(key);
        if (parts.Count != keyColumns.Length)
        {
            return false;
        }

        for (var i = 0; i < keyColumns.Length; i++)
        {
            facts[facts.Count][keyColumns[i]] = facts.CellOf(keyColumns[i], parts[i]);
        }

        return true;
    }

    private bool TakeDraftIfNew()
    {
        var draft = facts.Count;
        if (!byKey.Add(draft))
        {
            return false;
        }

        facts.KeepDraft();
        (CollectionsMarshal.GetValueRefOrAddDefault(bySubject, draft, out _) ??= []).Add(draft);
        (CollectionsMarshal.GetValueRefOrAddDefault(byDay, Day(draft, dated), out _) ??= []).Add(draft);
        Tell(draft, hasCome: true);
        return true;
    }

    private void TakeDraft(bool onlyIfHigher)
    {
        if (TakeDraftIfNew())
        {
            return;
        }

        var draft = facts.Count;
        byKey.TryGetValue(draft, out var row);
        var isHeld = facts.StateOf(row) != PackedFacts.Absent;
        if (onlyIfHigher && isHeld && facts.RevisionOf(row) >= facts.RevisionOf(draft))
        {
            return;
        }

        // A watcher may look a subject up, which writes over the draft.
        var cells = facts[draft].ToArray();
        Tell(row, hasCome: false);
        cells.CopyTo(facts[row]);
        Tell(row, hasCome: true);
    }

    private void Tell(int row, bool hasCome)
    {
        if (facts.StateOf(row) != PackedFacts.Says)
        {
            return;
        }

        foreach (var watcher in watchers)
        {
            watcher(row, hasCome);
        }
    }
}
