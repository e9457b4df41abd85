using Capsettle.Tests.Support;

namespace Capsettle.Tests.WholeBill;

/// <summary>What the tests of the whole bill start from.</summary>
internal static class Scenarios
{
    /// <summary>A year with the whole bill, in which load in PECO pays $250.</summary>
    public static Scenario Whole(int startYear = 2025) =>
        new Scenario(startYear)
            .Change("years", "", "bill=whole")
            .Add("zonal_prices", "delivery_year=$year zone=PECO price=250");

    /// <summary>Price responsive demand of FLEX in PECO, whose factor is the FPR of 1.1. It passes its test unless told.</summary>
    public static Scenario Prd(
        this Scenario market,
        decimal icap,
        decimal cleared,
        decimal reduction = 100,
        string id = "P"
    ) =>
        market
            .Unit(id, icap, cleared, "price_responsive_demand", factor: null, seller: "FLEX")
            .Add("registrations", $"registration={id}-A resource={id} delivery_year=$year nominated_mw={icap}")
            .Add("load_tests", $"registration={id}-A date={market.Year[..4]}-08-12 reduction_mw={reduction}");

    /// <summary>TOWN's FRR load in PECO, and a resource in its plan.</summary>
    public static Scenario Frr(this Scenario market, decimal load, decimal plan) =>
        market
            .Add("obligations", $"lse=TOWN zone=PECO $all ucap_mw={load} frr=true")
            .Unit("PLAN", plan, 0, seller: "TOWN")
            .Change("capacity", "resource=PLAN", $"frr_mw={plan}");

    /// <summary>The market lines of a day, as "line party subject mw rate amount".</summary>
    public static string[] LinesOn(this Run run, string day) =>
        [
            .. run.Show("market_lines", "line party subject mw rate amount", row =>
                    string.CompareOrdinal(row["start"], day) <= 0 && string.CompareOrdinal(day, row["end"]) <= 0
                )
                .Order(StringComparer.Ordinal),
        ];
}
