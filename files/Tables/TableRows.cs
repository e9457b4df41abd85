using System.Collections;

namespace Capsettle.Files.Tables;

/// <summary>
/// A table's rows, as a view of the sheet that they were read from. A reader of a long table can go by the cells'
/// numbers, and so never make a <see cref="Row"/> for each.
/// </summary>
public sealed class TableRows : IReadOnlyList<Row>
{
    private readonly CellGrid grid;
    private readonly List<int> dataRows;
    private readonly int[] places;
    private readonly BitArray misshapen;
    private readonly BitArray unreadable;

    // For each column, the canonical form of each text. Null where it has not been read, or cannot be.
    private readonly string?[][] values;
    private Row[]? made;

    internal TableRows(CellGrid grid, List<int> dataRows, int[] places)
    {
        this.grid = grid;
        this.dataRows = dataRows;
        this.places = places;
        misshapen = new BitArray(dataRows.Count);
        unreadable = new BitArray(dataRows.Count);
        values = Array.ConvertAll(places, place => new string?[grid.TextsOf(place).Count]);
        Array.ForEach(values, column => column[CellGrid.Blank] = "");
    }

    public int Count => dataRows.Count;

    internal static TableRows None { get; } = new(new CellGrid(0, 0), [], []);

    private Row[] Made => made ??= [.. Enumerable.Range(0, Count).Select(RowAt)];

    public Row this[int index] => Made[index];

    public IEnumerator<Row> GetEnumerator() => Made.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal int LineOf(int row) => grid.LineOf(dataRows[row]);

    internal bool IsUnreadable(int row) => unreadable[row];

    /// <summary>A cell's place in <see cref="ValuesOf"/>.</summary>
    internal int NumberAt(int row, int column) =>
        misshapen[row] ? CellGrid.Blank : grid.NumberAt(dataRows[row], places[column]);

    internal string?[] ValuesOf(int column) => values[column];

    internal void MarkUnreadable(int row) => unreadable[row] = true;

    /// <summary>The row's cells cannot be matched to the columns, so all are taken as blank.</summary>
    internal void MarkMisshapen(int row)
    {
        misshapen[row] = true;
        unreadable[row] = true;
    }

    /// <summary>A new object each time.</summary>
    internal Row RowAt(int row)
    {
        var cells = new string[places.Length];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = values[column][NumberAt(row, column)] ?? "";
        }

        return new Row(LineOf(row), cells, unreadable[row]);
    }
}
