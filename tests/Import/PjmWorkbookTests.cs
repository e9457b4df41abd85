using Capsettle.Tests.Support;
using ClosedXML.Excel;

namespace Capsettle.Tests.Import;

/// <summary>PJM's workbooks, imported as they are downloaded.</summary>
public sealed class PjmWorkbookTests : ImportTest
{
    private static readonly string[] Prices =
    [
        "delivery_year,auction,lda,price,cleared_mw",
        "2025/2026,BRA,BGE,450,600",
        "2025/2026,BRA,MAAC,270,14000.5",
        "2025/2026,BRA,RTO,270,26000",
    ];
    private static readonly string[] ZonalPrices =
    [
        "delivery_year,zone,price,ctr_rate",
        "2025/2026,AEP,270.5,-0.25",
        "2025/2026,BGE,455,150",
        "2025/2026,PECO,270.5,0",
    ];
    private static readonly string[] LdaParameters =
    [
        "delivery_year,lda,net_cone_icap,top_price",
        "2025/2026,ATSI-CLEVELAND,190,445",
        "2025/2026,BGE,40,465",
        "2025/2026,DOM,120,444.25",
        "2025/2026,DPLSOUTH,195,460",
        "2025/2026,MAAC,200,455",
        "2025/2026,PSNORTH,260,495",
        "2025/2026,RTO,180,450",
    ];

    [Fact]
    public void One_import_gives_an_auctions_three_tables_and_says_that_they_are_preliminary()
    {
        var run = ImportFile("auction", Results());

        Assert.Equal((0, ""), (run.Exit, run.Error));
        Assert.Equal(Prices, Written("prices"));
        Assert.Equal(ZonalPrices, Written("zonal_prices"));
        Assert.Equal("1.09 1.025 1.03", Values("zones"));
        Assert.Contains("The zonal prices and CTR rates of 2025/2026 are preliminary.", run.Output);
        Assert.Contains("The scaling factors of 2025/2026 are preliminary.", run.Output);
    }

    [Theory]
    [InlineData("prices", "450 270 270")]
    [InlineData("zones", "1.09 1.025 1.03")]
    public void One_table_imports_without_a_warning(string table, string values)
    {
        var run = ImportFile(table, Results());

        Assert.Equal((0, "", values), (run.Exit, run.Error, Values(table)));
    }

    [Fact]
    public void A_summary_may_repeat_the_prices_of_another_sheet()
    {
        var path = Results(workbook => workbook.Worksheet(1).Cell("B4").Value = "Resource Clearing Price ($/MW-day)");

        Assert.Equal("", ImportFile("auction", path).Error);
        Assert.Equal(Prices, Written("prices"));
    }

    [Fact]
    public void Headings_on_two_lines_need_not_be_merged()
    {
        ImportFile("auction", Results(workbook => workbook.Worksheet(1).Range("A10:A11").Unmerge()));

        Assert.Equal(ZonalPrices, Written("zonal_prices"));
    }

    [Fact]
    public void Final_figures_win_over_preliminary_ones_and_replace_them_only_when_asked()
    {
        ImportFile("auction", Results());
        object[][] final =
        [
            ["Final Zonal Capacity Price ($/MW-day)", "Final Zonal CTR Credit Rate ($/MW-UCAP Obligation-day)"],
            [271, 0],
            [456, 151],
            [271, 0],
        ];
        var path = Results(workbook => workbook.Worksheet(1).Cell("F11").InsertData(final));

        Assert.Contains("would change 270.5 to 271", ImportFile("auction", path).Error);
        Assert.Equal(ZonalPrices, Written("zonal_prices"));

        var run = ImportFile("auction", path, "--replace");
        Assert.Equal("2025/2026,BGE,456,151", Written("zonal_prices")[2]);
        Assert.DoesNotContain("zonal prices and CTR rates", run.Output);
    }

    [Theory]
    [InlineData(1, "D13", "TBD", "sheet Summary, line 13, column ctr_rate: BGE needs a number")]
    [InlineData(1, "C11", "Price in words", "no row has the headings zone and \"Final Zonal Capacity Price\"")]
    [InlineData(3, "G6", "PECO", "the header has this column twice")]
    [InlineData(3, "A1", "Results of 2024/2025", "Give --delivery-year")]
    public void A_fault_in_one_table_leaves_all_three_unwritten(int sheet, string cell, string text, string error) =>
        AssertRefused(ImportFile("auction", Results(book => book.Worksheet(sheet).Cell(cell).Value = text)), error);

    [Fact]
    public void Areas_that_a_stray_row_cuts_off_are_warned_of()
    {
        var path = Results(workbook => workbook.Worksheet(2).Row(6).InsertRowsAbove(1).First().Cell(1).Value = "East");

        Assert.Contains("line 6: the table is taken to end above this row", ImportFile("auction", path).Error);
    }

    [Fact]
    public void Planning_parameters_give_the_FPR_and_each_modeled_LDAs_figures()
    {
        Folder.Write("out/years.csv", "delivery_year;fpr;net_cone\n2024/2025;1,0894;\n2025/2026;;228,81\n");

        var run = ImportFile("parameters", Parameters());

        Assert.Equal((0, ""), (run.Exit, run.Error));
        Assert.Equal(["delivery_year,fpr,net_cone", "2024/2025,1.0894,", "2025/2026,0.94,228.81"], Written("years"));
        Assert.Equal(LdaParameters, Written("lda_parameters"));
    }

    [Fact]
    public void A_row_above_the_title_a_moved_column_and_another_spelling_change_nothing()
    {
        var path = Folder.WriteWorkbook("parameters.xlsx", workbook =>
        {
            PjmWorkbooks.Parameters(workbook);
            var sheet = workbook.Worksheet(1);
            sheet.Cell("F7").Value = "Atsi Cleveland";
            sheet.Range("A1:A14").CopyTo(sheet.Cell("I1"));
            sheet.Column(1).Delete();
            sheet.Row(1).InsertRowsAbove(1).First().Cell(1).Value = "Downloaded from PJM";
        });

        Assert.Equal("", ImportFile("parameters", path).Error);
        Assert.Equal(LdaParameters, Written("lda_parameters"));
        Assert.Equal("0.94", Values("years"));
    }

    [Fact]
    public void A_demand_curve_that_is_not_posted_yet_is_left_out()
    {
        var run = ImportFile("parameters", Parameters(workbook => workbook.Worksheet(1).Range("B11:H11").Clear()));

        Assert.Contains("line 11: point (a) has no price for any LDA", run.Error);
        Assert.Equal("190 40 120 195 200 260 180", Values("lda_parameters"));
    }

    [Theory]
    [InlineData(1, "B5", "TBD", "line 5, column fpr: a number is needed")]
    [InlineData(1, "C11", "4x5", "line 11, column MAAC")]
    [InlineData(1, "A1", "Planning Parameters for 2026/2027", "Give --delivery-year")]
    [InlineData(1, "A14", "Point (a) UCAP Price, $/MW-Day", "Delete one of the two")]
    [InlineData(2, "E7", "", "no row gives the Net CONE of DPLSOUTH")]
    [InlineData(2, "C11", "#REF!", "line 11, column net_cone_icap: BGE needs a number")]
    public void Faulty_parameters_are_refused(int sheet, string cell, string text, string error) =>
        AssertRefused(
            ImportFile("parameters", Parameters(book => book.Worksheet(sheet).Cell(cell).Value = text)),
            error
        );

    [Fact]
    public void Each_import_refuses_the_others_workbook()
    {
        AssertRefused(ImportFile("auction", Parameters()), "the whole workbook of an auction's results");
        AssertRefused(ImportFile("parameters", Results()), "the whole workbook of an auction's planning parameters");
    }

    /// <summary>The tutorial's workbooks are made from these. CAPSETTLE_UPDATE=1 writes them anew.</summary>
    [Theory]
    [InlineData("auction", "2025-2026-bra-results.xlsx")]
    [InlineData("parameters", "2025-2026-planning-parameters.xlsx")]
    public void The_example_workbooks_have_the_same_figures(string kind, string name)
    {
        var made = kind == "auction" ? Results() : Parameters();
        var example = Repo.File("examples", "pjm", name);
        if (Golden.IsUpdating)
        {
            File.Copy(made, example, overwrite: true);
        }

        var first = ImportFile(kind, made);

        // An import that would change a value is refused.
        Assert.Equal((0, first.Output, ""), ImportFile(kind, example));
    }

    private string Results(Action<XLWorkbook>? change = null) =>
        Folder.WriteWorkbook("2025-2026-bra-results.xlsx", PjmWorkbooks.Results + change);

    private string Parameters(Action<XLWorkbook>? change = null) =>
        Folder.WriteWorkbook("2025-2026-planning-parameters.xlsx", PjmWorkbooks.Parameters + change);
}
