using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Emergencies;

public class ReconcileTests
{
    /// <summary>S1 owes S2 $29,200 for December, of which March bills $9,733.34 and April $9,733.33.</summary>
    [Theory]
    [InlineData("S1", "non_performance", "")]
    [InlineData("S2", "bonus_performance", "-")]
    public async Task A_monthly_bill_is_held_against_its_instalment(string seller, string line, string sign)
    {
        using var scratch = new Scratch();
        Storms.OneShortOneLong().WriteTo(scratch["case"]);
        File.WriteAllLines(
            scratch["billed.csv"],
            ["month,line,amount", $"2026-03,{line},{sign}9733.34", $"2026-04,{line},{sign}9000"]
        );

        var run = await Run.Of(
            "reconcile",
            scratch["case"],
            "--billed",
            scratch["billed.csv"],
            "--seller",
            seller,
            "--json"
        );

        var answer = Reconciliation.Parser.ParseJson(run.Output);
        Assert.Equal(1, answer.Agreed);
        Assert.Equal($"{sign}9733.33", Assert.Single(answer.Differences).Settled);
    }
}
