using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>
/// One interval of one area or meter, as a download gives it. <paramref name="Start"/> is UTC once a
/// <see cref="LocalClock"/> has placed it.
/// </summary>
internal sealed record Reading(DateTime Start, string Area, decimal? Mw, string File, int Line, string Column)
{
    /// <summary>Why there is no value, when a blank cell is not the whole reason.</summary>
    public string? Cause { get; init; }

    public int Minutes { get; init; } = 60;

    /// <summary>What the value is in. A temperature takes the place of MW.</summary>
    public string Unit { get; init; } = "MW";

    public string Place => $"{File}, line {Line}";

    public Finding Finding(string message) => new(File, Line, Column, message);
}
