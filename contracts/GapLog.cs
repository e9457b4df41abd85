using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>Collects gaps stretch by stretch, and reports each cause once for every unbroken run of days.</summary>
public sealed class GapLog
{
    private readonly List<Stretch> found = [];

    /// <summary>A gap in the whole market's data that may withhold any money of its days.</summary>
    public void Add(string subject, string missing, DateSpan days, string message) =>
        Add(new GapCause(subject, missing, message), days, Withheld.FromSeller("", "", days), Withheld.FromLses(days));

    public void Add(GapCause cause, DateSpan days, params IReadOnlyList<Withheld> withholds) =>
        found.Add(new Stretch(cause, days, withholds));

    public void AddRange(IEnumerable<Gap> gaps)
    {
        foreach (var gap in gaps)
        {
            Add(GapCause.Of(gap), gap.Days, gap.WithheldLines);
        }
    }

    public List<Gap> ToList() =>
        found.Count == 0 ? [] : [.. found.GroupBy(stretch => stretch.Cause).SelectMany(GapsOf)];

    private static IEnumerable<Gap> GapsOf(IGrouping<GapCause, Stretch> stretches)
    {
        var cause = stretches.Key;
        foreach (var run in Timeline.Runs(stretches.Select(stretch => stretch.Days)))
        {
            var gap = new Gap
            {
                Subject = cause.Subject,
                Missing = cause.Missing,
                Start = run.StartText(),
                End = run.EndText(),
                Message = cause.Message,
                Seller = cause.Seller,
                Resource = cause.Resource,
            };
            var inRun = stretches.Where(stretch => stretch.Days.Overlaps(run));
            yield return gap.Withholding(Withheld.Fold(inRun.SelectMany(stretch => stretch.Withholds)));
        }
    }

    private sealed record Stretch(GapCause Cause, DateSpan Days, IReadOnlyList<Withheld> Withholds);
}

/// <summary>What is missing, and whose data it is. With no seller or resource it is the whole market's.</summary>
public sealed record GapCause(string Subject, string Missing, string Message)
{
    public string Seller { get; init; } = "";

    public string Resource { get; init; } = "";

    public static GapCause Of(Gap gap) =>
        new(gap.Subject, gap.Missing, gap.Message) { Seller = gap.Seller, Resource = gap.Resource };

    /// <summary>Data of a resource. With a seller, it is that owner's alone.</summary>
    public static GapCause OfResource(string resource, string missing, string message, string seller = "") =>
        new(resource, missing, message) { Resource = resource, Seller = seller };
}
