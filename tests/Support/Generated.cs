using Capsettle.Allocation.Rules;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Generating;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Tests.Support;

/// <summary>Seeded markets, and the same facts as a stream of events.</summary>
internal static class Generated
{
    /// <summary>The seed is in each test's name, so a failure says how to replay it.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    /// <summary>Seeds take turns through a leap year of the old era and both years of change.</summary>
    public static DeliveryYear YearOf(int seed) => new(2023 + (seed % 4));

    public static MarketGenerator Market(int seed, int resources = 40, bool finePoints = false)
    {
        var market = new MarketGenerator(seed, YearOf(seed), resources, lses: 7, trouble: 35).Generate();
        return finePoints ? market.WithFinePoints() : market;
    }

    public static async Task<Run> Settle(this MarketGenerator market, params string[] flags)
    {
        using var scratch = new Scratch();
        market.WriteTo(scratch.Path);
        var run = await Run.Settle(scratch.Path, flags);
        Assert.True(run.Status == 0, run.Errors + run.Output);
        return run;
    }

    public static List<Fact> Facts(Action<string> writeCase)
    {
        using var scratch = new Scratch();
        writeCase(scratch.Path);
        var findings = new Findings();
        var facts = Case.Read(new DiskPath(scratch.Path), ReadOptions.Default, findings).Facts.ToList();
        Assert.Empty(findings.Errors);
        facts.ForEach(fact => fact.Revision = 1);
        return facts;
    }

    /// <summary>
    /// Events that end at the same facts by a long way round: some first say something else or are withdrawn,
    /// some belong to another market and are withdrawn for good, some come twice, and all come in any order.
    /// </summary>
    public static Fact[] Turbulent(int seed, int resources = 40, bool finePoints = false)
    {
        var random = new Random(seed);
        var (facts, others) = (
            Facts(Market(seed, resources, finePoints).WriteTo),
            Facts(Market(seed + 4000, resources, finePoints).WriteTo)
        );
        var keys = facts.Select(KeyOf).ToHashSet();
        facts.ForEach(fact => fact.Revision = 3);
        others = others.FindAll(_ => random.Next(2) == 0);
        var withdrawals = others
            .Where(fact => !keys.Contains(KeyOf(fact)) || random.Next(4) == 0)
            .Select(fact => new Fact(fact) { Revision = 2, Withdrawn = true });
        Fact[] events =
        [
            .. facts,
            .. facts.Where(_ => random.Next(4) == 0).Select(fact => fact.Clone()),
            .. others,
            .. withdrawals,
        ];
        random.Shuffle(events);
        return events;

        static (Fact.RowOneofCase, string) KeyOf(Fact fact) => (fact.RowCase, FactTable.Of(fact)!.KeyOf(fact));
    }

    /// <summary>The first week of a calendar year in which none of these facts' requests starts.</summary>
    public static BillingPeriod WeekWithoutRequests(IEnumerable<Fact> facts, int year)
    {
        var starts = facts
            .Where(fact => fact.Replacements is not null)
            .Select(fact => DateOnly.Parse(fact.Replacements.Start))
            .ToList();
        return Enumerable
            .Range(1, 20)
            .Select(number => BillingPeriod.Parse($"{year}-W{number:D2}")!)
            .First(period => !starts.Exists(period.Days.Contains));
    }

    /// <summary>The files that settle would write for a market as it stands.</summary>
    public static async Task<Dictionary<string, string>> FilesOf(MarketClient market)
    {
        using var scratch = new Scratch();
        await market.CatchUpAsync();
        ResultFiles.WriteInto(scratch.Path, await Settlement.FetchAsync(market, await market.ProblemsAsync()));
        return Directory.GetFiles(scratch.Path).ToDictionary(file => Path.GetFileName(file), File.ReadAllText);
    }

    public static void AssertSameFiles(
        IReadOnlyDictionary<string, string> expected,
        IReadOnlyDictionary<string, string> actual
    )
    {
        Assert.Equal(expected.Keys.Order(), actual.Keys.Order());
        Assert.All(expected, file => Assert.Equal(file.Value, actual[file.Key]));
    }
}
