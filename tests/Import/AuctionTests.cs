using Capsettle.Tests.Support;

namespace Capsettle.Tests.Import;

public sealed class AuctionTests : ImportTest
{
    private static readonly object?[][] Summary =
    [
        ["2030/2031 BRA Summary of Auction Results"],
        [],
        ["LDA", "System Marginal Price", "Locational Price Adder *", "Resource Clearing Price [$/MW-day]"],
        [null, "[$/MW-day]", "[$/MW-day]", "[$/MW-day]"],
        ["RTO", 40, 0, 40],
        ["MAAC", 40, 55.79, 95.78999999999999],
        [],
        ["PS NORTH **", 40, 60, "$100.00"],
        ["* Adders are to the parent's price."],
        [],
        ["Zonal obligations"],
        ["Zone", "Final Zonal RPM Scaling Factor", "Peak", "Obligation"],
        ["AEP ***", 1.05, 10, 11],
        ["EKPC#", 1.1, 20, 22],
        ["PL (incl. UGI)", 0.99, 30, 33],
        ["Total", null, 60, 66],
    ];

    [Fact]
    public void Prices_come_from_their_own_table_with_the_year_and_auction_of_the_title()
    {
        Assert.Equal(0, ImportFile("prices", Workbook("Summary")).Exit);
        Assert.Equal(
            [
                "delivery_year,auction,lda,price",
                "2030/2031,BRA,MAAC,95.79",
                "2030/2031,BRA,PSNORTH,100",
                "2030/2031,BRA,RTO,40",
            ],
            Written("prices")
        );
    }

    [Fact]
    public void Zones_lose_their_footnote_marks()
    {
        Assert.Equal(0, ImportFile("zones", Workbook("Summary")).Exit);
        Assert.Equal(
            ["delivery_year,zone,scaling_factor", "2030/2031,AEP,1.05", "2030/2031,EKPC,1.1", "2030/2031,PL,0.99"],
            Written("zones")
        );
    }

    [Fact]
    public void Other_auctions_and_typed_in_MW_stay()
    {
        Folder.Write(
            "out/prices.csv",
            "delivery_year,auction,lda,price,cleared_mw\n2030/2031,BRA,RTO,40.00,5000\n2030/2031,1IA,RTO,7,\n"
        );

        Assert.Equal(
            0,
            Import(
                "prices",
                ["LDA;Clearing price", "rto;40", "DOM;50,5"],
                "--delivery-year",
                "2030-31",
                "--auction",
                "BRA"
            ).Exit
        );
        Assert.Equal(
            [
                "delivery_year,auction,lda,price,cleared_mw",
                "2030/2031,1IA,RTO,7,",
                "2030/2031,BRA,DOM,50.5,",
                "2030/2031,BRA,RTO,40,5000",
            ],
            Written("prices")
        );
    }

    [Fact]
    public void The_sheet_and_column_can_be_named()
    {
        var path = Folder.WriteWorkbook("results.xlsx", workbook =>
        {
            workbook.AddWorksheet("Summary").Cell("B2").InsertData(Summary);
            workbook.Worksheet("Summary").CopyTo("Draft").Cell("E6").Value = 41;
        });

        AssertRefused(ImportFile("prices", path), "the sheets Summary and Draft each have the table, with different");
        AssertRefused(ImportFile("prices", path, "--sheet", "Final"), "there is no sheet");
        ImportFile("prices", path, "--sheet", "draft", "--column", "System Marginal Price");
        Assert.Equal("40 40 40", Values("prices"));
    }

    [Theory]
    [InlineData("2030/31 Third Incremental Auction", "RTO,5", null)]
    [InlineData("Results", "RTO,5", "Give --delivery-year")]
    [InlineData("2030/31 BRA against 2029/30", "RTO,5", "Give --delivery-year")]
    [InlineData("2030/31 Incremental Auction", "RTO,5", "Give --auction")]
    [InlineData("2030/31 BRA", "RTO,N/A", "line 3, column price: RTO needs a number")]
    public void Nothing_is_guessed(string title, string row, string? error)
    {
        var run = Import("prices", [title, "LDA,Price", row]);

        if (error is null)
        {
            Assert.Equal("2030/2031,3IA,RTO,5", Written("prices")[1]);
        }
        else
        {
            AssertRefused(run, error);
        }
    }

    [Fact]
    public void PJMs_prices_of_six_years_import()
    {
        var path = Repo.Shared("data", "bra_clearing_prices.csv");

        var run = ImportFile("prices", path);

        Assert.Equal((0, "", File.ReadAllLines(path).Length), (run.Exit, run.Error, Written("prices").Length));
        Assert.Contains("2024/2025,BRA,DPLSOUTH,426.17", Written("prices"));
    }

    private string Workbook(string sheet) =>
        Folder.WriteWorkbook("results.xlsx", workbook => workbook.AddWorksheet(sheet).Cell("B2").InsertData(Summary));
}
