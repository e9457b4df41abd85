using System.Globalization;
using Capsettle.Contracts;

namespace Capsettle.Platform.Books;

/// <summary>Facts of one table as rows of <see cref="Cells"/>: some 44 bytes each, where objects take 1,000.</summary>
internal sealed class PackedFacts
{
    // What a row's state cell holds.
    public const int Absent = 0;
    public const int Says = 1;
    public const int Withdrawn = 2;

    // The cells that follow a row's columns.
    private const int RevisionCell = 0;
    private const int StateCell = 1;
    private const int OriginCell = 2;
    private const int OriginNumberCell = 3;
    private const int ExtraCells = 4;

    private const int NoNumber = -1;
    private const int MostOriginDigits = 9;

    // Small enough to stay out of the heap of large objects.
    private const int RowsInChunk = 1024;

    private readonly FactTable table;
    private readonly FactColumn[] columns;
    private readonly int[] keyColumns;
    private readonly bool[] isNumber;
    private readonly int width;
    private readonly List<int[]> chunks = [];

    // Rows that follow each other mostly repeat a column's text, so the last one is tried before a search.
    private readonly (string? Text, int Cell)[] lastSeen;

    public PackedFacts(FactTable table)
    {
        this.table = table;
        columns = [.. table.Columns];
        keyColumns = [.. table.KeyColumns.Select(column => Array.IndexOf(columns, column))];
        isNumber = Array.ConvertAll(columns, column => column.Maximum is not null);
        width = columns.Length + ExtraCells;
        lastSeen = new (string?, int)[columns.Length];
    }

    public Cells Cells { get; } = new();

    /// <summary>The row with this number is a draft: it can be written and compared, and counts once it is kept.</summary>
    public int Count { get; private set; }

    public Span<int> this[int row]
    {
        get
        {
            if (row / RowsInChunk == chunks.Count)
            {
                chunks.Add(new int[RowsInChunk * width]);
            }

            return chunks[row / RowsInChunk].AsSpan(row % RowsInChunk * width, width);
        }
    }

    /// <summary>The facts of a block, in the order of their entries.</summary>
    public static PackedFacts Of(FactTable table, FactBlock block)
    {
        var facts = new PackedFacts(table);
        facts.Draft(block, facts.KeepDraft);
        return facts;
    }

    public void KeepDraft() => Count++;

    /// <summary>An empty set of rows that takes two for the same where they have one key.</summary>
    public HashSet<int> NewSetByKey(int capacity = 0) => new(capacity, new SameCells(this, keyColumns));

    public int StateOf(int row) => this[row][columns.Length + StateCell];

    public void MarkAbsent(int row) => this[row][columns.Length + StateCell] = Absent;

    public long RevisionOf(int row) => Cells.WholeNumber(this[row][columns.Length + RevisionCell]);

    public string KeyOf(int row) => Keys.Of(Array.ConvertAll(keyColumns, column => Cells.Text(this[row][column])));

    public string OriginOf(int row)
    {
        var extra = this[row][columns.Length..];
        var text = Cells.Text(extra[OriginCell]);
        return extra[OriginNumberCell] == NoNumber ? text : $"{text}{extra[OriginNumberCell]}";
    }

    public Fact FactAt(int row)
    {
        var values = table.NewRow();
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i].Set(values, Cells.Text(this[row][i]));
        }

        var fact = table.Wrap(values);
        fact.Revision = RevisionOf(row);
        fact.Withdrawn = StateOf(row) == Withdrawn;
        fact.Origin = OriginOf(row);
        return fact;
    }

    public int CellOf(int column, string text)
    {
        ref var last = ref lastSeen[column];
        if (last.Text != text)
        {
            last = (text, isNumber[column] ? Cells.OfNumber(text) : Cells.OfText(text));
        }

        return last.Cell;
    }

    /// <summary>Writes a fact in the draft row.</summary>
    public void Draft(Fact fact)
    {
        var values = table.RowOf(fact);
        var draft = this[Count];
        for (var i = 0; i < columns.Length; i++)
        {
            draft[i] = CellOf(i, columns[i].Get(values));
        }

        var origin = fact.Origin.AsSpan();
        var numberStart = StartOfLastNumber(origin);
        var extra = draft[columns.Length..];
        extra[RevisionCell] = Cells.OfNumber(fact.Revision);
        extra[StateCell] = fact.Withdrawn ? Withdrawn : Says;
        extra[OriginCell] = Cells.OfText(origin[..numberStart]);
        extra[OriginNumberCell] =
            numberStart == origin.Length ? NoNumber : int.Parse(origin[numberStart..], CultureInfo.InvariantCulture);
    }

    /// <summary>Writes each fact of a block in the draft row, and calls back. A column that it lacks is blank.</summary>
    public void Draft(FactBlock block, Action drafted)
    {
        var ownTexts = block.Texts.Select(text => Cells.OfText(text)).ToArray();
        var places = Array.ConvertAll(columns, column => block.Columns.IndexOf(column.Name));
        var blanks = Array.ConvertAll(columns, column => Cells.OfText(column.IsFlag ? "false" : ""));
        var stored = new int[block.Cells.Count];
        block.Cells.CopyTo(stored, 0);
        var storedColumns = block.Columns.Count;
        for (var start = 0; start < stored.Length; start += storedColumns + ExtraCells)
        {
            var draft = this[Count];
            for (var i = 0; i < columns.Length; i++)
            {
                draft[i] = places[i] < 0 ? blanks[i] : Own(stored[start + places[i]]);
            }

            var extra = draft[columns.Length..];
            stored.AsSpan(start + storedColumns, ExtraCells).CopyTo(extra);
            extra[RevisionCell] = Own(extra[RevisionCell]);
            extra[OriginCell] = Own(extra[OriginCell]);
            drafted();
        }

        int Own(int cell) => cell < 0 ? cell : ownTexts[cell];
    }

    /// <summary>Writes the cells that follow the draft row's columns, for the first revision of a fact.</summary>
    public void DraftAsFirstRevision(int originCell, int line)
    {
        var extra = this[Count][columns.Length..];
        extra[RevisionCell] = Cells.OfNumber(1);
        extra[StateCell] = Says;
        extra[OriginCell] = originCell;
        extra[OriginNumberCell] = line;
    }

    /// <summary>Whether two rows have the same columns, and neither is withdrawn.</summary>
    public bool SayTheSame(int row, int other) =>
        StateOf(row) == Says
        && StateOf(other) == Says
        && this[row][..columns.Length].SequenceEqual(this[other][..columns.Length]);

    public FactBlock ToBlock() => ToBlock([.. Enumerable.Range(0, Count)]);

    public FactBlock ToBlock(List<int> rows)
    {
        var block = new FactBlock { Columns = { columns.Select(column => column.Name) }, Texts = { Cells.Texts } };
        var cells = new int[rows.Count * width];
        for (var i = 0; i < rows.Count; i++)
        {
            this[rows[i]].CopyTo(cells.AsSpan(i * width));
        }

        block.Cells.AddRange(cells);
        return block;
    }

    /// <summary>Origins differ mostly in a line's number, so that is kept apart. It has no leading zero.</summary>
    private static int StartOfLastNumber(ReadOnlySpan<char> origin)
    {
        var start = origin.Length;
        while (start > 0 && origin.Length - start < MostOriginDigits && char.IsAsciiDigit(origin[start - 1]))
        {
            start--;
        }

        while (start < origin.Length && origin[start] == '0')
        {
            start++;
        }

        return start;
    }
}
