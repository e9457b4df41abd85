using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>The tests that are missing on a day but can still be taken, each with a fact that stands in for a pass.</summary>
public static class TestsNotDue
{
    /// <summary>A waiver stands in for a rating test, since a waived season has no shortfall of its own.</summary>
    public static IEnumerable<Assumption> Of(TestedUnit unit, IEnumerable<Gap> gaps, DateOnly asOf) =>
        from season in Enum.GetValues<Season>()
        let due = LastDayOfWindow(unit, season)
        where asOf <= due && gaps.Any(gap => GapCause.Of(gap) == unit.Untested(season))
        let waiver = new TestWaiverFact
        {
            Resource = unit.Position.Resource,
            DeliveryYear = unit.Year.ToString(),
            Season = season.Name(),
            Reason = "not yet due",
        }
        select Assumed(
            unit.Position,
            new Assumption
            {
                Subject = unit.Position.Resource,
                Test = "rating_test",
                Due = due.ToText(),
                Message = $"Its {season.Name()} test for {unit.Year} is due by {due:O}. It is taken to pass.",
                Fact = new Fact { TestWaivers = waiver },
            },
            asOf
        );

    /// <summary>Each untested registration is taken to reduce by all that it nominates, all on one day.</summary>
    public static IEnumerable<Assumption> Of(Position position, List<TestedRegistration> registrations, DateOnly asOf)
    {
        var type = position.Type.To<ResourceType>();
        var untested = Nominations
            .InEffectAtTest(registrations)
            .Where(one => one is { Tests.Count: 0, Registration.Waived: false })
            .Select(one => one.Registration)
            .Where(row => asOf <= LastDayOfTest(row, type) && row.Days.Start <= LastDayOfTest(row, type))
            .ToList();
        if (untested.Count == 0)
        {
            return [];
        }

        var firstInEffect = untested.Min(row => row.Days.Start);
        var day = asOf > firstInEffect ? asOf : firstInEffect;
        return from row in untested
            where row.Days.Contains(day)
            let due = LastDayOfTest(row, type)
            let test = new LoadTestFact
            {
                Registration = row.Id,
                Date = day.ToText(),
                ReductionMw = row.NominatedMw.ToText(),
            }
            select Assumed(
                position,
                new Assumption
                {
                    Subject = row.Id,
                    Test = "load_test",
                    Due = due.ToText(),
                    Message =
                        $"Its test for {row.Year} is due by {due:O}. "
                        + $"It is taken to reduce by the {row.NominatedMw.InWords()} MW that it nominates.",
                    Fact = new Fact { LoadTests = test },
                },
                asOf
            );
    }

    /// <summary>Manual 18, 8.5: the end of August or of February. Hydropower's one test counts whatever its date.</summary>
    private static DateOnly LastDayOfWindow(TestedUnit unit, Season season)
    {
        if (unit.Type == ResourceType.HydroStorage)
        {
            return unit.Year.LastDay;
        }

        var year = unit.Year.StartYear;
        return season == Season.Summer ? new DateOnly(year, 8, 31) : new DateOnly(year + 1, 3, 1).AddDays(-1);
    }

    /// <summary>
    /// Manual 18, 8.7: demand is tested by the end of March, or of October where it is for summer only. Other
    /// registrations have until the end of the year. None can be tested once it has ended.
    /// </summary>
    private static DateOnly LastDayOfTest(Registration row, ResourceType type)
    {
        var year = row.Year.StartYear;
        var ofDemand = row.WinterNominatedMw == 0 ? new DateOnly(year, 10, 31) : new DateOnly(year + 1, 3, 31);
        var due = type == ResourceType.Demand ? ofDemand : row.Year.LastDay;
        return due < row.Days.End ? due : row.Days.End;
    }

    private static Assumption Assumed(Position position, Assumption assumption, DateOnly asOf)
    {
        assumption.Resource = position.Resource;
        assumption.Fact.Origin = $"assumed as of {asOf:O}";
        assumption.Sellers.Add(position.Holdings.Select(holding => holding.Seller).Distinct());
        return assumption;
    }
}
