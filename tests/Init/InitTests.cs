using System.Text.Json.Nodes;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Init;
using Capsettle.Cli.Studies;
using Capsettle.Files;
using Capsettle.Files.Tables;
using Capsettle.Tests.Support;
using ClosedXML.Excel;

namespace Capsettle.Tests.Init;

public sealed class InitTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("case")]
    [InlineData("case", "--workbook")]
    [InlineData("mine.xlsx")]
    public async Task An_empty_case_has_every_table_and_reads_without_a_warning(string name, params string[] flags)
    {
        Assert.Equal(0, (await Run.Of(["init", scratch[name], .. flags])).Status);

        AssertEmptyTables(scratch[name], CaseSchema.Tables);
    }

    [Theory]
    [InlineData]
    [InlineData("--workbook")]
    public async Task An_empty_study_runs_once_it_has_load(params string[] flags)
    {
        Assert.Equal(0, (await Run.Of(["init", scratch["study"], "--study", .. flags])).Status);
        AssertEmptyTables(scratch["study"], StudyTables.All);

        File.WriteAllText(scratch["demand.csv"], "date_time,demand (MW)\n2024-07-01 18:00,10\n2024-07-01 19:00,11\n");
        await Run.Of("import", "eia930", scratch["demand.csv"], "--out", scratch["study"]);
        File.WriteAllText(
            Path.Combine(scratch["study"], "units.csv"),
            "unit,class,mw,forced_outage_rate\nU1,coal,10,0\n"
        );
        var run = await Run.Of("adequacy", scratch["study"], "--trials", "64", "--json");

        Assert.True(run.Status == 0, run.Errors);
        Assert.Equal(1, (double?)JsonNode.Parse(run.Output)?["eue_mwh"]?["value"]);
    }

    [Fact]
    public async Task A_case_left_empty_is_not_passed_in_silence()
    {
        await Run.Of("init", scratch.Path);

        Assert.Contains("its tables are empty", (await Run.Of("validate", scratch.Path)).Errors);
    }

    [Fact]
    public async Task The_guide_describes_each_column()
    {
        await Run.Of("init", scratch.Path);

        Assert.Contains(
            "| stage | no | one of final, bra; blank is final | bra is the value at the Base Residual Auction |",
            File.ReadAllLines(scratch["README.md"])
        );
        AssertDescribed(CaseTemplate.Create());
        AssertDescribed(StudyTemplate.Create());
    }

    [Fact]
    public async Task A_workbook_filled_in_settles_to_the_worked_bill()
    {
        var (worked, path) = (WorkedCase.Folder("derate-weighted-price"), scratch["case.xlsx"]);
        await Run.Of("init", path);
        using (var book = new XLWorkbook(path))
        {
            foreach (var file in Directory.GetFiles(worked, "*.csv"))
            {
                var sheet = book.Worksheet(Path.GetFileNameWithoutExtension(file));
                foreach (
                    var (line, heading, text) in Run.Parse(File.ReadAllText(file))
                        .SelectMany((row, i) => row.Select(cell => (i + 2, cell.Key, cell.Value)))
                )
                {
                    sheet
                        .Cell(
                            line,
                            sheet.Row(1).CellsUsed().Single(cell => cell.GetText() == heading).Address.ColumnNumber
                        )
                        .Value =
                        double.TryParse(text, out var number) ? number
                        : DateOnly.TryParseExact(text, "O", out var day) ? day.ToDateTime(default)
                        : (XLCellValue)text;
                }
            }

            Assert.Equal(
                "The resource's id. Required: text.",
                book.Worksheet("resources").Cell("A1").GetComment().Text
            );
            Assert.Equal(49, book.Worksheet("resources").Column("A").Style.NumberFormat.NumberFormatId);
            book.Save();
        }

        WorkedCase.AssertMatches(worked, await Run.Settle(path));
    }

    [Fact]
    public async Task Nothing_is_overwritten()
    {
        File.WriteAllText(scratch["prices.csv"], "mine");

        var run = await Run.Of("init", scratch.Path);

        Assert.Equal(
            (2, "mine", 1),
            (run.Status, File.ReadAllText(scratch["prices.csv"]), Directory.GetFiles(scratch.Path).Length)
        );
        Assert.Contains("prices.csv: it is there already", run.Errors);
    }

    private static void AssertDescribed(Template template) =>
        Assert.Empty(
            template.Tables.SelectMany(table =>
                table
                    .Columns.Where(column => table.Meaning == "" || column.Meaning == "")
                    .Select(column => $"{table.Name}.{column.Name}")
            )
        );

    private static void AssertEmptyTables(string path, IReadOnlyList<TableSchema> schemas)
    {
        var findings = new Findings();
        var tables = TableFolder.Read(new DiskPath(path), schemas, ReadOptions.Default, findings);

        Assert.Empty(findings.Errors.Concat(findings.Warnings));
        Assert.Equal(
            schemas.Select(schema => schema.Name).Order(),
            tables.Where(table => table.Value.Rows.Count == 0).Select(table => table.Key).Order()
        );
    }
}
