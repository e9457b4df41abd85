using System.CommandLine;
using Capsettle.Cli.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Import;

/// <summary>Imports clearing prices and zonal scaling factors from PJM's auction workbooks.</summary>
internal static class AuctionImport
{
    private const int AreaCell = 0,
        NumberCell = 1,
        YearCell = 2,
        AuctionCell = 3,
        ClearedCell = 4;

    private static readonly Column Year = Download.Column("delivery_year", CellKind.DeliveryYear, false, "DY");
    private static readonly Column Auction = Download.Column("auction", CellKind.Text, false);
    private static readonly Column Lda = Download.Column(
        "lda",
        CellKind.Zone,
        true,
        "LDA/External Source Zone",
        "Locational Deliverability Area",
        "region"
    );
    private static readonly Column Price = Download.Column(
        "price",
        CellKind.Number,
        true,
        "Resource Clearing Price",
        "Clearing Price",
        "RCP",
        "Capacity Performance Resource Clearing Price"
    );
    private static readonly Column Cleared = Download.Column(
        "cleared_mw",
        CellKind.Number,
        false,
        "Resources Cleared (MW)",
        "Resources Cleared",
        "Cleared UCAP (MW)"
    );
    private static readonly Column Zone = Download.Column("zone", CellKind.Zone, true);
    private static readonly Column Factor = Download.Column(
        "scaling_factor",
        CellKind.Number,
        true,
        "Final Zonal RPM Scaling Factor",
        "Zonal RPM Scaling Factor",
        "Final Zonal Scaling Factor"
    );

    private static readonly Option<string> YearFlag = new("--delivery-year")
    {
        Description = "For rows that name none. By default, the one in the titles.",
        HelpName = "2025/2026",
    };
    private static readonly Option<string> AuctionFlag = new("--auction")
    {
        Description = "For rows that name none. By default, the one in the titles: BRA, 1IA, 2IA or 3IA.",
        HelpName = "NAME",
    };
    private static readonly Option<string> SheetFlag = new("--sheet")
    {
        Description = "The sheet to read, when several have the table.",
        HelpName = "NAME",
    };
    private static readonly Option<string> ColumnFlag = new("--column")
    {
        Description = "The heading of the numbers to read, when it is not the usual one.",
        HelpName = "HEADING",
    };

    public static Command Prices() =>
        ImportRun.Command(
            "prices",
            "Clearing prices from an auction workbook, into a case's prices.csv.",
            [YearFlag, AuctionFlag, SheetFlag, ColumnFlag],
            run =>
            {
                var rows = Rows(run, [Lda, Price, Year, Auction, Cleared]);

                // A workbook without cleared MW leaves alone any that the user has typed in.
                var hasCleared = rows.Exists(cells => cells[ClearedCell] != "");
                Write(
                    run,
                    new TableUpdate(
                        "prices",
                        [Year, Auction, Lda, Price, .. hasCleared ? [Cleared] : Array.Empty<Column>()],
                        Keys: 3,
                        Scope: 2
                    )
                    {
                        Others = hasCleared ? [] : [Cleared],
                    },
                    rows.ConvertAll(cells =>
                        new[]
                        {
                            cells[YearCell],
                            cells[AuctionCell],
                            cells[AreaCell],
                            cells[NumberCell],
                            cells[ClearedCell],
                        }[..(hasCleared ? 5 : 4)]
                    )
                );
            }
        );

    public static Command Zones() =>
        ImportRun.Command(
            "zones",
            "Zonal scaling factors from an auction workbook, into a case's zones.csv.",
            [YearFlag, SheetFlag, ColumnFlag],
            run =>
                Write(
                    run,
                    new TableUpdate("zones", [Year, Zone, Factor], Keys: 2, Scope: 1),
                    Rows(run, [Zone, Factor, Year])
                        .ConvertAll(cells => new[] { cells[YearCell], cells[AreaCell], cells[NumberCell] })
                )
        );

    private static void Write(ImportRun run, TableUpdate table, List<string[]> rows)
    {
        if (!run.HasFailed)
        {
            run.Summary.AddRange(
                rows.GroupBy(cells => string.Join(' ', cells[..table.Scope]))
                    .Select(group =>
                        $"{table.Name} of {group.Key}: {string.Join(", ", group.Select(cells => $"{cells[table.Scope]} {cells[table.Keys]}"))}"
                    )
            );
            run.Update(table, rows);
        }
    }

    /// <summary>The rows of all the files, in the order of <paramref name="columns"/>, each with its year and auction.</summary>
    private static List<string[]> Rows(ImportRun run, Column[] columns)
    {
        if (run.Arguments.GetValue(ColumnFlag) is { } heading)
        {
            columns[NumberCell] = new Column(heading, CellKind.Number, true) { Aliases = [heading] };
        }

        var givenYear = run.Arguments.GetValue(YearFlag);
        var year = string.IsNullOrEmpty(givenYear)
            ? null
            : CellText.Read(givenYear, Year, DecimalMark.Point, DateOrder.MonthFirst);
        if (givenYear is not null && year is null)
        {
            run.Refuse(YearFlag.Name, "give a delivery year such as 2025/2026.");
            return [];
        }

        var rows = new Dictionary<string, (string[] Cells, string Place)>();
        foreach (
            var sheet in run
                .Paths.Select(path =>
                    AuctionSheet.Find(
                        path,
                        Download.Schema("auction", columns),
                        run.Arguments.GetValue(SheetFlag),
                        run.Options,
                        run.Findings
                    )
                )
                .OfType<AuctionSheet>()
        )
        {
            var table = sheet.Table;
            var readable = table.Rows.Where(row => !row.Unreadable).ToList();
            Supply(run, table, readable, YearCell, YearFlag, year ?? sheet.DeliveryYear());
            if (columns.Length > AuctionCell)
            {
                Supply(
                    run,
                    table,
                    readable,
                    AuctionCell,
                    AuctionFlag,
                    run.Arguments.GetValue(AuctionFlag) ?? sheet.Auction()
                );
            }

            foreach (var row in readable.Where(row => IsSound(table, row, run.Findings)))
            {
                var key = string.Join(' ', row.Cells.Where((_, i) => i is AreaCell or YearCell or AuctionCell));
                if (
                    !rows.TryAdd(key, (row.Cells, $"{table.File}, line {row.Line}"))
                    && !rows[key].Cells.SequenceEqual(row.Cells)
                )
                {
                    run.Findings.Error(
                        new Finding(
                            table.File,
                            row.Line,
                            table.Columns[NumberCell],
                            $"{key} has other figures in {rows[key].Place}. Delete one of the two."
                        )
                    );
                }
            }
        }

        return [.. rows.Values.Select(row => row.Cells)];
    }

    private static void Supply(ImportRun run, Table table, List<Row> rows, int cell, Option<string> flag, string? value)
    {
        var lacking = rows.FindAll(row => row.Cells[cell] == "");
        if (lacking.Count > 0 && string.IsNullOrWhiteSpace(value))
        {
            run.Findings.Error(
                new Finding(
                    table.File,
                    lacking[0].Line,
                    table.Columns[cell],
                    $"neither the row nor the titles above it give just one. Give {flag.Name}."
                )
            );
        }

        lacking.ForEach(row => row.Cells[cell] = value ?? "");
    }

    /// <summary>Checks a row, and spells its area and numbers in the one way.</summary>
    private static bool IsSound(Table table, Row row, Findings findings)
    {
        var area = row.Cells[AreaCell] = LdaTree.Spell(row.Cells[AreaCell]);
        if (area == "" || row.Cells[NumberCell].ToOptionalDecimal() is not ({ } number and >= 0))
        {
            findings.Error(
                new Finding(
                    table.File,
                    row.Line,
                    table.Columns[area == "" ? AreaCell : NumberCell],
                    area == ""
                        ? "a name is needed."
                        : $"{area} needs a number that is not negative. Type it in, or delete the row."
                )
            );
            return false;
        }

        row.Cells[NumberCell] = number.ToText();
        if (!LdaTree.Pjm.Contains(area))
        {
            findings.Warn(
                new Finding(
                    table.File,
                    row.Line,
                    table.Columns[AreaCell],
                    $"{CellText.Quote(area)} is not one of PJM's LDAs, and a case may refuse it."
                        + Heading.Suggestion(area, LdaTree.Pjm.Names)
                )
            );
        }

        return true;
    }
}
