using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

/// <summary>The example, served by a build with two more kinds of line. Only the table, a rule and the list of rules differ.</summary>
public sealed class MadeUpKinds() : Server("seller:NORTHGEN", "seller:PRAIRIE", "lse:CITYLIGHT")
{
    private const string Rows = """
        new()
        {
            Name = Charge.ShortagePayment.Name(),
            Label = "Payment for a shortage",
            Citation = "Made-up Tariff 1",
            Billed = BillingCycle.Monthly,
            PaidBy = Side.LsesByObligation,
            PaidTo = Side.Seller,
            SharingCitation = "Made-up Tariff 2",
        },
        new()
        {
            Name = Charge.MarketBonus.Name(),
            Label = "Bonus from the market",
            Citation = "Made-up Tariff 3",
            Billed = BillingCycle.Monthly,
            PaidBy = Side.Market,
            PaidTo = Side.Seller,
        },
        """;

    private const string Rule = """
        using Capsettle.Contracts;
        using Capsettle.Market;

        namespace Capsettle.Charges.Rules;

        public static class ShortagePayments
        {
            private static readonly Recipe Payment = new(Charge.ShortagePayment, MwFrom.Shortage, RateFrom.WeightedPrice);
            private static readonly Recipe Bonus = new(Charge.MarketBonus, MwFrom.Shortage, RateFrom.DailyDeficiencyRate);

            public static void AddTo(GrossCharges bill)
            {
                foreach (var holding in bill.Holdings.Where(holding => holding.Undecided || holding.CommitmentMw.Exceeds(0)))
                {
                    var days = holding.Days.Span;
                    var price = holding.Undecided ? null : bill.Pricing.WeightedPrice(holding.InForce, days);
                    var factor = bill.Position.Factor.Final;
                    decimal? shortage = holding.IsKnown && factor is not null ? holding.ShortageMw(factor) : null;
                    bill.Add(days, Payment, shortage, price);
                    bill.Add(days, Bonus, shortage, price is null ? null : Rates.DailyDeficiencyRate(price.Value));
                }
            }
        }
        """;

    private readonly ChangedBuild build = new();

    protected override string Programs => build.Programs;

    public override async ValueTask InitializeAsync()
    {
        const string EndOfEnum = "}\n\n/// <summary>\n/// The one table";
        const string StartOfTable = "LineKind[] Table =\n    [";
        await build
            .Replace("market/LineKinds.cs", EndOfEnum, $"ShortagePayment, MarketBonus,\n{EndOfEnum}")
            .Replace("market/LineKinds.cs", StartOfTable, StartOfTable + Rows)
            .Add("services/charges/Rules/ShortagePayments.cs", Rule)
            .Replace(
                "services/charges/Rules/GrossCharges.cs",
                "Deficiencies.AddTo,",
                "Deficiencies.AddTo, ShortagePayments.AddTo,"
            )
            .BuildAsync();
        await base.InitializeAsync();
        await CloseAsync("live", "2026-07");
        await CloseAsync("live", "2026-W28");
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        build.Dispose();
    }
}
