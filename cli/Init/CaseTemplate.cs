using Capsettle.Contracts;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Init;

/// <summary>An empty case. Its tables and their descriptions come from the contracts, so they cannot drift from what is read.</summary>
internal static class CaseTemplate
{
    private static readonly string[] Steps =
    [
        "Fill in resources, capacity, prices and commitments: what each seller owns, and what it sold at what price.",
        "Give each resource's ucap_factor in accreditation. Or give what it is made of: an EFORd there, class_ratings, or the FPR in years.",
        "List its summer and winter tests in rating_tests, or load tests in registrations and load_tests.",
        "List the LSEs to be credited in obligations. Leave any other table empty, or delete it. Optional columns can go too.",
        "Run `capsettle validate CASE` on this folder or workbook to see what is still lacking, then `capsettle settle CASE --out DIR`.",
        "With only one seller's facts, leave obligations empty and add `--seller S` to both. For a shared unit, give the other owners' capacity and commitments too.",
        "To check a bill, list its month, charge and amount in a file outside this case, and run `capsettle reconcile CASE --seller S --billed FILE`.",
    ];

    public static Template Create() =>
        new(
            "A capsettle case",
            Steps,
            [
                .. FactTable.All.Select(table => new TemplateTable(
                    table.Name,
                    table.Rule.Doc,
                    [.. table.Columns.Select(Column)]
                )),
            ]
        );

    private static TemplateColumn Column(FactColumn column) =>
        new(
            column.Name,
            column.Maximum is not null ? CellKind.Number
                : column.Rule.Holds == Holds.Date ? CellKind.Date
                : CellKind.Text,
            !column.Rule.Optional,
            WhatItHolds(column) + (column.Blank == "" ? "" : $"; blank is {column.Blank}"),
            column.Rule.Doc
        )
        {
            Choices = column.IsFlag ? ["yes", "no"] : column.Choices,
        };

    private static string WhatItHolds(FactColumn column) =>
        column.Rule.Holds switch
        {
            _ when column.IsFlag => "yes or no; blank is no",
            _ when column.Choices.Count > 0 => $"one of {string.Join(", ", column.Choices)}",
            _ when column.Rule.List => "numbers with spaces between them, such as 12.5 13 x 14",
            _ when column.IsMark => "an Eastern date and time on a five-minute mark, such as 2025-07-01 14:30",
            Holds.Mw => "MW",
            Holds.Fraction => "a fraction, such as 0.38 or 38%",
            Holds.Factor => "a multiplier, such as 0.95",
            Holds.Price => "dollars per MW-day",
            Holds.Dollars => "dollars and cents",
            Holds.Count => "a whole number",
            Holds.Date => "a date, such as 2025-07-01",
            Holds.Instant => "a date, or an Eastern date and time, such as 2025-07-01 14:30",
            Holds.Time => "an Eastern time, such as 14:30",
            Holds.Year => "a delivery year, such as 2025/2026",
            Holds.Lda => "an LDA or zone, such as RTO, MAAC or COMED",
            _ => "text",
        };
}
