using Capsettle.Cli.Workbook;
using Capsettle.Files.Tables;
using Capsettle.Files.Workbook;

namespace Capsettle.Cli.Init;

/// <summary>A column of an empty table. <paramref name="Holds"/> says what to type, and <paramref name="Meaning"/> what it is for.</summary>
internal sealed record TemplateColumn(string Name, CellKind Kind, bool Required, string Holds, string Meaning)
{
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>A spreadsheet would turn 2025/26, or a time with an offset, into something else, so those are typed as text.</summary>
    public SheetColumn InSheet =>
        new(
            Name,
            Kind == CellKind.Number ? CellFormat.Number
                : Kind == CellKind.Date ? CellFormat.Date
                : CellFormat.Text
        )
        {
            Note = $"{Meaning}. {(Required ? "Required" : "Optional")}: {Holds}.",
            Choices = Choices,
        };
}

internal sealed record TemplateTable(string Name, string Meaning, IReadOnlyList<TemplateColumn> Columns);

/// <summary>An empty case or study, with a guide to it that the readers pass over.</summary>
internal sealed record Template(string Title, IReadOnlyList<string> Steps, IReadOnlyList<TemplateTable> Tables)
{
    private static readonly SheetColumn[] GuideColumns =
    [
        new("column", CellFormat.Text),
        new("required", CellFormat.Text),
        new("holds", CellFormat.Prose),
        new("meaning", CellFormat.Prose),
    ];

    /// <summary>Files other than tables, by name.</summary>
    public IReadOnlyList<(string Name, string Text)> Settings { get; init; } = [];

    public string Guide() =>
        string.Join(
            '\n',
            [
                $"# {Title}",
                "",
                .. Steps.Select((step, i) => $"{i + 1}. {step}"),
                "",
                .. Tables.SelectMany(table =>
                    (string[])
                        [
                            $"## {table.Name}.csv",
                            "",
                            $"{table.Meaning}.",
                            "",
                            Line(GuideColumns.Select(c => c.Name)),
                            Line(GuideColumns.Select(_ => "---")),
                            .. GuideRows(table).Select(Line),
                            "",
                        ]
                ),
            ]
        );

    public IEnumerable<Worksheet> Sheets() =>
        [
            new Worksheet(
                "README",
                [
                    new Block(Title, [], [])
                    {
                        Lines =
                        [
                            .. Steps.Select((step, i) => $"{i + 1}. {step.Replace("`", "", StringComparison.Ordinal)}"),
                        ],
                    },
                    .. Tables.Select(table => new Block(table.Name, GuideColumns, [.. GuideRows(table)])
                    {
                        Lines = [$"{table.Meaning}."],
                    }),
                ]
            ),
            .. Tables.SelectMany(table =>
                Worksheet.OfTable(table.Name, [.. table.Columns.Select(column => column.InSheet)], [])
            ),
        ];

    private static IEnumerable<string[]> GuideRows(TemplateTable table) =>
        table.Columns.Select(c => new[] { c.Name, c.Required ? "yes" : "no", c.Holds, c.Meaning });

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";
}
