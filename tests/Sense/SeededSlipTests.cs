using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Sense;

/// <summary>The checks of sense are quiet on clean cases, and miss no costly slip that the manual does not own to.</summary>
public class SeededSlipTests
{
    private static readonly string[] Manual = File.ReadAllLines(Repo.File("docs", "checks.md"));

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_slip_that_moves_a_bill_by_over_a_tenth_is_told_of_or_listed_in_the_manual(int seed)
    {
        var facts = CleanFacts(seed);
        await using var loaded = await Loaded.OfAsync(facts);
        var clean = await State.OfAsync(loaded.Market);
        var random = new Random(seed);
        var tables = facts.GroupBy(FactTable.Of).OrderBy(table => table.Key.Name, StringComparer.Ordinal).ToList();
        var told = 0;
        var missed = new List<MadeSlip>();
        foreach (var slip in tables.SelectMany(table => Slips.In(table.Key, [.. table], random)))
        {
            var table = FactTable.Of(slip.Wrong);
            var isRefused = table.Normalise(slip.Wrong).Count > 0;
            var isAnotherRow = table.KeyOf(slip.Wrong) != table.KeyOf(slip.Right);
            var takesAKeyInUse =
                isAnotherRow
                && facts.Exists(fact => FactTable.Of(fact) == table && table.KeyOf(fact) == table.KeyOf(slip.Wrong));
            if (isRefused || takesAKeyInUse)
            {
                continue;
            }

            await loaded.SubmitAsync(
                isAnotherRow && slip.Kind != Slips.Copy ? [Withdrawn(slip.Right), slip.Wrong] : [slip.Wrong]
            );
            var slipped = await State.OfAsync(loaded.Market);
            await loaded.SubmitAsync(isAnotherRow ? [Withdrawn(slip.Wrong), slip.Right] : [slip.Right]);
            if (!slipped.MovesABillOf(clean))
            {
                continue;
            }

            if (slipped.Told.IsSubsetOf(clean.Told))
            {
                missed.Add(slip);
            }
            else
            {
                told++;
            }
        }

        Assert.Empty(
            missed.Where(slip => !IsListed(slip)).Select(slip => $"{slip.Kind} in {slip.Place}: {slip.Wrong}")
        );
        Assert.True(
            tables.Count >= 30 && told >= 20,
            $"Only {told} costly slips in {tables.Count} tables were told of."
        );
        Assert.Equal(clean.Bills, (await State.OfAsync(loaded.Market)).Bills);
    }

    [Theory]
    [MemberData(nameof(WorkedCase.Small), MemberType = typeof(WorkedCase))]
    [InlineData("pjm-2024")]
    [InlineData("pjm-2026")]
    public async Task A_worked_case_is_quiet_but_for_what_it_sets_out_to_show(string name)
    {
        await using var loaded = await Loaded.OfAsync(WorkedCase.Folder(name));

        // Each of these has demand resources that own less than they sold, or register less than they own.
        var isOdd = name is "option-load-test-shortfall" or "pjm-2024" or "pjm-2026";
        Assert.Equal(isOdd ? ["rule"] : [], await ChecksThatWarnAsync(loaded));
    }

    [Theory]
    [MemberData(nameof(Generated.Seeds), MemberType = typeof(Generated))]
    public async Task A_generated_market_has_no_slip(int seed)
    {
        await using var loaded = await Loaded.OfAsync(
            Generated.Facts(Generated.Market(seed, finePoints: true).WriteTo)
        );

        // Its troubles include demand resources that are both short and fail their tests.
        Assert.Empty((await ChecksThatWarnAsync(loaded)).Except(["rule"]));
    }

    [Fact]
    public async Task A_slip_has_its_days_withholds_nothing_and_is_not_sought_for_a_read_of_amounts()
    {
        await using var loaded = await Loaded.OfAsync(Mill.Tested().Change("prices", "", "price=8.21"));
        var warning = Assert.Single(await loaded.Market.ProblemsAsync());
        Assert.Equal((true, "2025-06-01", "2026-05-31"), (warning.Warning, warning.Start, warning.End));
        Assert.Empty(await loaded.Market.GapsAsync());
        var faults = await loaded.Market.Market.ListProblemsAsync(
            new ListRequest { WithoutWarnings = true },
            loaded.Market.Options
        );
        Assert.Empty(faults.Problems);
    }

    private static async Task<List<string>> ChecksThatWarnAsync(Loaded loaded)
    {
        var problems = await loaded.Market.ProblemsAsync();
        return [.. problems.Select(problem => problem.Check).Where(check => check != "").Distinct()];
    }

    private static List<Fact> CleanFacts(int seed)
    {
        var market = Generated.Market(seed, resources: 16, finePoints: true);
        var year = Generated.YearOf(seed);
        var tested = market.Tables["rating_tests"][1].Split(',')[0];
        market.Tables["test_waivers"] = ["resource,delivery_year,season", $"{tested},{year},summer"];
        market.Tables["posted_totals"] = ["date,charge,amount,rto_ucap_mw", $"{year.FirstDay:O},deficiency,900,135000"];
        return Generated.Facts(market.WriteTo);
    }

    private static Fact Withdrawn(Fact fact) => new(fact) { Withdrawn = true };

    private static bool IsListed(MadeSlip slip) =>
        Manual.Any(line =>
            line.StartsWith($"| {slip.Kind} |", StringComparison.Ordinal) && line.Contains($"`{slip.Place}`")
        );

    /// <summary>Each party's total, and what the user is told: every problem and gap.</summary>
    private sealed record State(Dictionary<string, decimal> Bills, HashSet<string> Told)
    {
        public static async Task<State> OfAsync(MarketClient market)
        {
            var problems = await market.ProblemsAsync();
            var settlement = await Settlement.FetchAsync(market, problems);
            var charges = settlement.Charges.Select(line =>
                (Party: line.Seller, Amount: line.Amount.ToDecimal() * Spans.Between(line.Start, line.End).Length)
            );
            var credits = settlement.Credits.SelectMany(
                day => day.Credits,
                (_, credit) => (Party: credit.Lse, Amount: credit.Amount.ToDecimal())
            );
            return new State(
                charges
                    .Concat(credits)
                    .GroupBy(line => line.Party)
                    .ToDictionary(party => party.Key, party => party.Sum(line => line.Amount)),
                [
                    .. problems.Select(problem => Keys.Of(problem.Table, problem.Key, problem.Column, problem.Check)),
                    .. settlement.Gaps.Select(gap => gap.Cause()),
                ]
            );
        }

        public bool MovesABillOf(State clean) =>
            Bills
                .Keys.Union(clean.Bills.Keys)
                .Any(party =>
                    Math.Abs(Bills.GetValueOrDefault(party) - clean.Bills.GetValueOrDefault(party))
                    > clean.Bills.GetValueOrDefault(party) / 10
                );
    }
}
