using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>Imports clearing prices and zonal scaling factors from PJM's auction workbooks.</summary>
public static class AuctionImport
{
    private const int AreaCell = 0;
    private const int NumberCell = 1;
    private const int YearCell = 2;
    private const int AuctionCell = 3;
    private const int ClearedCell = 4;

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

    /// <summary>Clearing prices, into a case's prices.csv.</summary>
    public static void Prices(ImportRun run, AuctionOptions options)
    {
        var rows = Rows(run, options, [Lda, Price, Year, Auction, Cleared]);

        // A workbook without cleared MW leaves alone any that the user has typed in.
        var hasCleared = rows.Exists(cells => cells[ClearedCell] != "");
        var table = hasCleared
            ? new TableUpdate("prices", [Year, Auction, Lda, Price, Cleared], Keys: 3, Scope: 2)
            : new TableUpdate("prices", [Year, Auction, Lda, Price], Keys: 3, Scope: 2) { Others = [Cleared] };
        int[] order = [YearCell, AuctionCell, AreaCell, NumberCell, ClearedCell];
        Write(run, table, rows.ConvertAll(cells => order.Take(table.Columns.Length).Select(i => cells[i]).ToArray()));
    }

    /// <summary>Zonal scaling factors, into a case's zones.csv.</summary>
    public static void Zones(ImportRun run, AuctionOptions options)
    {
        var rows = Rows(run, options, [Zone, Factor, Year]);
        var table = new TableUpdate("zones", [Year, Zone, Factor], Keys: 2, Scope: 1);
        Write(run, table, rows.ConvertAll(cells => new[] { cells[YearCell], cells[AreaCell], cells[NumberCell] }));
    }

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

    /// <summary>
    /// The rows of all the files, in the order of <paramref name="columns"/>, each with its year and auction.
    /// </summary>
    private static List<string[]> Rows(ImportRun run, AuctionOptions options, Column[] columns)
    {
        if (options.Column is { } heading)
        {
            columns[NumberCell] = new Column(heading, CellKind.Number, true) { Aliases = [heading] };
        }

        var givenYear = options.DeliveryYear;
        var year = string.IsNullOrEmpty(givenYear)
            ? null
            : CellText.Read(givenYear, Year, DecimalMark.Point, DateOrder.MonthFirst);
        if (givenYear is not null && year is null)
        {
            run.Refuse("--delivery-year", "give a delivery year such as 2025/2026.");
            return [];
        }

        var rows = new Dictionary<string, (string[] Cells, string Place)>();
        foreach (
            var sheet in run
                .Downloads.Select(path =>
                    AuctionSheet.Find(
                        path,
                        Download.Schema("auction", columns),
                        options.Sheet,
                        run.Options,
                        run.Findings
                    )
                )
                .OfType<AuctionSheet>()
        )
        {
            var table = sheet.Table;
            var readable = table.Rows.Where(row => !row.Unreadable).ToList();
            Supply(run, table, readable, YearCell, "--delivery-year", year ?? sheet.DeliveryYear());
            if (columns.Length > AuctionCell)
            {
                Supply(run, table, readable, AuctionCell, "--auction", options.Auction ?? sheet.Auction());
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

    private static void Supply(ImportRun run, Table table, List<Row> rows, int cell, string flag, string? value)
    {
        var lacking = rows.FindAll(row => row.Cells[cell] == "");
        if (lacking.Count > 0 && string.IsNullOrWhiteSpace(value))
        {
            run.Findings.Error(
                new Finding(
                    table.File,
                    lacking[0].Line,
                    table.Columns[cell],
                    $"neither the row nor the titles above it give just one. Give {flag}."
                )
            );
        }

        lacking.ForEach(row => row.Cells[cell] = value ?? "");
    }

    /// <summary>Checks a row, and spells its area and numbers in the one way.</summary>
    private static bool IsSound(Table table, Row row, Findings findings)
    {
        var area = LdaTree.Spell(row.Cells[AreaCell]);
        row.Cells[AreaCell] = area;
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
