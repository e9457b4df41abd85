using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

public class WhatIfTests
{
    /// <summary>The facts of another seeded market of the same year make changes of every kind: corrections, additions, and new resources.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(10)]
    public async Task A_what_if_equals_a_full_settlement_of_the_changed_case_and_leaves_no_trace(int seed)
    {
        var (random, facts) = (new Random(seed), Generated.Facts(Generated.Market(seed, 24).WriteTo));
        List<Fact> changes =
        [
            .. Generated
                .Facts(Generated.Market(seed + 4000, 28).WriteTo)
                .Where(fact =>
                    fact.Resources is not null
                    || fact.Registrations is not null
                    || fact.BuyBids is not null
                    || fact.LocationalUcap is not null
                    || random.Next(4) == 0
                ),
            .. facts
                .Where(fact =>
                    fact is { Replacements: not null } or { RatingTests: not null } or { Nonperformance: not null }
                    && random.Next(6) == 0
                )
                .Select(fact => new Fact(fact) { Withdrawn = true }),
        ];
        changes = [.. changes.DistinctBy(KeyOf)];
        await using var loaded = await Loaded.OfAsync(facts);
        await using var changed = await Loaded.OfAsync(
            changes.Concat(facts).DistinctBy(KeyOf).Where(fact => !fact.Withdrawn)
        );
        var (before, journals, after) = (
            await loaded.SettlementAsync(),
            await loaded.JournalsAsync(),
            await changed.SettlementAsync()
        );

        var whatIf = await loaded.Insight.WhatIfAsync(new WhatIfRequest { Facts = { changes } }, loaded.Market.Options);

        var charges = Daily(before.Charges);
        Daily(whatIf.Lines.Select(line => line.Before).OfType<ChargeLine>())
            .Keys.ToList()
            .ForEach(key => Assert.True(charges.Remove(key)));
        Assert.NotEmpty(whatIf.Lines);
        Assert.Equal(
            Daily(after.Charges),
            charges.Concat(Daily(whatIf.Lines.Select(line => line.After).OfType<ChargeLine>())).ToDictionary()
        );
        Assert.Equal(
            Credits(after, 1)
                .Concat(Credits(before, -1))
                .GroupBy(one => one.Key, one => one.Amount)
                .Where(alike => alike.Sum() != 0)
                .ToDictionary(alike => alike.Key, alike => alike.Sum()),
            whatIf
                .Parties.Where(party => party.Role == "lse")
                .ToDictionary(party => $"{party.Party} {party.Charge}", party => decimal.Parse(party.Difference))
        );
        Assert.Equal(
            after.Verdicts.ToDictionary(verdict => verdict.Id, verdict => verdict.Status),
            whatIf
                .Verdicts.Select(pair => (pair.Id, pair.After?.Status))
                .Concat(before.Verdicts.Select(verdict => (verdict.Id, (string?)verdict.Status)))
                .DistinctBy(one => one.Id)
                .Where(one => one.Item2 is not null)
                .ToDictionary(one => one.Id, one => one.Item2!)
        );

        Assert.Equal(journals, await loaded.JournalsAsync());
        Assert.Equal(before.Charges, (await loaded.SettlementAsync()).Charges);
        Assert.Equal(before.Credits, (await loaded.SettlementAsync()).Credits);

        // The books must be as fit for real work as if nothing had been tried on them.
        await loaded.SubmitAsync(changes);
        Assert.Equal(after.Charges, (await loaded.SettlementAsync()).Charges);
        Assert.Equal(after.Credits, (await loaded.SettlementAsync()).Credits);
    }

    [Fact]
    public async Task A_derate_splits_the_capacity_row_and_is_priced()
    {
        var run = await WhatIf("--derate resource=U1,start=2025-07-01,end=2025-07-10,icap_mw=80");
        Assert.Equal(0, run.Status);
        Assert.Contains("Charges change by $48,000.00. Credits change by $48,000.00.", run.Output);
        Assert.Contains("2025-07-01 to 2025-07-10", run.Output);
    }

    [Fact]
    public async Task A_request_gets_the_verdict_that_it_would_get()
    {
        var run = await WhatIf(
            "--set replacements:id=R1,seller=S1,resource=U1,source_type=resource,source=U2,ucap_mw=30,start=2025-07-01,end=2025-07-10,submitted=2025-06-20"
        );
        Assert.Contains("rejected (unavailable) On 2025-07-01 U2 has 20 MW available", run.Output);
        Assert.Contains("No charge or credit differs.", run.Output);
    }

    [Fact]
    public async Task What_a_change_would_hide_is_a_gap_and_no_saving()
    {
        var run = await WhatIf("--set capacity:resource=U1,seller=S1,start=2025-07-01,end=2025-07-10,icap_mw=80");
        Assert.Equal(3, run.Status);
        Assert.Contains("withheld, not saved", run.Output);
    }

    [Theory]
    [InlineData(
        "--set rating_tests:resource=U11,date=2025-07-01,tested_mw=5",
        "resource: 'U11' was not found. Did you mean U1?"
    )]
    [InlineData("--set rating_tests:resource=U1,date=2025-07-01,tested_mw=lots", "tested_mw: ")]
    [InlineData("--set rating_test:resource=U1", "Did you mean rating_tests?")]
    [InlineData("--withdraw commitments:id=U1-S2", "Did you mean U1-S1?")]
    [InlineData(
        "--derate resource=U1,start=2025-07-10,end=2025-07-01,icap_mw=80",
        "end: 2025-07-01 is before the start"
    )]
    [InlineData("--derate resource=U1,start=2027-07-01,end=2027-07-10,icap_mw=80", "no capacity row for U1 was found")]
    [InlineData(
        "--set years:delivery_year=2025/2026,fpr=1 --seller S2",
        "seller: 'S2' was not found. Did you mean S1?"
    )]
    [InlineData("--seller S1", "Give what is to change")]
    public async Task A_bad_change_is_refused_by_name(string flags, string message)
    {
        var run = await WhatIf(flags);
        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(message, run.Errors);
    }

    private static async Task<Run> WhatIf(string flags)
    {
        using var scratch = new Scratch();
        new Scenario(2025).Unit("U1", 100, 100).Unit("U2", 50, 30).WriteTo(scratch.Path);
        return await Run.Of(["what-if", scratch.Path, .. flags.Split(' ')]);
    }

    private static (Fact.RowOneofCase, string) KeyOf(Fact fact) => (fact.RowCase, FactTable.Of(fact)!.KeyOf(fact));

    private static Dictionary<string, string> Daily(IEnumerable<ChargeLine> lines) =>
        (
            from line in lines
            from day in Loaded.DaysOf(line.Start, line.End)
            select (
                $"{day} {line.Charge} {line.Seller} {line.Resource} {line.Zone} {line.Product} {line.Basis}",
                $"{line.Gross} {line.Amount}"
            )
        ).ToDictionary();

    private static IEnumerable<(string Key, decimal Amount)> Credits(Settlement settlement, int sign) =>
        settlement.Credits.SelectMany(
            day => day.Credits,
            (day, credit) => ($"{credit.Lse} {day.Charge}", sign * decimal.Parse(credit.Amount))
        );
}
