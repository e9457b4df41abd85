using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>A checked row of an <see cref="AreaTable"/>. Its auction is blank where the figures are the whole year's.</summary>
internal sealed record AreaRow(string Year, string Auction, string Area, string Number, string Other)
{
    public bool IsPreliminary { get; init; }

    public string Key => Auction.Length == 0 ? $"{Area} {Year}" : $"{Area} {Year} {Auction}";
}

/// <summary>Reads tables from each of an import's workbooks, and gives every row its delivery year and auction.</summary>
internal sealed class AreaRows
{
    private readonly ImportRun run;
    private readonly AuctionOptions options;

    /// <param name="tables">All that will be read. Their headings show a text file's separator.</param>
    public AreaRows(ImportRun run, AuctionOptions options, params AreaTable[] tables)
    {
        this.run = run;
        this.options = options;
        GivenYear = WorkbookTitles.ReadYear(options.DeliveryYear ?? "");
        if (options.DeliveryYear is not null && GivenYear is null)
        {
            run.Refuse("--delivery-year", "give a delivery year such as 2025/2026.");
            return;
        }

        var layouts = tables.Concat(tables.Select(table => table.Preliminary).OfType<AreaTable>());
        var recognisers = layouts.Select(table => Header.Recogniser(table.Schema)).ToList();
        foreach (var path in run.Downloads)
        {
            var sheets = SheetFile.Read(path, text => recognisers.Exists(knows => knows(text)), run.Findings, IsWanted);
            if (sheets is null)
            {
                continue;
            }

            if (sheets.Any(sheet => sheet.Name is null || IsWanted(sheet.Name)))
            {
                Workbooks.Add(sheets);
            }
            else
            {
                run.Refuse(path.Name, $"there is no sheet {CellText.Quote(options.Sheet ?? "")}.");
            }
        }
    }

    /// <summary>The sheets of each download that could be opened.</summary>
    public List<IReadOnlyList<Sheet>> Workbooks { get; } = [];

    /// <summary>The delivery year that the user gave, if any.</summary>
    public string? GivenYear { get; }

    /// <summary>The rows of one table, from all the workbooks.</summary>
    /// <param name="remedy">What to tell a user whose workbook lacks the table.</param>
    public List<AreaRow> Of(AreaTable wanted, string remedy)
    {
        var rows = new Dictionary<string, (AreaRow Row, string Place)>();
        foreach (var sheets in Workbooks)
        {
            if (AuctionSheet.Find(sheets, wanted, remedy, run) is not { } sheet)
            {
                continue;
            }

            var table = sheet.Table;
            foreach (var (line, read) in Of(sheet, GivenYear ?? sheet.Titles.DeliveryYear))
            {
                var row = read with { IsPreliminary = sheet.Layout != wanted };
                if (!rows.TryAdd(row.Key, (row, $"{table.File}, line {line}")) && rows[row.Key].Row != row)
                {
                    var message = $"{row.Key} has other figures in {rows[row.Key].Place}. Delete one of the two.";
                    run.Findings.Error(new Finding(table.File, line, sheet.Layout.Number.Name, message));
                }
            }
        }

        return [.. rows.Values.Select(one => one.Row)];
    }

    /// <summary>The sound rows of a table that has been found. <paramref name="year"/> is for rows that name none.</summary>
    public List<(int Line, AreaRow Row)> Of(AuctionSheet sheet, string? year)
    {
        var table = sheet.Table;
        var layout = sheet.Layout;
        var readable = table.Rows.Where(row => !row.Unreadable).ToList();
        Supply(table, readable, AreaTable.Year, "--delivery-year", year);
        if (layout.IsOfOneAuction)
        {
            Supply(table, readable, AreaTable.Auction, "--auction", options.Auction ?? sheet.Titles.Auction);
        }

        var rows = new List<(int, AreaRow)>();
        foreach (var row in readable)
        {
            var read = new AreaRow(
                Cell(AreaTable.Year),
                layout.IsOfOneAuction ? Cell(AreaTable.Auction) : "",
                LdaTree.Spell(Cell(layout.Area)),
                Cell(layout.Number),
                layout.Other is null ? "" : Cell(layout.Other)
            );
            if (IsSound(sheet, row.Line, read))
            {
                rows.Add((row.Line, read));
            }

            string Cell(Column column)
            {
                var text = Download.Cell(table, row, column.Name);
                return column.Kind == CellKind.Number && text != "" ? text.ToDecimal().ToText() : text;
            }
        }

        return rows;
    }

    private bool IsWanted(string sheet) =>
        options.Sheet is null || sheet.Equals(options.Sheet, StringComparison.OrdinalIgnoreCase);

    private void Supply(Table table, List<Row> rows, Column column, string flag, string? value)
    {
        var cell = Download.IndexOf(table, column.Name);
        var lacking = rows.FindAll(row => row.Cells[cell] == "");
        if (lacking.Count > 0 && string.IsNullOrWhiteSpace(value))
        {
            var message = $"neither the row nor the titles above it give just one. Give {flag}.";
            run.Findings.Error(new Finding(table.File, lacking[0].Line, column.Name, message));
        }

        lacking.ForEach(row => row.Cells[cell] = value ?? "");
    }

    private bool IsSound(AuctionSheet sheet, int line, AreaRow row)
    {
        var layout = sheet.Layout;
        if (row.Area == "")
        {
            return Refuse(layout.Area, "a name is needed.");
        }

        if (row.Number.ToOptionalDecimal() is null or < 0)
        {
            return Refuse(
                layout.Number,
                $"{row.Area} needs a number that is not negative. Type it in, or delete the row."
            );
        }

        // A case takes a blank CTR rate for zero, so a cell such as TBD must not become one.
        if (layout.Other is { Required: true } other && row.Other == "")
        {
            return Refuse(other, $"{row.Area} needs a number. Type it in, or delete the row.");
        }

        if (!LdaTree.Pjm.Contains(row.Area))
        {
            var message =
                $"{CellText.Quote(row.Area)} is not one of PJM's LDAs, and a case may refuse it."
                + Heading.Suggestion(row.Area, LdaTree.Pjm.Names);
            run.Findings.Warn(new Finding(sheet.Table.File, line, layout.Area.Name, message));
        }

        return true;

        bool Refuse(Column column, string message)
        {
            run.Findings.Error(new Finding(sheet.Table.File, line, column.Name, message));
            return false;
        }
    }
}
