using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>Collects gaps stretch by stretch, and reports each cause once for every unbroken run of days.</summary>
public sealed class GapLog
{
    private readonly List<(Cause Cause, DateSpan Days)> found = [];

    public void Add(string subject, string missing, DateSpan days, string message) =>
        found.Add((new(subject, missing, message), days));

    public void AddRange(IEnumerable<Gap> gaps)
    {
        foreach (var gap in gaps)
        {
            Add(gap.Subject, gap.Missing, new DateSpan(gap.Start.ToDate(), gap.End.ToDate()), gap.Message);
        }
    }

    public List<Gap> ToList() =>
        found.Count == 0
            ? []
            :
            [
                .. from gap in found
                group gap.Days by gap.Cause into cause
                from run in Timeline.Runs(cause)
                select new Gap
                {
                    Subject = cause.Key.Subject,
                    Missing = cause.Key.Missing,
                    Start = run.Start.ToText(),
                    End = run.End.ToText(),
                    Message = cause.Key.Message,
                },
            ];

    private sealed record Cause(string Subject, string Missing, string Message);
}
