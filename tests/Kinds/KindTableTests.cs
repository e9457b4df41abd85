using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Kinds;

/// <summary>Each test runs for every row of the table of kinds, so a new kind that some part of the product misses fails here.</summary>
public class KindTableTests
{
    private static readonly DeliveryYear Year = new(2026);

    public static TheoryData<string> Billed => [.. LineKinds.Billed.Select(kind => kind.Name)];

    public static TheoryData<string> ByTheDay =>
        [.. LineKinds.All.Except(LineKinds.InInstalments).Select(kind => kind.Name)];

    public static TheoryData<string> MarketLines => [.. LineKinds.MarketLines.Select(kind => kind.Name)];

    public static TheoryData<string> All => [.. LineKinds.All.Select(kind => kind.Name)];

    /// <summary>Every week and month that can carry a day of a year.</summary>
    private static List<BillingPeriod> PeriodsAround(DeliveryYear year) =>
        [
            .. from calendarYear in Enumerable.Range(year.StartYear, 3)
            from name in Enumerable
                .Range(1, 53)
                .Select(week => $"W{week:D2}")
                .Concat(Enumerable.Range(1, 12).Select(month => $"{month:D2}"))
            let period = BillingPeriod.Parse($"{calendarYear}-{name}")
            where period is not null
            select period,
        ];

    [Fact]
    public void Every_charge_that_a_rule_can_name_has_one_row() =>
        Assert.Equal(
            Enum.GetValues<Charge>().Select(Terms.Name).Order(StringComparer.Ordinal),
            LineKinds.Billed.Concat(LineKinds.MarketLines).Select(kind => kind.Name).Order(StringComparer.Ordinal)
        );

    [Theory]
    [MemberData(nameof(All))]
    public void A_kind_names_a_party_at_one_end_and_cites_each_step(string name)
    {
        var kind = LineKinds.Named(name);
        Assert.Single(new[] { kind.PaidBy, kind.PaidTo }, side => side is Side.Seller or Side.Lse or Side.Party);
        Assert.Equal(kind.IsSharedByLses || kind.CreditedAs is not null, kind.SharingCitation != "");
        Assert.Single(LineKinds.All, other => other.Label == kind.Label);
        Assert.Contains(
            $"`{name}`",
            File.ReadAllText(Repo.File("docs", "rules.md")) + File.ReadAllText(Repo.File("docs", "whole-bill.md"))
        );
    }

    [Theory]
    [MemberData(nameof(ByTheDay))]
    public void Each_day_of_a_kind_is_on_exactly_one_bill(string name)
    {
        var periods = PeriodsAround(Year);
        Assert.All(Year.Days.EachDay(), day =>
            Assert.Single(periods, period => period.Bills(LineKinds.Named(name), day))
        );
    }

    [Theory]
    [MemberData(nameof(Billed))]
    public async Task A_kind_is_billed_shared_explained_compared_and_listed(string name)
    {
        var kind = LineKinds.Named(name);
        var (loaded, line) = await CaseWithAsync(name);
        await using var _ = loaded;
        var market = loaded.Market;
        var listed = (await market.Market.ListKindsAsync(new ListKindsRequest(), market.Options)).Kinds;
        Assert.Equal(kind.Label, listed.Single(row => row.Name == name).Label);

        var explanation = await loaded.ExplainAsync(line, line.Start);
        Assert.Equal((line.Amount, kind.Citation), (explanation.Steps[0].Value, explanation.Steps[0].Section));

        var period = PeriodsAround(DeliveryYear.Of(line.Start.ToDate()))
            .Single(period => period.Bills(kind, line.Start.ToDate()));
        await market.CloseAsync(period.Name, withGaps: true);
        var parts = (await market.StatementsAsync())
            .SelectMany(
                one => one.Charges.Where(part => part.Charge == name),
                (one, part) => (one.Role, one.Party, Part: part)
            )
            .ToList();
        var byRole = parts.ToLookup(one => one.Role, one => decimal.Parse(one.Part.Total));
        Assert.Equal(kind.Sign, Math.Sign(byRole["seller"].Sum()));
        Assert.Equal(kind.IsSharedByLses ? byRole["seller"].Sum() : 0, byRole["lse"].Sum());
        Assert.All(parts, one => Assert.Equal(kind.DirectionFor(one.Role.To<PartyRole>())?.Name(), one.Part.Direction));
        foreach (var lse in parts.Where(one => one.Role == "lse").Take(1))
        {
            var credit = await loaded.Insight.ExplainCreditAsync(
                new ExplainCreditRequest
                {
                    Date = line.Start,
                    Charge = name,
                    Lse = lse.Party,
                },
                market.Options
            );
            Assert.Equal(kind.SharingCitation, credit.Steps[0].Section);
        }

        // Against a market without prices, every line differs, and is withheld there.
        var facts = Generated
            .Facts(CopyOf(CaseOf(name)))
            .Where(fact => fact.Prices is null && fact.ZonalPrices is null && fact.LdaParameters is null);
        await market.Beside("unpriced").SubmitAsync(facts);
        var comparison = await loaded.Insight.CompareMarketsAsync(
            new CompareMarketsRequest { Against = "unpriced" },
            market.Options
        );
        Assert.Contains(comparison.Lines, differing => differing.Charge == name && differing.WithheldBefore);
        Assert.Equal(
            kind.IsSharedByLses,
            comparison.Parties.Any(party => party is { Role: "lse", Partial: true } && party.Charge == name)
        );
    }

    [Theory]
    [MemberData(nameof(MarketLines))]
    public async Task A_market_line_is_billed_explained_and_compared(string name)
    {
        var kind = LineKinds.Named(name);
        await using var loaded = await Loaded.OfAsync(CaseOf(name));
        var market = loaded.Market;
        var lines = (await loaded.MarketLinesAsync(new ListRequest { Charge = name })).Lines;
        foreach (var each in lines)
        {
            var explanation = await loaded.ExplainAsync(each, each.End);
            Assert.Equal(decimal.Parse(each.Amount), Arithmetic.Check(explanation));
            Assert.Equal(kind.Citation, explanation.Steps[0].Section);
        }

        // A statement has the party's lines of the period, with the signs of its role.
        var line = lines[0];
        var period = PeriodsAround(DeliveryYear.Of(line.Days.Start)).Single(one => one.Bills(kind, line.Days.Start));
        Assert.Equal(ClosePeriodResponse.Closed, (await market.CloseAsync(period.Name)).Status);
        var statement = (await market.StatementsAsync()).Single(one =>
            one.Role == line.Role && one.Party == line.Party
        );
        var own = lines.Where(each => each.Party == line.Party).ToList();
        var sign = line.Role == "seller" ? 1 : -1;
        var owed = own.Sum(each => decimal.Parse(each.Amount) * (period.DaysCarried(name, each.Days)?.Length ?? 0));
        Assert.Equal(sign * owed, decimal.Parse(statement.Charges.Single(part => part.Charge == name).Total));
        Assert.Equal(line.Amount, (await loaded.ExplainAsync(line, line.Start, statement.Number)).Steps[0].Value);

        // Against a market that has nothing of the kind, all of it is the difference.
        await market.Beside("bare").SubmitAsync([new Fact { Holidays = new HolidayFact { Date = "2025-07-04" } }]);
        var comparison = await loaded.Insight.CompareMarketsAsync(
            new CompareMarketsRequest { Against = "bare" },
            market.Options
        );
        var differing = comparison.Parties.Single(party => party.Party == line.Party && party.Charge == name);
        Assert.Equal(sign * own.Sum(each => each.Total.Dollars), decimal.Parse(differing.Difference));
    }

    private static Action<string> CopyOf(string folder) =>
        copy =>
            Directory
                .GetFiles(folder, "*.csv")
                .ToList()
                .ForEach(file => File.Copy(file, Path.Combine(copy, Path.GetFileName(file))));

    private static string CaseOf(string kind)
    {
        var cases = Directory.GetDirectories(Repo.File("tests", "Cases")).Order(StringComparer.Ordinal);
        var found = cases.FirstOrDefault(folder =>
            Directory
                .GetFiles(Path.Combine(folder, "expected"))
                .Any(file =>
                    Path.GetFileName(file) is "charges.csv" or "charge_totals.csv" or "market_lines.csv"
                    && File.ReadAllText(file).Contains($",{kind},")
                )
        );
        Assert.True(found is not null, $"No worked case in tests/Cases has a line of {kind}.");
        return found;
    }

    private static async Task<(Loaded Loaded, ChargeLine Line)> CaseWithAsync(string kind)
    {
        var loaded = await Loaded.OfAsync(CaseOf(kind));
        return (
            loaded,
            (await loaded.SettlementAsync()).Charges.First(line => line.Charge == kind && line.Amount != "0.00")
        );
    }
}
