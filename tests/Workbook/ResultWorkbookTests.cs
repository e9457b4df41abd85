using Capsettle.Cli.Workbook;
using Capsettle.Files.Workbook;
using Capsettle.Tests.Support;
using ClosedXML.Excel;

namespace Capsettle.Tests.Workbook;

public sealed class ResultWorkbookTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Each_result_is_a_sheet_with_real_dates_and_numbers()
    {
        using var book = await Settle(Short("G1", "S1"));

        Assert.Equal(
            ["summary", "charges", "credits", "rejected", "gaps"],
            book.Worksheets.Take(5).Select(sheet => sheet.Name)
        );
        Assert.All(Directory.GetFiles(scratch["out"], "*.csv"), file =>
            Assert.Equal(
                File.ReadAllLines(file).Length,
                book.Worksheet(Path.GetFileNameWithoutExtension(file)).LastRowUsed()!.RowNumber()
            )
        );
        Assert.Equal(
            [
                new DateTime(2025, 7, 31),
                "deficiency",
                "S1",
                "G1",
                Blank.Value,
                Blank.Value,
                "rpm",
                10,
                240,
                2400,
                0,
                2400,
            ],
            Values(book.Worksheet("charges").Row(2), 12)
        );
    }

    [Fact]
    public async Task The_summary_totals_by_charge_month_seller_and_LSE()
    {
        using var book = await Settle(Short("G1", "S1"));

        // 10 MW short at $240 for three days, one of them in July.
        var rows = book.Worksheet("summary")
            .RowsUsed()
            .Select(row =>
                string.Join(
                    ' ',
                    row.CellsUsed()
                        .Select(cell => cell.Value.IsNumber ? $"{cell.Value.GetNumber()}" : $"'{cell.Value}'")
                )
            );
        Assert.Subset(
            rows.ToHashSet(),
            new HashSet<string>
            {
                "'No gaps.'",
                "'deficiency' 7200 0 7200 7200",
                "'2025-07' 2400 0 2400 2400",
                "'2025-08' 4800 0 4800 4800",
                "'S1' 7200 0 7200",
                "'L1' 7200",
                "'Total' 7200",
            }
        );
    }

    [Fact]
    public async Task The_summary_says_when_gaps_leave_it_incomplete()
    {
        using var book = await Settle(Short("G1", "S1").Drop("prices"), status: 3);

        Assert.Contains("incomplete", book.Worksheet("summary").Cell("A3").GetText());
    }

    [Theory]
    [InlineData("007", "1E5")]
    [InlineData("=1+1", "@SUM(A1)")]
    [InlineData("2025-07-01", "-5")]
    [InlineData("a_x0041_", "<é&>")]
    public async Task Users_text_stays_text(string resource, string seller)
    {
        using var book = await Settle(Short(resource, seller));

        // Spreadsheets decode _x005F_ in a cell's own text, but ClosedXML leaves that to its caller.
        var row = book.Worksheet("charges").Row(2);
        Assert.Equal(
            (seller, resource),
            (row.Cell(3).Value.GetText(), System.Xml.XmlConvert.DecodeName(row.Cell(4).Value.GetText()))
        );
        Assert.DoesNotContain(book.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
    }

    [Fact]
    public async Task A_workbook_left_by_an_earlier_run_gets_a_warning()
    {
        (await Settle(Short("G1", "S1"))).Dispose();

        Assert.Contains(
            "settlement.xlsx is from an earlier run",
            (await Run.Of("settle", scratch["case"], "--out", scratch["out"])).Errors
        );
    }

    [Fact]
    public void A_table_too_long_for_a_sheet_runs_on_to_the_next() =>
        Assert.Equal(
            [("credits", 1_048_575), ("credits 2", 1)],
            Worksheet
                .OfTable("credits", [new("lse", CellFormat.Text)], [.. Enumerable.Repeat(new[] { "L1" }, 1_048_576)])
                .Select(sheet => (sheet.Name, sheet.Blocks[0].Rows.Count))
        );

    private static Scenario Short(string resource, string seller) =>
        new Scenario(2025)
            .Unit(resource, icap: 100, cleared: 100, seller: seller)
            .Derate(resource, "2025-07-31", "2025-08-02", 90, seller);

    private static XLCellValue[] Values(IXLRow row, int count) => [.. row.Cells(1, count).Select(cell => cell.Value)];

    private async Task<XLWorkbook> Settle(Scenario scenario, int status = 0)
    {
        scenario.WriteTo(scratch["case"]);
        var run = await Run.Of("settle", scratch["case"], "--out", scratch["out"], "--workbook");
        Assert.True(run.Status == status, run.Errors + run.Output);
        return new XLWorkbook(Path.Combine(scratch["out"], ResultWorkbook.Name));
    }
}
