using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>A generator's position for one year, with that year's tests.</summary>
/// <param name="VariablePart">Only a combination resource has one.</param>
public sealed record TestedUnit(
    Position Position,
    IReadOnlyList<RatingTest> Tests,
    IReadOnlyList<Waiver> Waivers,
    IReadOnlyList<OperationalFailure> Failures,
    VariablePart? VariablePart,
    NetRating? NetRating
)
{
    public DeliveryYear Year { get; } = new(Position.Year);

    public ResourceType Type { get; } = Position.Type.To<ResourceType>();

    public decimal? Factor { get; } = Position.Factor.Final?.Number;

    /// <summary>The days on which an out-of-period test counts, or has ended a waiver.</summary>
    public IEnumerable<DateSpan> OutOfPeriodDays =>
        Tests
            .Where(test => test.IsOutOfPeriod || Waivers.Any(waiver => Ends(waiver, test)))
            .Select(test => new DateSpan(test.Day, Year.LastDay));

    public List<Holding> HoldingsOn(DateOnly day) =>
        [.. Position.Holdings.Where(holding => holding.Days.Contains(day))];

    /// <summary>Manual 18, 8.5.2: a waiver holds until the day of an out-of-period test for its season.</summary>
    public bool IsWaived(Season season, DateOnly day) =>
        Waivers.Any(waiver => waiver.Season == season && !Tests.Any(test => test.Day <= day && Ends(waiver, test)));

    /// <summary>
    /// Whether even a test of 0 MW would leave some of this ICAP short. If not, no test could change the charge, and
    /// none is asked for.
    /// </summary>
    public bool CouldBeShort(decimal committedIcap, Season season) =>
        committedIcap.Exceeds(VariablePart?.OutputMw(season) ?? 0);

    public bool HasFailedOperationalTest(DateOnly day) => Failures.Any(failure => failure.Days.Contains(day));

    /// <summary>
    /// Attachment DD 7.1(b)(ii), T: the season's best test. An out-of-period test counts from its own date.
    /// Hydropower with storage tests once a year, for both seasons (Manual 18).
    /// </summary>
    public RatingTest? BestTest(Season season, DateOnly day) =>
        Tests
            .Where(test =>
                Type == ResourceType.HydroStorage || (test.Season == season && (!test.IsOutOfPeriod || test.Day <= day))
            )
            .MaxBy(test => test.RatingMw);

    /// <summary>What a test leaves of an ICAP commitment, less the untested variable part. Null where that part matters and is not known.</summary>
    public decimal? IcapShort(decimal committedIcap, RatingTest test, Season season, DateSpan days, GapLog gaps)
    {
        var shortfall = committedIcap.ExcessOver(test.RatingMw);
        if (VariablePart is null || shortfall == 0)
        {
            return shortfall;
        }

        if (VariablePart.OutputMw(season) is { } output)
        {
            return shortfall.ExcessOver(output);
        }

        var message =
            $"Its {season.Name()} test is short before its variable part comes off. "
            + $"Supply that part's output for {Year} in variable_output or hourly_output.";
        gaps.Add(GapCause.OfResource(Position.Resource, "variable_output", message), days, RatingTestsOn(days));
        return null;
    }

    /// <summary>UCAP as ICAP. With a factor of zero no ICAP stands behind any commitment.</summary>
    public decimal InIcap(decimal ucap) => Factor!.Value.Exceeds(0) ? ucap / Factor.Value : 0;

    public void ReportUntested(GapLog gaps, Season season, DateSpan days) =>
        gaps.Add(Untested(season), days, RatingTestsOn(days));

    public GapCause Untested(Season season)
    {
        var message =
            $"It is committed, but has no {season.Name()} test for {Year}. "
            + "Supply one in rating_tests, or a waiver in test_waivers.";
        return GapCause.OfResource(Position.Resource, "rating_test", message);
    }

    /// <summary>Every owner's rating test charge on some days, for a gap to withhold.</summary>
    public Withheld RatingTestsOn(DateSpan days) =>
        Withheld.FromSeller("", Position.Resource, days, Charge.RatingTest.Kind());

    /// <summary>
    /// Our reading for hydropower with storage, whose one test serves both seasons and names none: it is out of period
    /// unless it falls in the summer window, or in that of the waived season.
    /// </summary>
    private bool Ends(Waiver waiver, RatingTest test) =>
        Type == ResourceType.HydroStorage
            ? test.Window != Season.Summer && test.Window != waiver.Season
            : test.IsOutOfPeriod && test.Season == waiver.Season;
}
