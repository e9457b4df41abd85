using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

public static class Assessments
{
    public static Assessment Of(TestedUnit unit)
    {
        var assessment = new Assessment { Position = unit.Position };
        if (unit.Type.IsTested)
        {
            var gaps = new GapLog();
            assessment.Shortfalls.Add(
                unit.Year.IsNewEra ? NewEraTests.Shortfalls(unit, gaps) : OldEraTests.Shortfalls(unit, gaps)
            );
            assessment.Gaps.Add(gaps.ToList());
        }

        return assessment;
    }
}
