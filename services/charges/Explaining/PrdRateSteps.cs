using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Charges.Explaining;

/// <summary>The steps behind the prices of price responsive demand in one zone.</summary>
internal sealed class PrdRateSteps(ChargesBook book, Working working, DeliveryYear year, string zone)
{
    private const string Section = "Manual 18, 9.4.1";

    public ZonalPricing Pricing { get; } = new(year, book.ZonalTerms[year.ToString()], zone);

    public Term ZonalPrice() =>
        working.Ask(
            Services.Commitments,
            ("zonal_terms", year.ToString()),
            new Question
            {
                Topic = Question.ZonalPrice,
                Day = year.FirstDay.ToText(),
                Zone = zone,
            },
            "zonal price",
            Pricing.ZonalPrice
        );

    public Term Fpr() =>
        working.Ask(
            Services.Elcc,
            ("year_terms", year.ToString()),
            new Question { Topic = Question.Fpr, Day = year.FirstDay.ToText() },
            "FPR",
            book.Terms[year.ToString()]?.Fpr.Number
        );

    /// <param name="mwOf">Asks where a tranche's MW came from.</param>
    public Term PenaltyRate(string payer, IReadOnlyList<Tranche> inForce, Func<Tranche, Term> mwOf)
    {
        var price = inForce.All(tranche => tranche.Price is null) ? ZonalPrice() : Weighted(payer, inForce, mwOf);
        return working.Step(
            $"PRD penalty rate of {payer}",
            "rate",
            Pricing.PenaltyRate(inForce),
            Working.Rate,
            $"{price} + max({Rates.AdderShare} * {price}, {Rates.MinimumAdder})",
            Section
        );
    }

    private Term Weighted(string payer, IReadOnlyList<Tranche> inForce, Func<Tranche, Term> mwOf)
    {
        var values = inForce.Select(tranche =>
            Of($"{mwOf(tranche)} * {(tranche.Price is { } own ? Named("own price", own) : ZonalPrice())}")
        );
        return working.Step(
            $"Weighted zonal price, Z, of {payer}",
            "Z",
            Pricing.WeightedPrice(inForce),
            Working.Rate,
            $"({Sum(values)}) / ({Sum(inForce.Select(mwOf))})",
            Section
        );
    }
}
