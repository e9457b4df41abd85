using Capsettle.Cli.Generating;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Storage;

/// <summary>Which books happen to be in memory changes nothing. The seed in a test's name replays it.</summary>
public class AnyOrderTests
{
    private const int FirstYear = 2024;
    private const int Years = 5;
    private const int Batches = 24;

    /// <summary>CAPSETTLE_ORDER_SEEDS=100 tries more.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("CAPSETTLE_ORDER_SEEDS") ?? "2"))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Any_order_of_loading_evicting_and_restarting_ends_as_one_fresh_run_does(int seed)
    {
        var random = new Random(seed);
        var facts = FinalFacts(seed, random);
        var events = Turbulent(facts, random);
        await using var stored = await StoredServices.StartAsync();
        foreach (var batch in events.Chunk((events.Length / Batches) + 1))
        {
            var outcomes = await stored.Market.SubmitAsync(batch.Select(fact => fact.Clone()));
            Assert.All(outcomes, outcome => Assert.Empty(outcome.Faults));
            await DisturbAsync(stored, random);
        }

        await using var fresh = await Loaded.OfAsync(facts);
        var expected = await Generated.FilesOf(fresh.Market);
        Assert.Contains($"{FirstYear + Years}-05-31", expected["credits.csv"]);
        Generated.AssertSameFiles(expected, await Generated.FilesOf(stored.Market));
        Assert.Equal(await fresh.Market.ProblemsAsync(), await stored.Market.ProblemsAsync());
        Assert.All(stored.Nodes, node => Assert.InRange(node.LoadedYears(Markets.Live).Distinct().Count(), 0, 3));

        // Every revision is still known, though no book holds it.
        await stored.RestartAsync();
        Assert.All(await stored.Market.SubmitAsync(events), outcome =>
            Assert.Equal(Outcome.AlreadyHad, outcome.Status)
        );
        Assert.Equal(await fresh.Market.GapsAsync(), await stored.Market.GapsAsync());
    }

    private static async Task DisturbAsync(StoredServices stored, Random random)
    {
        var market = stored.Market;
        var year = new DeliveryYear(FirstYear + random.Next(Years));
        var ofYear = new ListRequest { Start = year.FirstDay.ToText(), End = year.LastDay.ToText() };
        switch (random.Next(6))
        {
            case 0:
                await stored.RestartAsync();
                break;
            case 1 when random.Next(2) == 0:
                stored.Nodes[0].BookBudget.Bytes = 0;
                break;
            case 1:
                await stored.IdleAsync();
                break;
            case 2:
                await market.Allocation.GetCreditTotalsAsync(ofYear, market.Options);
                break;
            case 3:
                await market.Market.ListProblemsAsync(ofYear, market.Options);
                break;
            case 4:
                await market.CatchUpAsync();
                await market.GapsAsync();
                break;
            default:
                await market.Commitments.ListPositionsAsync(ofYear, market.Options);
                break;
        }
    }

    /// <summary>Five years with daily obligations. Some rows are missing, and some run on into a later year.</summary>
    private static List<Fact> FinalFacts(int seed, Random random)
    {
        var market = new MarketGenerator(seed, new DeliveryYear(FirstYear), resources: 14, lses: 1, trouble: 35)
        {
            IsDaily = true,
        }.Generate();
        var facts = Generated.Facts(market.WithFinePoints().WriteTo);
        for (var year = 1; year < Years; year++)
        {
            market = market.NextYear();
            facts.AddRange(Generated.Facts(market.WriteTo));
        }

        facts = [.. facts.DistinctBy(KeyOf).Where(fact => IsKept(fact) || random.Next(60) > 0)];
        foreach (var row in facts.Select(fact => fact.Obligations).OfType<ObligationFact>())
        {
            row.Lse = random.Next(3) == 0 ? "OTHER" : row.Lse;
            row.End = random.Next(400) == 0 ? row.End.ToDate().AddDays(random.Next(500)).ToText() : row.End;
        }

        facts.ForEach(fact => fact.Revision = 3);
        return facts;

        static bool IsKept(Fact fact) =>
            fact.Resources is not null || fact.Prices is not null || fact.Years is not null;
    }

    /// <summary>Some facts first come in another year, or longer, or withdrawn. Some come twice, and all in any order.</summary>
    private static Fact[] Turbulent(List<Fact> facts, Random random)
    {
        var events = new List<Fact>(facts);
        foreach (var fact in facts.Where(fact => random.Next(fact.Obligations is null ? 3 : 40) == 0))
        {
            var moved = Moved(fact, years: random.Next(-1, 3));
            events.Add(new Fact(moved) { Revision = 1 });
            if (random.Next(2) == 0)
            {
                events.Add(new Fact(moved) { Revision = 2, Withdrawn = true });
            }

            events.AddRange(random.Next(4) == 0 ? [fact] : []);
        }

        Fact[] shuffled = [.. events];
        random.Shuffle(shuffled);
        return shuffled;
    }

    /// <summary>The fact under the same key, with each of its other dates some years on.</summary>
    private static Fact Moved(Fact fact, int years)
    {
        var moved = fact.Clone();
        var table = FactTable.Of(moved)!;
        var row = table.RowOf(moved);
        foreach (var column in table.Columns.Where(column => !column.Rule.Key && column.Get(row).Length > 0))
        {
            if (column.Rule.Holds == Holds.Date)
            {
                column.Set(row, column.Get(row).ToDate().AddYears(years).ToText());
            }
            else if (column.Rule.Holds == Holds.Year)
            {
                column.Set(row, $"{new DeliveryYear(DeliveryYear.Parse(column.Get(row)).StartYear + years)}");
            }
        }

        return table.Normalise(moved).Count == 0 ? moved : fact;
    }

    private static string KeyOf(Fact fact) => $"{fact.RowCase} {FactTable.Of(fact)!.KeyOf(fact)}";
}
