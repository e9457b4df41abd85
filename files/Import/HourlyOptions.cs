namespace Capsettle.Files.Import;

/// <summary>Which hours an hourly import writes, and what it does with those that are missing or implausible.</summary>
public sealed record HourlyOptions
{
    public const int DefaultLongestFill = 72;

    /// <summary>The first Eastern day to write, as the user typed it. Null starts where the download does.</summary>
    public string? From { get; init; }

    /// <summary>The last Eastern day to write, as the user typed it. Null ends where the download does.</summary>
    public string? To { get; init; }

    /// <summary>Null leaves missing and implausible hours blank.</summary>
    public FillMethod? Fill { get; init; }

    /// <summary>A longer run of hours than this is left blank.</summary>
    public int LongestFill { get; init; } = DefaultLongestFill;

    /// <summary>Whether an implausible value is written as it is. It is reported either way.</summary>
    public bool KeepsImplausible { get; init; }
}
