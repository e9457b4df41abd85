namespace Capsettle.Files.Tables;

/// <summary>What a column holds. Each kind has one canonical text, whatever the file wrote.</summary>
public enum CellKind
{
    /// <summary>Trimmed text.</summary>
    Text,

    /// <summary>Lower case with underscores.</summary>
    Choice,

    /// <summary>A plain invariant decimal: no exponent and no thousands separators.</summary>
    Number,

    /// <summary>yyyy-MM-dd.</summary>
    Date,

    /// <summary>yyyy-MM-dd, or yyyy-MM-ddTHH:mm:ss with its offset (Z or +hh:mm) when the cell had one.</summary>
    Instant,

    /// <summary>HH:mm, up to 24:00.</summary>
    Time,

    /// <summary>true or false.</summary>
    Flag,

    /// <summary>2025/2026.</summary>
    DeliveryYear,

    /// <summary>Trimmed text without footnote marks.</summary>
    Zone,

    /// <summary>yyyy-MM.</summary>
    Month,
}

/// <summary>A required column must be in the header. Whether its cells may be blank is for the caller to say.</summary>
public sealed record Column(string Name, CellKind Kind, bool Required, string Description = "")
{
    /// <summary>Other headings that the column goes by.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];
}

/// <summary>
/// A table, named without ".csv". With <paramref name="OtherColumns"/>, further columns are data and follow the listed
/// ones.
/// </summary>
public sealed record TableSchema(string Name, IReadOnlyList<Column> Columns, CellKind? OtherColumns = null)
{
    /// <summary>
    /// A file in somebody else's layout. Its unused columns are no cause for a warning,
    /// and a word such as MISSING in place of a number is a blank, which the importer reports.
    /// </summary>
    public bool IsDownload { get; init; }

    /// <summary>The layout of a file that has only the first of these columns, with two or more of its own naming beside it.</summary>
    public TableSchema? Wide { get; init; }
}
