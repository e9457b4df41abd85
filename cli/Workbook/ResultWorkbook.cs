using System.CommandLine;
using Capsettle.Cli.Settling;
using Capsettle.Files.Workbook;
using Capsettle.Market;
using nietras.SeparatedValues;

namespace Capsettle.Cli.Workbook;

/// <summary>A settlement as one workbook. It is made from the CSV results, so the two cannot disagree.</summary>
internal static class ResultWorkbook
{
    public const string Name = "settlement.xlsx";

    private static readonly string[] FirstSheets = ["charges", "credits", "rejected", "gaps"];

    public static Option<bool> Flag { get; } =
        new("--workbook") { Description = $"Also write the results as {Name}, with a summary sheet." };

    /// <summary>Adds the workbook, if it was asked for, to the results that are in <paramref name="staging"/> on their way to <paramref name="output"/>.</summary>
    public static void Add(ParseResult parsed, Settlement settlement, string staging, string output)
    {
        if (parsed.GetValue(Flag))
        {
            var tables = Directory
                .GetFiles(staging, "*.csv")
                .Select(Read)
                .OrderBy(table =>
                    Array.IndexOf(FirstSheets, table.Name) is >= 0 and var place ? place : FirstSheets.Length
                )
                .ThenBy(table => table.Name, StringComparer.Ordinal)
                .ToList();
            var sheets = tables
                .SelectMany(table => Worksheet.OfTable(table.Name, table.Columns, table.Rows))
                .Prepend(SummarySheet.Of(tables.ToDictionary(table => table.Name), settlement));
            File.WriteAllBytes(Path.Combine(staging, Name), WorkbookWriter.BytesAsync(sheets).GetAwaiter().GetResult());
        }
        else if (File.Exists(Path.Combine(output, Name)))
        {
            parsed.InvocationConfiguration.Error.WriteLine(
                $"warning: {Path.Combine(output, Name)} is from an earlier run. Give {Flag.Name} to write it anew."
            );
        }
    }

    private static ResultTable Read(string path)
    {
        using var reader = Sep.New(',')
            .Reader(options => options with { Unescape = true, CreateToString = SepToString.PoolPerCol() })
            .FromFile(path);
        var columns = reader.Header.ColNames.Select(name => new SheetColumn(name, FormatOf(name))).ToArray();
        var rows = reader.Enumerate(row => Array.ConvertAll(row[..].ToStringsArray(), WithoutGuard)).ToList();

        // A column that holds anything else after all is safest as text.
        return new ResultTable(
            Path.GetFileNameWithoutExtension(path),
            [
                .. columns.Select(
                    (column, i) =>
                        rows.TrueForAll(row => Fits(row[i], column.Format))
                            ? column
                            : column with
                            {
                                Format = CellFormat.Text,
                            }
                ),
            ],
            rows
        );
    }

    private static CellFormat FormatOf(string column) =>
        column switch
        {
            "date" or "start" or "end" => CellFormat.Date,
            "gross" or "offset" or "amount" or "total" or "credit" or "charged" or "credited" or "undistributed" =>
                CellFormat.Dollars,
            "mw" or "rate" or "ucap_factor" or "balancing_ratio" or [.., '_', 'm', 'w'] => CellFormat.SixPlaces,
            "billed" or "accrued" or "forecast" => CellFormat.Dollars,
            "message" => CellFormat.Prose,
            _ => CellFormat.Text,
        };

    private static bool Fits(string cell, CellFormat format) =>
        cell.Length == 0
        || format switch
        {
            CellFormat.Text or CellFormat.Prose => true,
            CellFormat.Date => DateOnly.TryParseExact(cell, "O", out _),
            _ => decimal.TryParse(cell, CanonicalText.PlainDecimal, null, out _),
        };

    /// <summary>The apostrophe that keeps a name such as =A1 from running in a CSV file. A workbook's text cell needs none.</summary>
    private static string WithoutGuard(string cell) =>
        cell is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..] ? cell[1..] : cell;
}

internal sealed record ResultTable(string Name, SheetColumn[] Columns, List<string[]> Rows)
{
    public int PlaceOf(string column) => Array.FindIndex(Columns, c => c.Name == column);
}
