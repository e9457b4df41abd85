using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>
/// The Load Management Test Failure Charge: the net shortfall, on every day of the year, or of the summer months for the
/// summer product.
/// </summary>
public static class LoadTestFailures
{
    private static readonly Recipe LoadTest = new(Charge.LoadTest, MwFrom.LoadShortfall, RateFrom.DailyDeficiencyRate);

    /// <summary>The stretches of days that are charged, or may be.</summary>
    public static IEnumerable<DateSpan> DaysCharged(LoadAssessment assessment)
    {
        if (assessment.ShortfallMw?.Number == 0)
        {
            return [];
        }

        var year = new DeliveryYear(assessment.Year);
        var isSummerOnly = assessment.Product == Product.Summer.Name();
        var stretches = year.Days.Cut([
            year.WinterMonths(),
            .. assessment.Holdings.Select(holding => holding.Days.Span),
        ]);
        return stretches.Where(days => !isSummerOnly || Seasons.Of(days.Start) == Season.Summer);
    }

    /// <summary>Null where a gap hides the shortfall or its price.</summary>
    public static Line? LineOn(DateSpan days, LoadAssessment assessment, Pricing pricing) =>
        assessment.ShortfallMw is { } mw && PriceOn(days, assessment, pricing) is { } price
            ? new Line(days, LoadTest, mw, Rates.DailyDeficiencyRate(price))
            : null;

    /// <summary>
    /// The price behind the load test charge: the MW-weighted price of the seller's demand resources in the zone and
    /// product. On days with no MW in force, it is the zone's LDA price.
    /// </summary>
    private static decimal? PriceOn(DateSpan days, LoadAssessment assessment, Pricing pricing)
    {
        var holdings = assessment.Holdings.Where(holding => holding.Days.Contains(days.Start)).ToList();
        if (holdings.Exists(holding => holding.Undecided))
        {
            // The assessment carries the gap of the position that is undecided.
            return null;
        }

        var inForce = holdings
            .SelectMany(holding => holding.InForce)
            .Where(tranche => tranche.Product == assessment.Product)
            .ToList();
        return inForce.Count > 0 ? pricing.WeightedPrice(inForce, days) : pricing.LdaPrice(assessment.Zone, days);
    }
}
