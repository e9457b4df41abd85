using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>From 2025/2026 a generator's tests are assessed day by day (Attachment DD 7.1(b) and 7A).</summary>
public static class NewEraTests
{
    public static IEnumerable<Shortfall> Shortfalls(TestedUnit unit, GapLog gaps)
    {
        var stretches = unit.Year.Days.Cut([
            unit.Year.WinterMonths(),
            .. unit.Position.Holdings.Select(holding => holding.Days.Span),
            .. unit.Failures.Select(failure => failure.Days),
            .. unit.OutOfPeriodDays,
        ]);
        return stretches.SelectMany(days => Shortfalls(unit, days, gaps));
    }

    /// <summary>
    /// A seller's RPM ICAP is min(C, position) / f, so no MW is charged both here and as a deficiency.
    /// </summary>
    public static IEnumerable<Stake> Stakes(TestedUnit unit, Holding holding) =>
        [
            new(holding.Seller, Basis.Rpm, unit.InIcap(Delivered(holding, unit.Factor!.Value))),
            new(holding.Seller, Basis.Frr, holding.FrrMw, holding.Owned.FrrZone),
        ];

    private static IEnumerable<Shortfall> Shortfalls(TestedUnit unit, DateSpan days, GapLog gaps)
    {
        var holdings = unit.HoldingsOn(days.Start).FindAll(holding => holding.IsCommitted);
        var season = Seasons.Of(days.Start);

        // Attachment DD 7.1(b-1): a resource under the operational test charge is not also under this one.
        if (unit.HasFailedOperationalTest(days.Start))
        {
            return holdings.SelectMany(holding => Operational(unit, holding, days));
        }

        if (unit.IsWaived(season, days.Start))
        {
            return [];
        }

        if (unit.BestTest(season, days.Start) is not { } test)
        {
            if (!NeedsTest(unit, holdings, season))
            {
                return [];
            }

            unit.ReportUntested(gaps, season, days);
            return UnitShortfall.Hidden(Charge.RatingTest, holdings, days);
        }

        if (unit.Factor is not { } factor || !holdings.TrueForAll(holding => holding.IsKnown))
        {
            return UnitShortfall.Hidden(Charge.RatingTest, holdings, days);
        }

        List<Stake> stakes = [.. holdings.SelectMany(holding => Stakes(unit, holding))];
        return unit.IcapShort(stakes.Sum(stake => stake.IcapMw), test, season, days, gaps) is { } icap
            ? UnitShortfall.Split(icap, stakes, factor, days)
            : UnitShortfall.Hidden(Charge.RatingTest, holdings, days);
    }

    /// <summary>A unit without ICAP, such as a retired one, pays the deficiency charge in full and has nothing to test.</summary>
    private static bool NeedsTest(TestedUnit unit, List<Holding> committed, Season season)
    {
        if (!committed.TrueForAll(holding => holding.IsKnown))
        {
            return true;
        }

        if (unit.Factor is null)
        {
            return committed.Exists(holding => holding.FrrMw > 0 || holding.PositionMw(factor: 1) > 0);
        }

        var icap = committed.SelectMany(holding => Stakes(unit, holding)).Sum(stake => stake.IcapMw);
        return unit.CouldBeShort(icap, season);
    }

    /// <summary>
    /// Manual 18, 9.1.5A: a failed operational test is charged on all the MW delivered, and on all of the FRR ICAP x f.
    /// </summary>
    private static IEnumerable<Shortfall> Operational(TestedUnit unit, Holding holding, DateSpan days)
    {
        if (unit.Factor is not { } factor || !holding.IsKnown)
        {
            return UnitShortfall.Hidden(Charge.OperationalTest, [holding], days);
        }

        return from stake in Stakes(unit, holding)
            let ucap = stake.Basis == Basis.Rpm ? Delivered(holding, factor) : stake.IcapMw * factor
            where ucap > 0
            select stake.Fails(Charge.OperationalTest, days, ucap);
    }

    /// <summary>The commitment less its shortage ("C - S" in docs/rules.md).</summary>
    private static decimal Delivered(Holding holding, decimal factor) =>
        holding.CommitmentMw - holding.ShortageMw(factor);
}
