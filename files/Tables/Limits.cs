namespace Capsettle.Files.Tables;

/// <summary>
/// Bounds on one file. The largest real input, a year of Data Miner load for every area, has about 263,000 rows.
/// </summary>
internal static class Limits
{
    public const long FileBytes = 256L << 20;
    public const long UnpackedWorkbookBytes = 512L << 20;
    public const int Rows = 5_000_000;
    public const long Cells = 50_000_000;

    /// <summary>The most columns that a spreadsheet holds.</summary>
    public const int Columns = 16_384;

    /// <summary>The most characters that a spreadsheet holds in one cell.</summary>
    public const int CellCharacters = 32_767;

    /// <summary>How many rows, not counting empty ones, are searched for the header.</summary>
    public const int RowsAboveHeader = 100;

    /// <summary>Past this, a column has one fault many times over, and the rest are counted but not listed.</summary>
    public const int ErrorsListedPerColumn = 200;

    /// <summary>The same for all of a file's errors, and for its warnings, whatever finds them.</summary>
    public const int FindingsListedPerFile = 10_000;

    public static string Megabytes(long bytes) => $"{(bytes + (1 << 20) - 1) >> 20:N0} MB";
}
