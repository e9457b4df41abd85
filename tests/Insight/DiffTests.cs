using Capsettle.Contracts;
using Capsettle.Tests.Support;
using Grpc.Core;

namespace Capsettle.Tests.Insight;

public class DiffTests
{
    private const string Week = "2025-W28";

    private static Scenario Derated(decimal icap) =>
        new Scenario(2025).Unit("U1", 100, 100).Derate("U1", "2025-07-07", "2025-07-08", icap).Unit("U2", 50, 30);

    [Fact]
    public async Task Each_difference_between_two_cases_has_only_the_facts_that_caused_it()
    {
        using var scratch = new Scratch();
        const string Request =
            "id=R1 seller=S1 resource=U1 source_type=resource source=U2 ucap_mw=20 start=2025-07-07 end=2025-07-08 submitted=2025-06-20";
        Derated(80).Add("replacements", Request).Unit("U3", 10, 10).WriteTo(scratch["before"]);

        // U2 can no longer take the 20 MW, which only the request's verdict ties to U1. The price matters only once U1 is short.
        Derated(80)
            .Add("replacements", Request)
            .Unit("U3", 12, 10)
            .Change("capacity", "resource=U2", "icap_mw=45")
            .Change("prices", "lda=RTO", "price=250")
            .WriteTo(scratch["after"]);
        var run = await Run.Of("diff", scratch["before"], scratch["after"], "--json");
        var comparison = Comparison.Parser.ParseJson(run.Output);
        var line = Assert.Single(comparison.Lines);
        Assert.Equal(("U1", "12000.00", "12000.00"), (line.Resource, line.Difference, comparison.CreditsDifference));
        Assert.Equal(
            ["icap_mw 50 -> 45", "price 200 -> 250"],
            line.Causes.Select(place => comparison.Facts[place].Change)
        );
        Assert.Equal(3, comparison.Facts.Count);
        Assert.Equal(
            ("accepted", "rejected"),
            (Assert.Single(comparison.Verdicts).Before.Status, comparison.Verdicts[0].After.Status)
        );
        Assert.Equal(
            ["icap_mw 50 -> 45"],
            comparison.Verdicts[0].Causes.Select(place => comparison.Facts[place].Change)
        );
    }

    [Fact]
    public async Task A_verdict_that_only_two_facts_together_change_has_both_as_causes()
    {
        using var scratch = new Scratch();
        static Scenario Market(int spareMw, int askedMw, int otherMw) =>
            new Scenario(2025)
                .Unit("U1", 100, 100)
                .Unit("U2", spareMw, 0)
                .Unit("U3", otherMw, 0)
                .Add(
                    "replacements",
                    $"id=R1 seller=S1 resource=U1 source_type=resource source=U2 ucap_mw={askedMw} start=2025-07-07 end=2025-07-08 submitted=2025-06-20"
                );
        Market(20, 10, 5).WriteTo(scratch["before"]);
        Market(12, 15, 6).WriteTo(scratch["after"]);

        var comparison = Comparison.Parser.ParseJson(
            (await Run.Of("diff", scratch["before"], scratch["after"], "--json")).Output
        );

        Assert.Equal(
            ["icap_mw 20 -> 12", "ucap_mw 10 -> 15"],
            Assert.Single(comparison.Verdicts).Causes.Select(place => comparison.Facts[place].Change)
        );
    }

    [Fact]
    public async Task A_statement_is_explained_as_it_stood_and_compared_with_its_next_version()
    {
        await using var loaded = await Loaded.OfAsync(Derated(80));
        var (first, firstCredit) = await CloseAsync(loaded);
        await loaded.SubmitAsync(Generated.Facts(Derated(90).Change("capacity", "resource=U2", "icap_mw=60").WriteTo));
        var (second, secondCredit) = await CloseAsync(loaded);
        await loaded.SubmitAsync(Generated.Facts(Derated(95).WriteTo));

        foreach (
            var (statement, amount, revision) in new[]
            {
                (first.Number, 4800m, 1),
                (second.Number, 2400m, 2),
                (0, 1200m, 3),
            }
        )
        {
            var explanation = await loaded.ExplainAsync(first.Lines[0], "2025-07-07", statement);
            Assert.Equal(amount, Arithmetic.Check(explanation));
            Assert.Equal(
                revision,
                explanation.Steps.SelectMany(step => step.Facts).First(fact => fact.Table == "capacity").Revision
            );
        }

        var credit = await loaded.Insight.ExplainCreditAsync(
            new ExplainCreditRequest
            {
                Date = "2025-07-07",
                Charge = "deficiency",
                Lse = "L1",
                Statement = firstCredit.Number,
            },
            loaded.Market.Options
        );
        Assert.Equal(4800m, Arithmetic.Check(credit));
        foreach (var statement in new[] { second, secondCredit })
        {
            var comparison = await loaded.Insight.CompareStatementsAsync(
                new CompareStatementsRequest { Statement = statement.Number },
                loaded.Market.Options
            );
            Assert.Equal(
                ("-4800.00", "-4800.00"),
                (statement.Difference, Assert.Single(comparison.Parties).Difference)
            );
            Assert.Equal("icap_mw 80 -> 90", Assert.Single(comparison.Facts).Change);
        }

        var alone = await Assert.ThrowsAsync<RpcException>(() =>
            loaded
                .Insight.CompareStatementsAsync(
                    new CompareStatementsRequest { Statement = first.Number },
                    loaded.Market.Options
                )
                .ResponseAsync
        );
        Assert.Contains("first version", alone.Status.Detail);
        var others = await Assert.ThrowsAsync<RpcException>(() =>
            loaded.ExplainAsync(first.Lines[0], "2025-07-07", firstCredit.Number)
        );
        Assert.Equal(StatusCode.NotFound, others.StatusCode);
    }

    private static async Task<(Statement Seller, Statement Lse)> CloseAsync(Loaded loaded)
    {
        var closing = (
            await loaded.Market.Allocation.ClosePeriodAsync(
                new ClosePeriodRequest { Period = Week, Early = true },
                loaded.Market.Options
            )
        ).Closing;
        var issued = (
            await loaded.Market.Allocation.ListStatementsAsync(
                new ListStatementsRequest { After = closing.FirstStatement - 1 },
                loaded.Market.Options
            )
        ).Statements;
        return (
            issued.Single(statement => statement.Role == "seller"),
            issued.Single(statement => statement.Role == "lse")
        );
    }
}
