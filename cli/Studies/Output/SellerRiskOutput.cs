using System.Text.Json.Nodes;
using Capsettle.Cli.Insight;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Files.Studies;
using Capsettle.Market;
using Spectre.Console;

namespace Capsettle.Cli.Studies;

internal sealed class SellerRiskOutput(StudyFolder folder, SellerRiskResult result) : IStudyOutput
{
    private const int ResourcesPrinted = 10;

    private readonly SellerRisk risk = result.Report;

    public IEnumerable<string> Warnings => folder.Source.Warnings().Concat(result.Warnings);

    public string Json() =>
        Figures.Text(
            Figures.Object([
                ("seller", risk.Seller),
                ("delivery_year", risk.DeliveryYear),
                ("trials", risk.Trials),
                ("seed", risk.Seed),
                ("load_scale", risk.LoadScale),
                ("balancing_ratio", risk.BalancingRatio.ToOptionalDecimal()),
                ("generators_ucap_mw", risk.HasGeneratorsUcapMw ? Figures.Clean(risk.GeneratorsUcapMw) : null),
                .. Members(risk.Total),
                ("resources", Figures.Json(risk.Resources, JsonOf)),
                (
                    "worst_years",
                    Figures.Json(risk.WorstYears, year =>
                        Figures.Object(("trial", year.Trial), ("charges", year.Charges.ToDecimal()))
                    )
                ),
                ("warnings", Figures.Json(Warnings, warning => warning)),
            ])
        );

    public void Print(IAnsiConsole console)
    {
        SellerRiskTables.Charges(risk.Total).Print(console);
        SellerRiskTables.Chances(risk.Total).Print(console);
        SellerRiskTables.Resources(SellerRiskTables.Ranked(risk).Take(ResourcesPrinted)).Print(console);
        if (risk.Resources.Count > ResourcesPrinted)
        {
            console.WriteLine(
                $"These are {ResourcesPrinted} of {risk.Resources.Count:N0} resources. --out and --json give them all."
            );
        }

        console.WriteLine(SellerRiskTables.BonusNote);
        console.WriteLine(Output.TextTable.Printable(SellerRiskTables.Summary(risk)));
    }

    public IEnumerable<(string Name, string Content)> Files() =>
        [
            ResourcesFile(),
            CutsFile(),
            .. Enumerable.Range(0, SellerRiskResult.MostWorstYears).SelectMany(CaseFilesOf),
            .. RiskSources.Files(result.Risk),
            ReportFile(),
        ];

    private static JsonObject? JsonOf(Measured? measured) =>
        measured is null ? null : Figures.Json(SellerRiskTables.EstimateOf(measured));

    private static JsonObject JsonOf(ResourceRisk resource) =>
        Figures.Object([
            ("resource", resource.Resource),
            ("follows", resource.Follows),
            .. Members(resource.Figures),
            ("part_of_tail", resource.PartOfTail.ToDecimal()),
            (
                "cuts",
                Figures.Json(resource.Cuts, cut =>
                    Figures.Object(
                        ("percent", cut.Percent),
                        ("saving", JsonOf(cut.Saving)),
                        ("credit_given_up", cut.CreditGivenUp.ToOptionalDecimal())
                    )
                )
            ),
        ]);

    private static (string Name, JsonNode? Value)[] Members(RiskFigures figures) =>
        [
            ("charges", JsonOf(figures.Charges)),
            ("chance_of_any", JsonOf(figures.ChanceOfAny)),
            ("chance_of_stop_loss", JsonOf(figures.ChanceOfStopLoss)),
            ("bonus_mwh", JsonOf(figures.BonusMwh)),
            ("bonus_at_rate", JsonOf(figures.BonusAtRate)),
            ("emergency_hours", JsonOf(figures.EmergencyHours)),
            .. figures.Percentiles.SelectMany(one => Tail(one.Percent, one.Charges, one.MeanBeyond)),
            ("committed_mw_days", figures.CommittedMwDays.ToDecimal()),
            ("per_mw_day", figures.ChargesPerMwDay is null ? null : PerMwDay(figures)),
        ];

    private static JsonObject PerMwDay(RiskFigures figures) =>
        Figures.Object([
            ("charges", JsonOf(figures.ChargesPerMwDay)),
            .. figures.Percentiles.SelectMany(one => Tail(one.Percent, one.ChargesPerMwDay, one.MeanBeyondPerMwDay)),
        ]);

    private static (string Name, JsonNode? Value)[] Tail(int percent, string charges, string meanBeyond) =>
        [($"p{percent}", charges.ToDecimal()), ($"mean_beyond_p{percent}", meanBeyond.ToDecimal())];

    private static string[] Cells(Measured? measured) =>
        measured is null ? ["", ""] : [Figures.Cell(measured.Value), Figures.Cell(measured.Stderr)];

    /// <summary>The first row, with no resource, is the seller's.</summary>
    private (string Name, string Content) ResourcesFile()
    {
        string[] measures =
        [
            "charges",
            "chance_of_any",
            "chance_of_stop_loss",
            "bonus_mwh",
            "emergency_hours",
            "charges_per_mw_day",
        ];
        string[] header =
        [
            "resource",
            .. measures.SelectMany(name => new[] { name, $"{name}_stderr" }),
            .. risk.Total.Percentiles.SelectMany(one => new[] { $"p{one.Percent}", $"mean_beyond_p{one.Percent}" }),
        ];
        return (
            "seller_risk.csv",
            Figures.Table([
                header,
                Row("", risk.Total),
                .. risk.Resources.Select(one => Row(one.Resource, one.Figures)),
            ])
        );

        static string[] Row(string resource, RiskFigures figures) =>
            [
                resource,
                .. Cells(figures.Charges),
                .. Cells(figures.ChanceOfAny),
                .. Cells(figures.ChanceOfStopLoss),
                .. Cells(figures.BonusMwh),
                .. Cells(figures.EmergencyHours),
                .. Cells(figures.ChargesPerMwDay),
                .. figures.Percentiles.SelectMany(one => new[] { one.Charges, one.MeanBeyond }),
            ];
    }

    private (string Name, string Content) CutsFile() =>
        (
            "commitment_cuts.csv",
            Figures.Table([
                ["resource", "percent", "saving", "saving_stderr", "credit_given_up"],
                .. risk.Resources.SelectMany(
                    one => one.Cuts,
                    (one, cut) => (string[])[one.Resource, $"{cut.Percent}", .. Cells(cut.Saving), cut.CreditGivenUp]
                ),
            ])
        );

    /// <summary>
    /// The names have a prefix, so that they can never replace a case's own tables. A rank without a year gets empty
    /// ones, so that an earlier run's are not taken for this one's.
    /// </summary>
    private IEnumerable<(string Name, string Content)> CaseFilesOf(int rank)
    {
        var year = result.WorstYears.ElementAtOrDefault(rank) ?? new SimulatedFacts([], []);
        var prefix = $"worst{rank + 1}_";
        yield return (
            $"{prefix}emergencies.csv",
            Figures.Table([
                ["area", "start", "end"],
                .. year.Hours.Select(hour => new[] { "RTO", hour.Start, hour.End }),
            ])
        );
        yield return (
            $"{prefix}posted_intervals.csv",
            Figures.Table([
                ["start", "end", "balancing_ratio"],
                .. year.Hours.Select(hour => new[] { hour.Start, hour.End, hour.BalancingRatio }),
            ])
        );
        yield return (
            $"{prefix}performance.csv",
            Figures.Table([
                ["resource", "start", "end", "mw", "excused_mw", "dispatched_share"],
                .. year.Readings.Select(row =>
                    new[] { row.Resource, row.Start, row.End, row.Mw, row.ExcusedMw, row.DispatchedShare }
                ),
            ])
        );
    }

    private (string Name, string Content) ReportFile()
    {
        var report = new Report(
            $"The risk of {risk.Seller} under {folder.Name}",
            SellerRiskTables.Summary(risk),
            Warnings
        )
            .Section("A year's charges", "A seller puts the figures for one MW-day of commitment in its offer.")
            .Table(SellerRiskTables.Charges(risk.Total))
            .Table(SellerRiskTables.Chances(risk.Total))
            .Paragraph(SellerRiskTables.BonusNote);
        if (risk.Distribution.Count > 0)
        {
            report
                .Section(
                    "The distribution",
                    "Each bar is the share of all simulated years in its range. Years without a charge are left out."
                )
                .Chart(SellerRiskTables.Distribution(risk));
        }

        report
            .Section(
                "Each resource's part",
                "The parts of the worst 5% of years add up to the mean beyond the 95th percentile, to within rounding."
            )
            .Table(SellerRiskTables.Resources(SellerRiskTables.Ranked(risk)))
            .Section(
                "Committing fewer MW",
                "The commitment is cut on every day of the year, which lowers the stop-loss too. Bonus that this would add is not counted."
            )
            .Table(SellerRiskTables.Cuts(SellerRiskTables.Ranked(risk)));
        if (risk.WorstYears.Count > 0)
        {
            report.Section("The worst simulated years", "MW are summed over the seller's resources.");
        }

        foreach (var (rank, year) in risk.WorstYears.Index())
        {
            var summary =
                $"{ComparisonText.Dollars(year.Charges)} in trial {year.Trial}, of weather year {year.WeatherYear}";
            report.Fold(summary, open: rank == 0, fold => fold.Table(SellerRiskTables.Hours(year)));
        }

        return report.SeasonsAndDays(result.Risk).Inputs(folder.Study).File();
    }
}
