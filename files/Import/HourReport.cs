using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>Tells the user of every hour that was missing or implausible, and what became of it.</summary>
internal static class HourReport
{
    public static readonly string[] Columns =
    [
        "series",
        "time",
        "eastern_time",
        "problem",
        "cause",
        "file",
        "line",
        "given_mw",
        "outcome",
        "written_mw",
    ];

    public static IEnumerable<string[]> Rows(string series, Hour[] hours) =>
        hours
            .Where(hour => hour.State != HourState.Sound)
            .Select(hour =>
                new[]
                {
                    series,
                    Stamps.Text(hour.Start),
                    $"{Stamps.EasternClock(hour.Start):s}",
                    Problem(hour),
                    hour.Cause,
                    hour.Source?.File ?? "",
                    $"{hour.Source?.Line}",
                    hour.Given?.ToText() ?? "",
                    Outcome(hour),
                    hour.Mw?.ToText() ?? "",
                }
            );

    /// <summary>A summary, then a line for each implausible hour and for each run of missing hours.</summary>
    public static IEnumerable<string> Lines(string series, Hour[] hours, string unit)
    {
        yield return $"{series}: {Count(hours.Length)} from {Stamps.Text(hours[0].Start)} to {Stamps.Text(hours[^1].Start)}; "
            + $"{hours.Count(h => h.State == HourState.Missing):N0} missing, {hours.Count(h => h.State == HourState.Implausible):N0} implausible, "
            + $"{hours.Count(h => h.IsFilled):N0} filled, {hours.Count(h => h.Mw is null):N0} left blank.";
        for (var i = 0; i < hours.Length; i++)
        {
            var first = i;
            while (
                i + 1 < hours.Length
                && hours[i].State == HourState.Missing
                && hours[i + 1].Cause == hours[i].Cause
                && Outcome(hours[i + 1]) == Outcome(hours[i])
            )
            {
                i++;
            }

            if (hours[i] is { State: not HourState.Sound } last)
            {
                var when =
                    first == i
                        ? Stamps.Text(last.Start)
                        : $"{Stamps.Text(hours[first].Start)} to {Stamps.Text(last.Start)}, {Count(i - first + 1)}";
                var place = hours[first].Source is { } source ? $" ({source.Place})" : "";
                yield return $"  {Problem(last), -11} {when}: {last.Cause}{place}; {Outcome(last)}{(last.IsFilled && first == i ? $" with {last.Mw:#,0.######} {unit}" : "")}";
            }
        }
    }

    public static string Count(int hours) => hours == 1 ? "1 hour" : $"{hours:N0} hours";

    private static string Problem(Hour hour) => hour.State == HourState.Missing ? "missing" : "implausible";

    private static string Outcome(Hour hour) =>
        hour.IsFilled ? "filled"
        : hour.Mw is null ? "left blank"
        : "kept";
}
