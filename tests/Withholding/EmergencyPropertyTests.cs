using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Emergencies;
using Capsettle.Tests.Insight;

namespace Capsettle.Tests.Withholding;

/// <summary>Takes one fact at a time out of a seeded storm. Where that opens a gap, every amount is the same or is marked.</summary>
public class EmergencyPropertyTests
{
    private const int WholeList = 50_000;

    [Fact]
    public async Task Without_a_fact_every_amount_of_an_emergency_is_the_same_or_marked()
    {
        var facts = new SeededStorm(seed: 2).Facts.ToList();
        var sellers = facts
            .Select(fact => fact.Capacity?.Seller)
            .OfType<string>()
            .Distinct()
            .Take(3)
            .Append("IMP")
            .ToList();
        await using var loaded = await Loaded.OfAsync(facts);
        var full = await AskAsync();
        var random = new Random(2);
        var needed = facts.Where(fact =>
            FactTableOf(fact) is "performance" or "capacity" or "resources" or "lda_parameters" or "class_ratings"
        );
        var differences = 0;
        foreach (var fact in needed.GroupBy(FactTableOf).SelectMany(table => table.OrderBy(_ => random.Next()).Take(2)))
        {
            await loaded.SubmitAsync(new Fact(fact) { Withdrawn = true });
            if ((await loaded.Market.GapsAsync()).Count > 0)
            {
                var answers = (await AskAsync()).Zip(full).ToList();
                Assert.Empty(answers.SelectMany(pair => pair.First.SilentDifferences(pair.Second)));
                differences += answers.Sum(pair => pair.First.Differences(pair.Second));
            }

            await loaded.SubmitAsync(fact);
        }

        Assert.NotEqual(0, differences);

        async Task<List<Answer>> AskAsync()
        {
            var answers = new List<Answer>();
            foreach (var own in sellers.Select(seller => new ListRequest { Seller = seller, PageSize = WholeList }))
            {
                answers.Add(await BillAsync(loaded.Market, own));
                answers.Add(await LinesAsync(loaded.Market, own));
                answers.Add(await TotalsAsync(loaded.Market, own));
            }

            return answers;
        }
    }

    internal static async Task<Answer> BillAsync(MarketClient market, ListRequest filter)
    {
        var bill = await market.Allocation.ListBillAsync(filter, market.Options);
        var answer = new Answer("bill", bill.Wholeness);
        foreach (var row in bill.Rows)
        {
            var isShare = row.Role == "lse" && Capsettle.Market.LineKinds.Find(row.Line) is null;
            answer.Add($"{row.Month} {row.Line}", row.Amount, isShare ? row.Line.Replace("_credit", "") : row.Line);
        }

        return answer;
    }

    private static string FactTableOf(Fact fact) => FactTable.Of(fact).Name;

    private static async Task<Answer> LinesAsync(MarketClient market, ListRequest filter)
    {
        var listed = await market.Allocation.ListPerformanceLinesAsync(filter, market.Options);
        var answer = new Answer("lines", listed.Wholeness);
        foreach (var line in listed.Lines)
        {
            AddMoney(answer, line.Time, line.Resource, line.Amount, line.Credit);
        }

        return answer;
    }

    private static async Task<Answer> TotalsAsync(MarketClient market, ListRequest filter)
    {
        var listed = await market.Allocation.ListPerformanceTotalsAsync(filter, market.Options);
        var answer = new Answer("totals", listed.Wholeness);
        foreach (var total in listed.Totals)
        {
            AddMoney(answer, total.Date, total.Resource, total.Amount, total.Credit);
        }

        return answer;
    }

    /// <summary>An amount of zero says no more than an absent one.</summary>
    private static void AddMoney(Answer answer, string when, string resource, string amount, string credit)
    {
        foreach (var (kind, dollars) in new[] { ("non_performance", amount), ("bonus_performance", credit) })
        {
            if (dollars != "0.00")
            {
                answer.Add($"{when} {resource} {kind}", dollars, kind, when[..10], resource);
            }
        }
    }
}
