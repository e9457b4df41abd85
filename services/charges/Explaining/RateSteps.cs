using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Charges.Explaining;

/// <summary>
/// The steps behind one payer's rate. <paramref name="mwOf"/> asks where a tranche's MW on a day came from.
/// </summary>
internal sealed class RateSteps(
    ChargesBook book,
    Working working,
    DeliveryYear year,
    bool clearedOnly,
    string payer,
    Func<Tranche, DateOnly, Term> mwOf
)
{
    private const string Section = "Attachment DD 7.1(b-1)";

    public Pricing Pricing { get; } =
        new(year, book.Prices[year.ToString()], clearedOnly, reportMissing: (_, _) => { });

    private string Option =>
        clearedOnly ? "The replacement_price option: only cleared MW count, where there are any." : "";

    public Term DailyDeficiency(Term price, decimal rate) =>
        working.Step(
            $"Daily Deficiency Rate, DDR, of {payer}",
            "DDR",
            rate,
            Working.Rate,
            $"{price} + max({Rates.AdderShare} * {price}, {Rates.MinimumAdder})",
            Section
        );

    public Term Frr(string zone, decimal rate) =>
        working.Step(
            $"FRR rate in {zone}",
            "FRR rate",
            rate,
            Working.Rate,
            $"{Rates.FrrMultiple} * {LdaPrice(zone)}",
            "Manual 18"
        );

    public Term TransmissionDelay(Term price, decimal netCone, decimal rate)
    {
        var cone = working.Ask(
            Services.Elcc,
            ("year_terms", year.ToString()),
            new Question { Topic = Question.NetCone, Day = year.FirstDay.ToText() },
            "Net CONE",
            netCone
        );
        return working.Step(
            $"Delay rate of {payer}",
            "rate",
            rate,
            Working.Rate,
            $"max({Rates.TransmissionDelayMultiple} * {price}, {cone})",
            "Manual 18, 9.1.4"
        );
    }

    public Term LdaPrice(string lda) => PriceOf(new Tranche { Lda = lda });

    public Term ClearingPrice(string lda, string auction) => PriceOf(new Tranche { Lda = lda, Auction = auction });

    public Term Weighted(string symbol, IReadOnlyList<Tranche> inForce, DateOnly day) =>
        working.Step(
            $"Weighted price, {symbol}, of {payer}",
            symbol,
            Pricing.WeightedPrice(inForce, new DateSpan(day, day)),
            Working.Rate,
            Average([.. inForce.Select(tranche => new WeighedTranche(tranche, () => mwOf(tranche, day)))]),
            Section,
            Option
        );

    public Term YearWeighted(List<Holding> holdings, DateOnly day) =>
        working.Step(
            $"Weighted price, W, of {payer}",
            "W",
            Pricing.YearWeightedPrice(holdings, new DateSpan(day, day)),
            Working.Rate,
            Average([
                .. from holding in holdings
                from tranche in holding.InForce
                select new WeighedTranche(tranche, () => MwDays(tranche, holding.Days.Span)),
            ]),
            Section,
            $"No MW are in force on this day, so the price is the whole year's, weighted by MW-days. {Option}"
        );

    private Term MwDays(Tranche tranche, DateSpan days) =>
        $"{mwOf(tranche, days.Start)} * {Named("days", days.Length)}";

    private Term Average(List<WeighedTranche> all)
    {
        var counted = all.Where(one => Pricing.Weighs(one.Tranche, all.Select(other => other.Tranche)))
            .Select(one => (Weight: one.Weight(), Price: PriceOf(one.Tranche)))
            .ToList();
        if (counted is [var only])
        {
            return $"{only.Weight} * {only.Price} / ({only.Weight})";
        }

        var value = Sum(counted.Select(one => Of($"{one.Weight} * {one.Price}")));
        var totalWeight = Sum(counted.Select(one => one.Weight));
        return all.Exists(one => one.Tranche.Mw.Number < 0)
            ? Of($"max(0, ({value}) / ({totalWeight}))")
            : Of($"({value}) / ({totalWeight})");
    }

    /// <summary>The step behind a tranche's MW cites the rows that give its own price.</summary>
    private Term PriceOf(Tranche tranche) =>
        tranche.Price is { } own ? Named("own price", own) : PostedPriceOf(tranche);

    private Term PostedPriceOf(Tranche tranche) =>
        working.Ask(
            Services.Commitments,
            ("price_table", year.ToString()),
            new Question
            {
                Topic = Question.Price,
                Day = year.FirstDay.ToText(),
                Lda = tranche.Lda,
                Auction = tranche.Auction,
            },
            tranche.Auction.Length == 0 ? "P" : "clearing price",
            Pricing.PriceOf(tranche, year.Days)
        );

    /// <summary>The weight is a function, so that it is asked about only where its tranche counts.</summary>
    private sealed record WeighedTranche(Tranche Tranche, Func<Term> Weight);
}
