using Capsettle.Contracts;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Cases;

/// <summary>The tables of a case, as the contracts declare them.</summary>
public static class CaseSchema
{
    public static IReadOnlyList<TableSchema> Tables { get; } =
    [
        .. FactTable.All.Select(table => new TableSchema(
            table.Name,
            [
                .. table.Columns.Select(column => new Column(
                    column.Name,
                    KindOf(column),
                    !column.Rule.Optional,
                    column.Rule.Doc
                )),
            ]
        )),
    ];

    private static CellKind KindOf(FactColumn column) =>
        column switch
        {
            { IsFlag: true } => CellKind.Flag,
            { Choices.Count: > 0 } or { Name: "early_reason" } => CellKind.Choice,
            { Maximum: not null } => CellKind.Number,
            { Rule.Holds: Holds.Date } => CellKind.Date,
            { Rule.Holds: Holds.Instant } => CellKind.Instant,
            { Rule.Holds: Holds.Time } => CellKind.Time,
            { Rule.Holds: Holds.Year } => CellKind.DeliveryYear,
            { Rule.Holds: Holds.Lda } => CellKind.Zone,
            _ => CellKind.Text,
        };
}
