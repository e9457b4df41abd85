namespace Capsettle.Files.Workbook;

/// <summary>How a column's canonical text is stored and shown.</summary>
public enum CellFormat
{
    /// <summary>Stored as text even when it looks like a number, a date or a formula.</summary>
    Text,

    /// <summary>Text that wraps in a wide column.</summary>
    Prose,
    Date,
    Number,
    SixPlaces,
    Dollars,
}

public sealed record SheetColumn(string Name, CellFormat Format)
{
    /// <summary>Shown when the pointer rests on the heading.</summary>
    public string? Note { get; init; }

    /// <summary>Offered as a list in each cell of the column.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];
}

/// <summary>A header and its rows, in canonical text. A block without columns is just its words.</summary>
public sealed record Block(string? Title, IReadOnlyList<SheetColumn> Columns, IReadOnlyList<string[]> Rows)
{
    /// <summary>Sentences between the title and the header.</summary>
    public IReadOnlyList<string> Lines { get; init; } = [];
}

/// <summary>
/// Blocks, one below the other. A single block without a title is a table, with a frozen header and filters.
/// </summary>
public sealed record Worksheet(string Name, IReadOnlyList<Block> Blocks)
{
    /// <summary>What a spreadsheet holds, header included.</summary>
    public const int MostRows = 1_048_576;

    /// <summary>One sheet, or for a longer table as many as it needs: credits, credits 2, and so on.</summary>
    public static IEnumerable<Worksheet> OfTable(
        string name,
        IReadOnlyList<SheetColumn> columns,
        IReadOnlyList<string[]> rows
    ) =>
        rows.Chunk(MostRows - 1)
            .DefaultIfEmpty([])
            .Select((part, i) => new Worksheet(i == 0 ? name : $"{name} {i + 1}", [new Block(null, columns, part)]));
}
