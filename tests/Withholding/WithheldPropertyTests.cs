using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Gateway.Api;
using Capsettle.Market;
using Capsettle.Tests.Access;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Google.Protobuf.Reflection;

namespace Capsettle.Tests.Withholding;

/// <summary>
/// Takes one fact at a time out of a seeded market. Where that opens a gap, every amount that any party is shown either
/// equals the full case's or is marked as not whole, and a party that the fact cannot reach is not warned.
/// </summary>
public class WithheldPropertyTests
{
    private const string FrrLse = "FRR-ONLY";

    /// <summary>CAPSETTLE_WITHHELD_SEEDS=40 tries more. The four that always run cover both eras.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("CAPSETTLE_WITHHELD_SEEDS") ?? "4"))];

    [Fact]
    public void Every_route_that_answers_with_money_says_whether_it_is_whole_and_is_asked()
    {
        string[] moneyFields = ["amount", "total", "difference", "saving", "settled"];
        var withMoney = FrontDoor
            .Services.SelectMany(service => service.Methods)
            .Where(method =>
                Within(method.OutputType)
                    .Any(message => message.Fields.InDeclarationOrder().Any(field => moneyFields.Contains(field.Name)))
            )
            .ToList();

        // A fact's amount is an input. Verdicts and accreditations share the type of a charge's explanation.
        withMoney.RemoveAll(method => method.Name is "ListFacts" or "ExplainVerdict" or "ExplainAccreditation");

        // A study of risk bills nobody, and is refused where a gap hides any of its inputs.
        withMoney.RemoveAll(method => method.Name == "GetStudyReport");
        Assert.Equal(PartyAnswers.Methods, withMoney.Select(method => method.Name).Order(StringComparer.Ordinal));
        Assert.All(withMoney, method => Assert.Contains(Wholeness.Descriptor, Within(method.OutputType)));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Without_a_fact_every_amount_is_the_same_or_marked(int seed)
    {
        var cancel = TestContext.Current.CancellationToken;
        var year = Generated.YearOf(seed);
        var facts = Generated.Facts(Generated.Market(seed, resources: 16, finePoints: seed % 3 == 0).WriteTo);
        facts.Add(
            new()
            {
                Revision = 1,
                Obligations = new()
                {
                    Lse = FrrLse,
                    Zone = "PECO",
                    Start = $"{year.FirstDay:O}",
                    End = $"{year.LastDay:O}",
                    UcapMw = "5",
                    Frr = true,
                },
            }
        );
        var posted = new PostedTotalFact
        {
            Date = $"{year.StartYear}-07-01",
            Charge = "deficiency",
            Amount = "100000",
            RtoUcapMw = "900000",
        };
        facts.Add(new Fact { Revision = 1, PostedTotals = posted });
        await using var services = await Embedded.StartAsync(cancel);
        await using var provider = await MockProvider.StartAsync();
        await using var gateway = await new Guarded(services.Peers, url =>
            Guarded.Everything(url, provider)
        ).StartAsync();
        var market = services.Client(cancel);
        string[] periods = [$"{year.StartYear}-W30", $"{year.StartYear + 1}-06", $"{year.StartYear + 1}-08"];
        await StoreAsync(market, facts, periods);
        await StoreAsync(market.Beside("full"), facts, periods);
        Assert.Empty(await market.GapsAsync());

        var positions = await market.AllAsync(market.Commitments.ListPositionsAsync, reply =>
            (reply.Positions, reply.NextPageToken)
        );
        var sellers = positions.Select(row => row.Seller).Distinct().Select(name => PartyOf(PartyRole.Seller, name));
        var lses = facts
            .Select(fact => fact.Obligations?.Lse)
            .OfType<string>()
            .Distinct()
            .TakeLast(3)
            .Select(name => PartyOf(PartyRole.Lse, name));
        var full = new Dictionary<PartyAnswers, List<Answer>>();
        foreach (var party in sellers.Concat(lses))
        {
            full[party] = await party.AskAsync(periods, withAdvice: true);
            Assert.DoesNotContain(full[party], answer => answer.Warns);
        }

        var random = new Random(seed);
        var reach = new Reach(
            facts,
            positions,
            await market.AllAsync(market.Charges.ListChargesAsync, reply => (reply.Lines, reply.NextPageToken))
        );
        var differences = 0;
        var spared = 0;
        foreach (var table in facts.GroupBy(fact => fact.RowCase))
        {
            var removed = await OpenGapAsync(market, [.. table.OrderBy(_ => random.Next()).Take(4)]);
            if (removed is null)
            {
                continue;
            }

            await AssertPendingBillsAreMarkedAsync(market, periods);
            await StoreAsync(market, [], periods);
            await AssertComparisonIsMarkedAsync(market, removed);
            foreach (var (party, before) in full)
            {
                var after = await party.AskAsync(periods, withAdvice: true);
                var silent = after
                    .Zip(before)
                    .SelectMany(pair => pair.First.SilentDifferences(pair.Second))
                    .Take(3)
                    .ToList();
                Assert.True(
                    silent.Count == 0,
                    $"Without {removed}, {party.Name} is misled:\n{string.Join('\n', silent)}"
                );
                differences += after.Zip(before).Sum(pair => pair.First.Differences(pair.Second));
                if (party.Name == FrrLse || (party.Role == PartyRole.Seller && !reach.Touches(removed, party.Name)))
                {
                    await AssertNotWarnedAsync(party, after, removed);
                    spared++;
                }
            }

            await StoreAsync(market, [removed], periods);
        }

        Assert.True(differences > 0 && spared > 0, "The seed tried only one half of the property.");

        PartyAnswers PartyOf(PartyRole role, string name) =>
            new(
                new MarketClient(gateway.Calls(provider.Token(name, [$"{role.Name()}:{name}"])), Markets.Live, cancel),
                role,
                name,
                year
            );
    }

    private static HashSet<MessageDescriptor> Within(MessageDescriptor message, HashSet<MessageDescriptor> seen = null)
    {
        seen ??= [];
        if (seen.Add(message))
        {
            message
                .Fields.InDeclarationOrder()
                .Where(field => field.FieldType == FieldType.Message)
                .ToList()
                .ForEach(field => Within(field.MessageType, seen));
        }

        return seen;
    }

    private static async Task StoreAsync(MarketClient market, IEnumerable<Fact> facts, params string[] periodsToClose)
    {
        Assert.All(await market.SubmitAsync(facts.Select(fact => new Fact(fact) { Revision = 0 })), outcome =>
            Assert.Empty(outcome.Faults)
        );
        await market.CatchUpAsync();
        foreach (var period in periodsToClose)
        {
            await market.CloseAsync(period, withGaps: true);
        }
    }

    /// <summary>Withdraws the first of the facts whose absence opens a gap.</summary>
    private static async Task<Fact> OpenGapAsync(MarketClient market, List<Fact> candidates)
    {
        foreach (var fact in candidates)
        {
            await StoreAsync(market, [new Fact(fact) { Withdrawn = true }]);
            if ((await market.GapsAsync()).Count > 0)
            {
                return fact;
            }

            await StoreAsync(market, [fact]);
        }

        return null;
    }

    /// <summary>The full case has been billed, so whatever a close would now bill comes of the gap.</summary>
    private static async Task AssertPendingBillsAreMarkedAsync(MarketClient market, string[] periods)
    {
        var bills = (await market.Allocation.ListOutOfDateAsync(new MarketRequest(), market.Options)).Periods.ToList();
        var status = await market.Market.GetStatusAsync(new MarketRequest(), market.Options);
        Assert.Equal(bills.Select(bill => bill.Wholeness.State), status.OutOfDate.Select(bill => bill.Wholeness.State));
        bills.Add(
            (
                await market.Allocation.PreviewCloseAsync(
                    new PreviewCloseRequest { Period = periods[0] },
                    market.Options
                )
            ).Bill
        );
        Assert.All(bills.SelectMany(bill => bill.Statements), statement =>
            Assert.True(statement.Partial, $"{statement}")
        );
    }

    private static async Task AssertComparisonIsMarkedAsync(MarketClient market, Fact removed)
    {
        var comparison = await market.Insight.CompareMarketsAsync(
            new CompareMarketsRequest { Against = "full" },
            market.Options
        );
        Assert.All(comparison.Parties, party => Assert.True(party.Partial, $"Without {removed}: {party}"));
        Assert.All(comparison.Lines.Where(line => line.After is null), line =>
            Assert.True(line.WithheldAfter, $"Without {removed}: {line}")
        );

        var corrected = (await market.StatementsAsync()).LastOrDefault(one =>
            one is { Version: > 1, Wholeness.IsWhole: false }
        );
        if (corrected is not null)
        {
            var versions = await market.Insight.CompareStatementsAsync(
                new CompareStatementsRequest { Statement = corrected.Number },
                market.Options
            );
            Assert.False(versions.Wholeness.IsWhole);
        }
    }

    private static async Task AssertNotWarnedAsync(PartyAnswers party, List<Answer> answers, Fact removed)
    {
        var warned = answers.Where(answer => answer.Warns).Select(answer => answer.Route).ToList();
        var gaps = await party.Market.GapsAsync();
        Assert.True(
            warned.Count + gaps.Count == 0,
            $"Without {removed}, {party.Name} is warned: {string.Join(", ", warned)} {gaps.FirstOrDefault()}"
        );
    }
}
