using System.CommandLine;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Postings;
using Capsettle.Market;

namespace Capsettle.Cli.Studies;

/// <summary>Writes class_ratings.csv and accreditation.csv for one delivery year, ready for `settle --ratings` or a settlement case.</summary>
internal static class CaseFiles
{
    public static Option<string> StageOption() =>
        new Option<string>("--stage")
        {
            Description = "Whether --out files the year's ratings as final, or as those of the Base Residual Auction.",
            DefaultValueFactory = _ => "final",
        }.AcceptOnlyFromAmong("final", "bra");

    public static IEnumerable<(string Name, string Content)> Of(
        DeliveryYear year,
        string stage,
        IEnumerable<(string Class, double Rating)> classes,
        IEnumerable<ResourceResult> resources
    ) =>
        [
            (
                "class_ratings.csv",
                Figures.Table([
                    ["elcc_class", "delivery_year", "stage", "rating"],
                    .. PostedFacts
                        .Ratings(year, stage, classes)
                        .Select(row => (string[])[row.ElccClass, row.DeliveryYear, row.Stage, row.Rating]),
                ])
            ),
            (
                "accreditation.csv",
                Figures.Table([
                    [
                        "resource",
                        "delivery_year",
                        "stage",
                        "ucap_factor",
                        "icap_mw",
                        "nameplate_mw",
                        "performance_adjustment",
                        "accredited_ucap_mw",
                    ],
                    .. PostedFacts
                        .Accreditations(year, stage, classes, resources)
                        .Select(row =>
                            (string[])
                                [
                                    row.Resource,
                                    row.DeliveryYear,
                                    row.Stage,
                                    row.UcapFactor,
                                    row.IcapMw,
                                    row.NameplateMw,
                                    row.PerformanceAdjustment,
                                    row.AccreditedUcapMw,
                                ]
                        ),
                ])
            ),
        ];
}
