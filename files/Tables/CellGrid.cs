using System.Collections;

namespace Capsettle.Files.Tables;

/// <summary>
/// A sheet's rows, with each cell as the number of its text among those of its column. Names and dates repeat down a
/// column, so a long file takes four bytes a cell, and what a text means is worked out once.
/// </summary>
internal sealed class CellGrid : IReadOnlyList<SheetRow>
{
    /// <summary>The number of the blank text, in every column.</summary>
    public const int Blank = 0;

    private static readonly string[] OnlyBlank = [""];

    private readonly List<ColumnTexts> columns = [];
    private readonly int[] cells;
    private readonly int[] lines;

    // Where each row's cells start, and after them where the last row's end.
    private readonly int[] starts;
    private int cellCount;

    public CellGrid(int mostRows, int mostCells)
    {
        cells = new int[mostCells];
        lines = new int[mostRows];
        starts = new int[mostRows + 1];
    }

    public int Count { get; private set; }

    /// <summary>A new object each time.</summary>
    public SheetRow this[int row]
    {
        get
        {
            var texts = new string[WidthOf(row)];
            var stored = new bool[texts.Length];
            for (var place = 0; place < texts.Length; place++)
            {
                texts[place] = TextAt(row, place);
                stored[place] = IsStoredNumber(row, place);
            }

            return new SheetRow(lines[row], texts, stored.Contains(true) ? stored : null);
        }
    }

    public static CellGrid Of(IReadOnlyList<SheetRow> rows)
    {
        if (rows is CellGrid packed)
        {
            return packed;
        }

        var grid = new CellGrid(rows.Count, rows.Sum(row => row.Cells.Length));
        foreach (var row in rows)
        {
            for (var place = 0; place < row.Cells.Length; place++)
            {
                grid.AddCell(row.Cells[place], row.IsStoredNumber(place));
            }

            grid.EndRow(row.Line);
        }

        return grid.Finished();
    }

    public int LineOf(int row) => lines[row];

    public int WidthOf(int row) => starts[row + 1] - starts[row];

    /// <summary>A place that the row does not reach, or -1, is blank.</summary>
    public int NumberAt(int row, int place) => place >= 0 && place < WidthOf(row) ? cells[starts[row] + place] : Blank;

    public string TextAt(int row, int place) =>
        NumberAt(row, place) is var number and not Blank ? columns[place].Texts[number] : "";

    public bool IsStoredNumber(int row, int place) =>
        NumberAt(row, place) is var number and not Blank && columns[place].IsStored[number];

    /// <summary>The texts of one place, by their numbers.</summary>
    public IReadOnlyList<string> TextsOf(int place) =>
        place >= 0 && place < columns.Count ? columns[place].Texts : OnlyBlank;

    /// <summary>The rows in which any cell passes a test, which is made once for each text.</summary>
    public BitArray RowsWith(Func<string, bool> test)
    {
        var passes = columns.ConvertAll(column => column.Texts.ConvertAll(text => test(text)).ToArray());
        var rows = new BitArray(Count);
        for (var row = 0; row < Count; row++)
        {
            for (var place = 0; place < WidthOf(row); place++)
            {
                if (passes[place][cells[starts[row] + place]])
                {
                    rows[row] = true;
                }
            }
        }

        return rows;
    }

    /// <summary>Adds the next cell of the row that is being built.</summary>
    public void AddCell(ReadOnlySpan<char> text, bool isStoredNumber = false)
    {
        var place = cellCount - starts[Count];
        if (place == columns.Count)
        {
            columns.Add(new ColumnTexts());
        }

        cells[cellCount++] = text.IsEmpty ? Blank : columns[place].NumberOf(text, isStoredNumber);
    }

    public void EndRow(int line)
    {
        lines[Count++] = line;
        starts[Count] = cellCount;
    }

    public void DiscardRow() => cellCount = starts[Count];

    /// <summary>Lets go of what only building needs.</summary>
    public CellGrid Finished()
    {
        columns.ForEach(column => column.ForgetNumbers());
        return this;
    }

    public IEnumerator<SheetRow> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private sealed class ColumnTexts
    {
        // A column with more texts than this hardly repeats, so its later texts are not worth remembering.
        private const int MostRemembered = 1 << 18;

        private Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> numbers = NoNumbers();
        private int last = Blank;

        public List<string> Texts { get; } = [""];

        public List<bool> IsStored { get; } = [false];

        public int NumberOf(ReadOnlySpan<char> text, bool isStored)
        {
            var isKnown = text.SequenceEqual(Texts[last]) || numbers.TryGetValue(text, out last);
            if (!isKnown || IsStored[last] != isStored)
            {
                last = Texts.Count;
                Texts.Add(text.ToString());
                IsStored.Add(isStored);
                if (last < MostRemembered)
                {
                    numbers.Dictionary[Texts[last]] = last;
                }
            }

            return last;
        }

        public void ForgetNumbers() => numbers = NoNumbers();

        private static Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> NoNumbers() =>
            new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
    }
}
