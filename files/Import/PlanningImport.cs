using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>
/// Imports PJM's planning parameters. Their first sheet has a label at the left of each row and a column for each
/// modeled LDA, and their second has Net CONE by zone.
/// </summary>
public static class PlanningImport
{
    private const string FprLabel = "Forecast Pool Requirement (FPR)";

    // The workbooks say point (a) where Manual 18 says point 1.
    private const string TopPriceLabel = "Point (a) UCAP Price, $/MW-Day";
    private const string NotParameters = "Give the whole workbook of an auction's planning parameters.";

    /// <summary>The FPR into a case's years.csv, and Net CONE and point 1 into its lda_parameters.csv.</summary>
    public static void Parameters(ImportRun run, AuctionOptions options)
    {
        var reader = new AreaRows(run, options, AreaTable.NetCone);
        var years = new List<string[]>();
        var ldas = new List<string[]>();
        foreach (var sheets in reader.Workbooks)
        {
            if (Labelled(sheets, FprLabel, run) is not { } fpr || YearOf(fpr.Sheet, reader, run) is not { } year)
            {
                continue;
            }

            if (years.Exists(cells => cells[0] == year))
            {
                run.Refuse(fpr.Sheet.File, $"an earlier file is also for {year}. Give one of the two.");
                continue;
            }

            years.Add([year, ReadFpr(fpr, run)]);
            ldas.AddRange(ReadLdas(sheets, year, reader, run));
        }

        CaseUpdate.Write(run, "years", ["delivery_year", "fpr"], years);
        CaseUpdate.Write(run, "lda_parameters", ["delivery_year", "lda", "net_cone_icap", "top_price"], ldas);
        run.Summary.Add("PJM revises the FPR before the delivery year, and bills with the final one.");
    }

    /// <summary>From the title alone, since the notes below it name other years.</summary>
    private static string? YearOf(Sheet sheet, AreaRows reader, ImportRun run)
    {
        var title = sheet.Rows.Index().FirstOrDefault(row => row.Item.Cells.Any(IsTitle)).Index;
        var year = reader.GivenYear ?? new WorkbookTitles(sheet, rowsAbove: title + 1).DeliveryYear;
        if (year is null)
        {
            run.Refuse(sheet.Place, "its title and name do not give just one delivery year. Give --delivery-year.");
        }

        return year;
    }

    private static bool IsTitle(string cell) => cell.Contains("Parameters", StringComparison.OrdinalIgnoreCase);

    private static string ReadFpr(LabelledRow fpr, ImportRun run)
    {
        // Beside its label and the number, the row has only a note.
        var place = Array.FindIndex(fpr.Row.Cells, cell => cell is [>= '0' and <= '9', '.' or ',', ..]);
        var figures = fpr.Read([("fpr", place >= 0 ? place : fpr.LabelPlace + 1)], run);
        if (figures is [""])
        {
            run.Findings.Error(new Finding(fpr.Sheet.Place, fpr.Row.Line, "fpr", "a number is needed. Type it in."));
        }

        return figures?[0] ?? "";
    }

    private static List<string[]> ReadLdas(IReadOnlyList<Sheet> sheets, string year, AreaRows reader, ImportRun run)
    {
        // The rows of the CONE Areas are subheadings among those of the zones.
        var zonesOnly = sheets.Select(sheet => sheet with { Rows = [.. sheet.Rows.Where(row => !IsConeArea(row))] });
        var netCone = AuctionSheet.Find([.. zonesOnly], AreaTable.NetCone, NotParameters, run);
        var topPrices = Labelled(sheets, TopPriceLabel, run);
        if (netCone is null || topPrices is null || ModeledLdas(topPrices, run) is not { } modeled)
        {
            return [];
        }

        var zones = reader.Of(netCone, year).ConvertAll(one => one.Row);
        if (topPrices.Read(modeled, run) is not { } prices || run.HasFailed)
        {
            return [];
        }

        var rows = new List<string[]>();
        foreach (var ((lda, _), price) in modeled.Zip(prices))
        {
            // Manual 18, 3.3.3: an LDA inside a zone has that zone's Net CONE. The zone's row names it.
            var source = zones.Find(zone => Serves(zone, lda)) ?? zones.Find(zone => zone.Area == lda);
            if (source is null)
            {
                run.Refuse(netCone.Table.File, $"no row gives the Net CONE of {lda}, which has a demand curve.");
                continue;
            }

            // PJM shows Net CONE to the cent, and some cells hold more.
            rows.Add([year, lda, Money.Of(1, source.Number.ToDecimal()).Dollars.ToText(), price]);
        }

        WarnOfBlankPrices(topPrices, rows, run);
        return rows;
    }

    /// <summary>The LDAs that head the columns above a row, each with its place.</summary>
    private static List<(string Lda, int Place)>? ModeledLdas(LabelledRow below, ImportRun run)
    {
        var heading = below
            .Sheet.Rows.TakeWhile(row => row.Line < below.Row.Line)
            .LastOrDefault(row => row.Cells.Count(cell => LdaIn(cell) is not null) > 1);
        if (heading is null)
        {
            run.Findings.Error(new Finding(below.Sheet.Place, below.Row.Line, null, "no row above it names the LDAs."));
            return null;
        }

        var modeled = new List<(string Lda, int Place)>();
        foreach (var (place, cell) in heading.Cells.Index().Where(cell => cell.Index != below.LabelPlace))
        {
            if (LdaIn(cell) is { } lda)
            {
                modeled.Add((lda, place));
            }
            else if (cell != "")
            {
                var message = $"{CellText.Quote(cell)} is not one of PJM's LDAs, so its column is not read.";
                run.Findings.Warn(new Finding(below.Sheet.Place, heading.Line, Heading.Letter(place), message));
            }
        }

        return modeled;
    }

    private static void WarnOfBlankPrices(LabelledRow topPrices, List<string[]> rows, ImportRun run)
    {
        var blank = rows.Where(cells => cells[^1] == "").Select(cells => cells[1]).ToList();
        if (blank.Count > 0)
        {
            var ldas = blank.Count == rows.Count ? "any LDA" : string.Join(", ", blank);
            var message = $"point (a) has no price for {ldas}, so none is imported. An FRR deficiency needs it.";
            run.Findings.Warn(new Finding(topPrices.Sheet.Place, topPrices.Row.Line, null, message));
        }
    }

    private static bool Serves(AreaRow zone, string lda) =>
        zone.Other.Split(',', StringSplitOptions.TrimEntries).Any(name => LdaIn(name) == lda);

    /// <summary>The sheets spell some names in a way of their own, as PSEG NORTH and ATSI CLEVELAND.</summary>
    private static string? LdaIn(string cell)
    {
        var key = Heading.Key(cell.Replace("PSEG", "PS", StringComparison.OrdinalIgnoreCase));
        return AuctionSheet.AreaIn(cell) ?? LdaTree.Pjm.Names.FirstOrDefault(lda => Heading.Key(lda) == key);
    }

    private static bool IsConeArea(SheetRow row) =>
        Array.Exists(row.Cells, cell => cell.StartsWith("CONE Area", StringComparison.OrdinalIgnoreCase));

    private static LabelledRow? Labelled(IReadOnlyList<Sheet> sheets, string label, ImportRun run)
    {
        var key = Heading.Key(label);
        var found = (
            from sheet in sheets
            from row in sheet.Rows
            let place = Array.FindIndex(row.Cells, cell => Heading.Key(cell) == key)
            where place >= 0
            select new LabelledRow(sheet, row, place)
        ).ToList();
        if (found.Count == 0)
        {
            run.Refuse(sheets[0].File, $"no row is labelled \"{label}\". {NotParameters}");
        }
        else if (found.Count > 1)
        {
            var first = $"{found[0].Sheet.Place}, line {found[0].Row.Line}";
            var message = $"\"{label}\" is also in {first}. Delete one of the two.";
            run.Findings.Error(new Finding(found[1].Sheet.Place, found[1].Row.Line, null, message));
        }

        return found is [var only] ? only : null;
    }

    private sealed record LabelledRow(Sheet Sheet, SheetRow Row, int LabelPlace)
    {
        /// <summary>The numbers in some places of the row, blank where there is none. Null when one is refused.</summary>
        public string[]? Read(List<(string Name, int Place)> columns, ImportRun run)
        {
            // As a table of one row, the cells are read as any others are.
            var header = new SheetRow(Row.Line - 1, [.. columns.Select(column => column.Name)]);
            var cells = new SheetRow(
                Row.Line,
                [.. columns.Select(column => Row[column.Place])],
                [.. columns.Select(column => Row.IsStoredNumber(column.Place))]
            );
            if (Array.TrueForAll(cells.Cells, cell => cell == ""))
            {
                return cells.Cells;
            }

            var numbers = columns.Select(column => Download.Column(column.Name, CellKind.Number, true));
            var schema = Download.Schema("parameters", [.. numbers]);
            var table = TableReader.Read(Sheet with { Rows = [header, cells] }, schema, run.Options, run.Findings);
            Download.RefuseIfEmpty(table, run.Findings);
            return table.Rows is [{ Unreadable: false } row]
                ? Array.ConvertAll(row.Cells, cell => cell.ToOptionalDecimal()?.ToText() ?? "")
                : null;
        }
    }
}
