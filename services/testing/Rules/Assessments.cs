using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

public static class Assessments
{
    public static Assessment Of(TestedUnit unit)
    {
        var assessment = new Assessment { Position = unit.Position };
        if (!unit.Type.IsTested)
        {
            return assessment;
        }

        var gaps = new GapLog();
        var shortfalls = unit.Year.IsNewEra ? NewEraTests.Shortfalls(unit, gaps) : OldEraTests.Shortfalls(unit, gaps);
        assessment.Shortfalls.Add(shortfalls);

        // A rating test is of the whole unit, so a gap in one owner's position hides every owner's shortfall.
        // Through 2024/2025 the test is held against the year's average, so one such day hides them all.
        foreach (var gap in unit.Position.Gaps)
        {
            gaps.Add(GapCause.Of(gap), gap.Days, unit.RatingTestsOn(unit.Year.IsNewEra ? gap.Days : unit.Year.Days));
        }

        assessment.Gaps.Add(gaps.ToList());
        return assessment;
    }
}
