using Capsettle.Cli.Insight;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Cli.Studies;

/// <summary>A seller's risk for people: the same tables serve the terminal, the report and a job on a server.</summary>
internal static class SellerRiskTables
{
    public const string BonusNote =
        "Bonus is shown apart, and offsets no charge here. What it earns depends on what others pay.";

    public static string Summary(SellerRisk risk)
    {
        var ratio = risk.HasGeneratorsUcapMw
            ? $"Each hour's Balancing Ratio is taken over {Figures.Mw(risk.GeneratorsUcapMw)} MW of Accredited UCAP."
            : $"The Balancing Ratio is {risk.BalancingRatio}.";
        return $"{risk.Seller} in {risk.DeliveryYear}: {risk.Trials:N0} simulated years, seed {risk.Seed}, load scaled by {risk.LoadScale:0.#######}. {ratio} ± is one standard error.";
    }

    public static Listing Charges(RiskFigures total) =>
        new(
            ["Non-Performance Charges", "A year", "For one MW-day"],
            [
                ["Mean", Dollars(total.Charges), Dollars(total.ChargesPerMwDay, places: 4)],
                .. total.Percentiles.SelectMany(one =>
                    (string[][])
                        [
                            [
                                $"{one.Percent}th percentile",
                                ComparisonText.Dollars(one.Charges),
                                PerMwDay(one.ChargesPerMwDay),
                            ],
                            [
                                $"Mean beyond the {one.Percent}th",
                                ComparisonText.Dollars(one.MeanBeyond),
                                PerMwDay(one.MeanBeyondPerMwDay),
                            ],
                        ]
                ),
            ]
        );

    public static Listing Chances(RiskFigures total) =>
        new(
            ["Figure", "A year"],
            [
                ["Chance of any charge", Percent(total.ChanceOfAny)],
                ["Chance of reaching a stop-loss", Percent(total.ChanceOfStopLoss)],
                ["Hours of emergency", Figures.Plain(EstimateOf(total.EmergencyHours))],
                ["Bonus MWh", Figures.Mw(EstimateOf(total.BonusMwh))],
                ["Bonus, if it earned the charge rate", Dollars(total.BonusAtRate)],
            ]
        );

    /// <summary>The highest mean first.</summary>
    public static IEnumerable<ResourceRisk> Ranked(SellerRisk risk) =>
        risk.Resources.OrderByDescending(resource => resource.Figures.Charges.Value);

    public static Listing Resources(IEnumerable<ResourceRisk> resources) =>
        new(
            [
                "Resource",
                "Follows",
                "Mean",
                "For one MW-day",
                "Chance of any",
                "99th percentile",
                "Part of the worst 5%",
                "Bonus MWh",
            ],
            resources.Select(one =>
                (string[])
                    [
                        one.Resource,
                        one.Follows,
                        Dollars(one.Figures.Charges),
                        Dollars(one.Figures.ChargesPerMwDay, places: 4),
                        Percent(one.Figures.ChanceOfAny),
                        ComparisonText.Dollars(one.Figures.Percentiles[^1].Charges),
                        ComparisonText.Dollars(one.PartOfTail),
                        Figures.Mw(EstimateOf(one.Figures.BonusMwh)),
                    ]
            ),
            TextColumns: 2
        );

    public static Listing Cuts(IEnumerable<ResourceRisk> resources) =>
        new(
            ["Resource", "Commits less by", "Mean charges saved", "Auction credit given up"],
            resources.SelectMany(
                one => one.Cuts,
                (one, cut) =>
                    (string[])
                        [
                            one.Resource,
                            $"{cut.Percent}%",
                            Dollars(cut.Saving),
                            cut.CreditGivenUp.Length > 0 ? ComparisonText.Dollars(cut.CreditGivenUp) : "not known",
                        ]
            )
        );

    public static Listing Hours(SimulatedBill year) =>
        new Listing(
            ["Hour from", "Day of history", "Ratio", "Expected MW", "Actual MW", "Shortfall MW", "Bonus MW", "Charges"],
            year.Hours.Select(hour =>
                (string[])
                    [
                        hour.Time,
                        hour.HistoryDay,
                        hour.BalancingRatio,
                        Mw(hour.ExpectedMw),
                        Mw(hour.ActualMw),
                        Mw(hour.ShortfallMw),
                        Mw(hour.BonusMw),
                        ComparisonText.Dollars(hour.Charges),
                    ]
            )
        ).Trimmed();

    public static Svg Distribution(SellerRisk risk)
    {
        const double Left = 60;
        const double Right = Svg.Width - 40;
        const double Top = 10;
        const double Bottom = 200;
        const int MostLabels = 7;
        var ranges = risk.Distribution;
        var svg = new Svg("The chance that a year's charges fall in each range", Bottom + 24);
        var ticks = Svg.Ticks(0, 100 * ranges.Max(range => range.Chance));
        var y = svg.Axis(ticks, Left, Top, Bottom, tick => $"{tick:0.####}%");
        var width = (Right - Left) / ranges.Count;
        var labelEvery = (ranges.Count + MostLabels - 1) / MostLabels;
        svg.Label(Left, Bottom + 12, "$0");
        foreach (var (i, range) in ranges.Index())
        {
            var top = y(100 * range.Chance);
            svg.Box(Left + (i * width) + 1, top, width - 2, Bottom - top, Svg.Colours[0]);
            if ((i + 1) % labelEvery == 0)
            {
                svg.Label(Left + ((i + 1) * width), Bottom + 12, $"${range.UpTo.ToDecimal():N0}");
            }
        }

        return svg;
    }

    public static Estimate EstimateOf(Measured measured) => new(measured.Value, measured.Stderr);

    private static string Dollars(Measured? mean, int places = 2) =>
        mean is null ? "" : $"${Figures.Plain(EstimateOf(mean), places)}";

    private static string Percent(Measured chance) => Figures.Percent(EstimateOf(chance));

    private static string PerMwDay(string dollars) => dollars.Length > 0 ? $"${dollars.ToDecimal():N2}" : "";

    private static string Mw(string mw) => $"{mw.ToDecimal():N3}";
}
