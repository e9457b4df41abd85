using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Insight;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

/// <summary>S1 owes S2 $29,200 for December, which March, April and May bill.</summary>
public class InstalmentTests
{
    [Theory]
    [InlineData("2025-06", "2025-09 2025-10 2025-11 2025-12 2026-01 2026-02 2026-03 2026-04 2026-05")]
    [InlineData("2026-01", "2026-04 2026-05")]
    [InlineData("2026-02", "2026-05")]
    [InlineData("2026-03", "2026-06")]
    [InlineData("2026-05", "2026-08")]
    public void A_month_is_billed_from_the_third_after_it_through_May(string name, string bills)
    {
        var month = BillMonth.Parse(name);
        Assert.Equal(bills, string.Join(' ', Instalments.BillsFor(month)));

        var twoYears = new DateSpan(new DateOnly(2025, 6, 1), new DateOnly(2027, 5, 31));
        var carrying = BillMonth.In(twoYears).Where(bill => Instalments.DaysCarriedBy(bill).Contains(month.FirstDay));
        Assert.Equal(bills, string.Join(' ', carrying));
    }

    [Fact]
    public async Task Monthly_statements_carry_the_instalments_with_spare_cents_first()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        await CloseAsync(loaded, "2025-W52", "2025-12", "2026-02", "2026-03", "2026-04", "2026-05", "2026-06");

        Assert.Equal(["2026-03 9733.34", "2026-04 9733.33", "2026-05 9733.33"], await BilledAsync(loaded, "S1"));
        Assert.Equal(["2026-03 -9733.34", "2026-04 -9733.33", "2026-05 -9733.33"], await BilledAsync(loaded, "S2"));
        var credit = (await loaded.Market.StatementsAsync()).First(one => one.Party == "S2").Charges.Single();
        Assert.Equal("bonus_performance receives -9733.34", $"{credit.Charge} {credit.Direction} {credit.Total}");
    }

    [Fact]
    public async Task A_late_reading_bills_its_difference_over_the_instalments_still_to_come()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        await CloseAsync(loaded, "2026-03");

        // The second ratio is now 0.7, and G1 is 50 MW short in it: the month is 14,600 + 18,250 = $32,850.
        await loaded.SubmitAsync(Reading("G1", Second, "20"));
        Assert.Empty(await OutOfDateAsync(loaded));
        Assert.Equal(ClosePeriodResponse.Unchanged, (await loaded.Market.CloseAsync("2026-03")).Status);
        await CloseAsync(loaded, "2026-04", "2026-05");

        Assert.Equal(["2026-03 9733.34", "2026-04 11558.33", "2026-05 11558.33"], await BilledAsync(loaded, "S1"));
    }

    [Fact]
    public async Task Once_every_month_is_closed_the_last_one_bills_the_difference()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        await CloseAsync(loaded, "2026-05", "2026-03", "2026-04");
        Assert.Empty(await OutOfDateAsync(loaded));

        await loaded.SubmitAsync(Reading("G1", Second, "20"));
        Assert.Equal(["2026-05"], await OutOfDateAsync(loaded));
        await CloseAsync(loaded, "2026-05");

        Assert.Equal("2026-05 3650.00", (await BilledAsync(loaded, "S1"))[^1]);
        Assert.Equal(
            ["seller S1 32850.00", "seller S2 -32850.00"],
            Ledgers.Billed(await loaded.Market.StatementsAsync())
        );
    }

    [Fact]
    public async Task An_emergency_that_is_withdrawn_gives_back_what_was_billed()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        await CloseAsync(loaded, "2026-03");

        var emergency = new EmergencyFact { Area = "RTO", Start = First };
        await loaded.SubmitAsync(new Fact { Withdrawn = true, Emergencies = emergency });
        await CloseAsync(loaded, "2026-04", "2026-05");

        Assert.Equal(["2026-03 9733.34", "2026-04 -4866.67", "2026-05 -4866.67"], await BilledAsync(loaded, "S1"));
    }

    [Fact]
    public async Task A_reading_that_goes_missing_holds_up_only_its_bills_and_gives_nothing_back()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        await CloseAsync(loaded, "2026-03");

        await loaded.SubmitAsync(new Fact(Reading("G1", Second, "")) { Withdrawn = true });
        await CloseAsync(loaded, "2025-W52", "2026-02", "2026-06");
        Assert.Equal(ClosePeriodResponse.HasGaps, (await loaded.Market.CloseAsync("2026-04")).Status);
        await loaded.Market.CloseAsync("2026-04", withGaps: true);

        var april = (await loaded.Market.StatementsAsync()).Single(one => one is { Period: "2026-04", Party: "S1" });
        Assert.Equal("9733.33", april.Difference);
        Assert.True(april.Instalments.Single().CarriedOver);
        Assert.False(april.Wholeness.IsWhole);
    }

    [Fact]
    public async Task A_month_that_is_closed_over_a_gap_bills_what_is_known_and_later_months_the_rest()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong().Drop("performance", $"start={Second}"));
        await loaded.Market.CloseAsync("2026-03", withGaps: true);

        await loaded.SubmitAsync(Reading("G1", Second, "40"));
        await CloseAsync(loaded, "2026-04", "2026-05");

        // March bills a third of the first interval's $14,600.
        Assert.Equal(["2026-03 4866.67", "2026-04 12166.67", "2026-05 12166.66"], await BilledAsync(loaded, "S1"));
    }

    [Fact]
    public async Task A_stray_reading_holds_up_the_instalments_only_if_it_falls_in_an_emergency()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        await loaded.SubmitAsync(Reading("G7", "2025-12-22T18:00", "50"));
        await CloseAsync(loaded, "2026-03");

        await loaded.SubmitAsync(Reading("G7", First, "50"));
        Assert.Equal(ClosePeriodResponse.HasGaps, (await loaded.Market.CloseAsync("2026-04")).Status);
    }

    [Fact]
    public async Task A_stray_commitment_puts_the_ratio_in_doubt_and_so_every_partys_instalments()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong().Owner("G7", "S3", 50, 50));

        var refused = await loaded.Market.CloseAsync("2026-03");

        var s2 = new WithheldFilter(PartyRole.Seller, "S2") { Kinds = [LineKinds.BonusPerformance] };
        Assert.Contains(refused.Gaps, s2.IsTouchedBy);
    }

    private static async Task CloseAsync(Loaded loaded, params string[] periods)
    {
        foreach (var period in periods)
        {
            Assert.Equal(ClosePeriodResponse.Closed, (await loaded.Market.CloseAsync(period)).Status);
        }
    }

    private static async Task<string[]> BilledAsync(Loaded loaded, string party) =>
        [
            .. (await loaded.Market.StatementsAsync())
                .Where(statement => statement.Party == party)
                .Select(statement => $"{statement.Period} {statement.Difference}"),
        ];

    private static async Task<IEnumerable<string>> OutOfDateAsync(Loaded loaded)
    {
        var found = await loaded.Market.Allocation.ListOutOfDateAsync(new MarketRequest(), loaded.Market.Options);
        return found.Periods.Select(bill => bill.Period);
    }
}
