using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>
/// Through 2024/2025 a rating test is held against the year's average commitment (Attachment DD 7.1(a) and (b)).
/// </summary>
public static class OldEraTests
{
    /// <summary>A failed test is charged from the first day of its season through the last day of the year.</summary>
    public static DateSpan SeasonDays(DeliveryYear year, Season season) =>
        season == Season.Summer
            ? new(year.FirstDay, new(year.StartYear, 11, 30))
            : new(new(year.StartYear, 12, 1), year.LastDay);

    public static IEnumerable<Shortfall> Shortfalls(TestedUnit unit, GapLog gaps)
    {
        var holdings = unit.Position.Holdings;
        var isKnown = unit.Factor is not null && holdings.All(holding => holding.IsKnown);
        var stakes = isKnown ? AverageStakes(unit) : null;
        var stretches = unit.Year.Days.Cut([
            SeasonDays(unit.Year, Season.Winter),
            .. holdings.Select(holding => holding.Days.Span),
            .. unit.OutOfPeriodDays,
        ]);
        return stretches.SelectMany(days => Shortfalls(unit, stakes, days, gaps));
    }

    /// <summary>Each seller's year-average of C / f, and of its FRR ICAP.</summary>
    public static List<Stake> AverageStakes(TestedUnit unit)
    {
        var holdings = unit.Position.Holdings;
        var daysInYear = unit.Year.Days.Length;
        return
        [
            .. from holding in holdings
            group RpmMw(unit, holding) * holding.Days.Span.Length by holding.Seller into mwDays
            select new Stake(mwDays.Key, Basis.Rpm, unit.InIcap(mwDays.Sum()) / daysInYear),
            .. from holding in holdings
            where holding.FrrMw > 0
            group holding by holding.Seller into seller
            select new Stake(
                seller.Key,
                Basis.Frr,
                seller.Sum(holding => FrrMw(unit, holding) * holding.Days.Span.Length) / daysInYear,
                seller.First().Owned.FrrZone
            ),
        ];
    }

    /// <summary>
    /// The unit's shortage of the day, which the deficiency charge already covers. Manual 18 caps the average instead.
    /// </summary>
    public static decimal ShortageIcap(TestedUnit unit, DateOnly day) =>
        FollowsManual18(unit)
            ? 0
            : unit.InIcap(unit.HoldingsOn(day).Sum(holding => holding.ShortageMw(unit.Factor!.Value)));

    /// <summary>
    /// What a season's test must reach. Under the old_era_rating_test option that is the Total Unit ICAP Commitment
    /// Amount, which is at most the summer rating; in winter it is the winter rating where that is lower still.
    /// </summary>
    public static decimal RequiredIcap(TestedUnit unit, Season season, List<Stake> stakes)
    {
        var average = stakes.Sum(stake => stake.IcapMw);
        if (!FollowsManual18(unit) || unit.NetRating is not { } ratings)
        {
            return average;
        }

        var amount = Math.Min(average, ratings.SummerMw ?? average);
        return season == Season.Winter ? Math.Min(amount, ratings.WinterMw ?? amount) : amount;
    }

    public static bool FollowsManual18(TestedUnit unit) => unit.Position.Follows(RuleOption.OldEraRatingTest);

    /// <summary>
    /// Manual 18 caps each day's commitment at the ICAP owned. Our reading: seller by seller, and the FRR plan has
    /// first call.
    /// </summary>
    public static decimal FrrMw(TestedUnit unit, Holding holding) =>
        FollowsManual18(unit) ? Math.Min(holding.FrrMw, holding.Owned.IcapMw) : holding.FrrMw;

    public static decimal RpmMw(TestedUnit unit, Holding holding) =>
        FollowsManual18(unit) && holding.Owned is { } owned
            ? Math.Min(holding.CommitmentMw, (owned.IcapMw.Number - FrrMw(unit, holding)) * unit.Factor!.Value)
            : holding.CommitmentMw;

    /// <summary>
    /// The ICAP by which a season's test is short, or null where a gap hides it. A season without commitments in its
    /// months needs no test, and nor do days whose shortage would take off any shortfall, as a retired unit's does.
    /// </summary>
    public static decimal? SeasonShortfall(
        TestedUnit unit,
        Season season,
        List<Stake>? stakes,
        DateSpan days,
        GapLog gaps
    )
    {
        if (unit.IsWaived(season, days.Start))
        {
            return 0;
        }

        if (unit.BestTest(season, days.Start) is { } test)
        {
            return stakes is null ? null : unit.IcapShort(RequiredIcap(unit, season, stakes), test, season, days, gaps);
        }

        var isCommittedInSeason = unit.Position.Holdings.Any(holding =>
            holding.IsCommitted && HasMonthsOf(season, holding.Days.Span, unit.Year.WinterMonths())
        );
        if (!isCommittedInSeason)
        {
            return 0;
        }

        if (stakes is not null)
        {
            var atStake = RequiredIcap(unit, season, stakes).ExcessOver(ShortageIcap(unit, days.Start));
            if (!unit.CouldBeShort(atStake, season))
            {
                return 0;
            }
        }

        unit.ReportUntested(gaps, season, days);
        return null;
    }

    /// <summary>
    /// June to November carry the summer test's shortfall, and December to May the greater of the two seasons'. The
    /// day's shortage then comes off.
    /// </summary>
    private static IEnumerable<Shortfall> Shortfalls(TestedUnit unit, List<Stake>? stakes, DateSpan days, GapLog gaps)
    {
        var isWinter = SeasonDays(unit.Year, Season.Winter).Contains(days.Start);
        var summerShort = SeasonShortfall(unit, Season.Summer, stakes, days, gaps);
        var winterShort = isWinter ? SeasonShortfall(unit, Season.Winter, stakes, days, gaps) : 0;
        if (summerShort is null || winterShort is null)
        {
            return UnitShortfall.Hidden(Charge.RatingTest, unit.Position.Holdings, days);
        }

        if (stakes is null)
        {
            // The commitments are not known, but no test is held against them on these days.
            return [];
        }

        var icapShort = Math.Max(summerShort.Value, winterShort.Value).ExcessOver(ShortageIcap(unit, days.Start));
        return UnitShortfall.Split(icapShort, stakes, unit.Factor!.Value, days);
    }

    private static bool HasMonthsOf(Season season, DateSpan days, DateSpan winter) =>
        season == Season.Winter ? days.Overlaps(winter) : days.Intersect(winter) != days;
}
