using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using Grpc.Core;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

public class ExplainTests
{
    public static TheoryData<string> Cases =>
        [
            .. Directory
                .GetDirectories(Repo.File("tests", "Cases"), "emergency-*")
                .Select(folder => Path.GetFileName(folder))
                .Order(),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Every_interval_and_instalment_of_a_worked_case_follows_from_its_arithmetic(string name)
    {
        await using var loaded = await Loaded.OfAsync(WorkedCase.Folder(name));
        var settlement = await loaded.SettlementAsync();
        foreach (var line in settlement.Hours.SelectMany(hour => hour.Lines()))
        {
            var kind = line.BonusMw > 0 ? LineKinds.BonusPerformance : LineKinds.NonPerformance;
            if ((line.BonusMw > 0 ? line.Credit : line.Amount) is { } amount)
            {
                var request = Request(kind, line.Account.Party);
                request.Resource = line.Account.Resource;
                request.Time = line.Time.ToString();
                Assert.Equal(amount.Dollars, Arithmetic.Check(await ExplainAsync(loaded, request)));
            }
        }

        foreach (var row in settlement.Bill.Where(row => LineKinds.Find(row.Line)?.Billed == BillingCycle.Instalments))
        {
            var request = Request(LineKinds.Named(row.Line), row.Party);
            request.Month = row.Month;
            Assert.Equal(decimal.Parse(row.Amount), Arithmetic.Check(await ExplainAsync(loaded, request)));
        }
    }

    [Fact]
    public async Task An_instalment_leads_to_an_interval_the_ratio_the_stop_loss_and_the_reading()
    {
        using var scratch = new Scratch();
        OneShortOneLong().WriteTo(scratch.Path);

        var run = await Run.Of(
            "explain",
            scratch.Path,
            "--month",
            "2026-03",
            "--charge",
            "non_performance",
            "--seller",
            "S1"
        );

        string[] parts =
        [
            "non_performance of S1 on the bill for 2026-03: $9733.34",
            "Non-Performance Charge of S1 on G1 at 2025-12-23T18:00:00-05:00: $14600.00",
            "Balancing Ratio at 2025-12-23T18:00:00-05:00: 0.8",
            "Stop-loss of S1 on G1 in 2025-12: $10950000.00",
            "from performance.csv, line 2",
            "from emergencies.csv, line 2",
            "from lda_parameters.csv, line 2",
        ];
        Assert.All(parts, part => Assert.Contains(part, run.Output));
        Assert.DoesNotContain("G2", run.Output);
    }

    [Fact]
    public async Task A_statements_instalment_is_explained_as_it_was_billed()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        await loaded.Market.CloseAsync("2026-03");
        await loaded.SubmitAsync(Reading("G1", Second, "20"));
        await loaded.Market.CloseAsync("2026-04");
        await loaded.SubmitAsync(Reading("G1", Second, "0"));

        foreach (var statement in await loaded.Market.StatementsAsync())
        {
            var request = Request(LineKinds.Named(statement.Charges.Single().Charge), statement.Party);
            request.Statement = statement.Number;
            var explanation = await ExplainAsync(loaded, request);
            Assert.Equal(decimal.Parse(statement.Total), Arithmetic.Check(explanation));
            Assert.Contains(explanation.Steps.SelectMany(step => step.Facts), fact => fact.Table == "performance");
        }
    }

    [Fact]
    public async Task Net_imports_and_a_posted_bonus_rate_are_explained()
    {
        var storm = OneShortOneLong()
            .Add("net_imports", $"party=IMP {Throughout} mw=10")
            .Add("posted_intervals", $"{Throughout} balancing_ratio=0.9 bonus_rate=12.345");
        await using var loaded = await Loaded.OfAsync(storm);
        var request = Request(LineKinds.BonusPerformance, "IMP");
        request.Date = "2025-12-23";

        var explanation = await ExplainAsync(loaded, request);

        Assert.Equal(246.90m, Arithmetic.Check(explanation));
        Assert.Equal(
            ["emergencies", "net_imports", "posted_intervals"],
            explanation.Steps.SelectMany(step => step.Facts, (_, fact) => fact.Table).Order()
        );
    }

    [Theory]
    [InlineData(Second, "is withheld, so it is not known to be zero")]
    [InlineData("2025-12-22T18:00", "it was not assessed then")]
    [InlineData("2025-12-23T18:02", "is not the start of an interval")]
    [InlineData("2025-11-02T01:30", "give its offset")]
    public async Task An_interval_without_an_amount_is_refused_with_the_reason(string time, string reason)
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong().Drop("performance", $"start={Second}"));
        var request = Request(LineKinds.NonPerformance, "S1");
        request.Resource = "G1";
        request.Time = time;

        var refusal = await Assert.ThrowsAsync<RpcException>(() => ExplainAsync(loaded, request));

        Assert.Contains(reason, refusal.Status.Detail);
    }

    private static ExplainChargeRequest Request(LineKind kind, string seller) =>
        new() { Charge = kind.Name, Seller = seller };

    private static Task<Explanation> ExplainAsync(Loaded loaded, ExplainChargeRequest request) =>
        loaded.Insight.ExplainChargeAsync(request, loaded.Market.Options).ResponseAsync;
}
