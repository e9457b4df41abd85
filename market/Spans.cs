namespace Capsettle.Market;

/// <summary>Spans of days as messages carry them, where a blank date is no bound.</summary>
public static class Spans
{
    public static DateSpan Always { get; } = new(DateOnly.MinValue, DateOnly.MaxValue);

    public static DateSpan Between(string start, string end) =>
        new(start.ToOptionalDate() ?? DateOnly.MinValue, end.ToOptionalDate() ?? DateOnly.MaxValue);

    public static string StartText(this DateSpan days) => days.Start == DateOnly.MinValue ? "" : days.Start.ToText();

    public static string EndText(this DateSpan days) => days.End == DateOnly.MaxValue ? "" : days.End.ToText();

    /// <summary>The runs of its days that none of the others has.</summary>
    public static List<DateSpan> Except(this DateSpan days, IEnumerable<DateSpan> others)
    {
        var overlapping = others.Where(days.Overlaps).ToList();
        return Timeline.Runs(days.Cut(overlapping).Where(part => !overlapping.Exists(part.Overlaps)));
    }
}
