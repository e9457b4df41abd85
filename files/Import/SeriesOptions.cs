namespace Capsettle.Files.Import;

/// <summary>Which end of its interval a row's time marks.</summary>
public enum StampPlace
{
    Start,
    End,
}

/// <summary>
/// What the user says about a series. Whatever is left out must come from the file, or the import stops.
/// </summary>
public sealed record SeriesOptions
{
    public const string EasternTime = "America/New_York";

    /// <summary>The heading of the time, or those of a date and a time of day.</summary>
    public IReadOnlyList<string> TimeColumns { get; init; } = [];

    /// <summary>The heading of the values. With several, each column is a site.</summary>
    public IReadOnlyList<string> ValueColumns { get; init; } = [];

    public string? SiteColumn { get; init; }

    /// <summary>The rows to read, each as HEADING=VALUE.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Whose values they are, for rows that name no site.</summary>
    public string? Site { get; init; }

    /// <summary>One of <see cref="SeriesUnit.Names"/>.</summary>
    public string? Unit { get; init; }

    /// <summary>The clock of times that have no offset, by its name in the time zone database.</summary>
    public string? TimeZone { get; init; }

    /// <summary>Whether the clock is Eastern prevailing time when neither the user nor the file names one.</summary>
    public bool AssumesEasternTime { get; init; }

    public StampPlace? Stamp { get; init; }

    public int? Minutes { get; init; }

    /// <summary>The calendar years in which to lay out a typical year, which has months and days but no year.</summary>
    public IReadOnlyList<int> Years { get; init; } = [];

    public He25? He25 { get; init; }
}

/// <summary>What a series is imported as. It tells which of a file's columns and rows are the likely ones.</summary>
internal sealed record SeriesUse
{
    public bool IsTemperature { get; init; }

    public bool IsSystemLoad { get; init; }

    public Fuel Fuel { get; init; }
}
