using System.CommandLine;
using Capsettle.Files.Import;

namespace Capsettle.Cli.Import;

/// <summary>The commands under <c>capsettle import</c> that read PJM's auction workbooks.</summary>
internal static class AuctionCommands
{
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

    public static Command Results() =>
        DownloadCommand.Create(
            "auction",
            "The workbook of an auction's results, into a case's prices.csv, zonal_prices.csv and zones.csv.",
            [YearFlag, AuctionFlag],
            (run, parsed) => AuctionImport.Results(run, Year(parsed) with { Auction = parsed.GetValue(AuctionFlag) })
        );

    public static Command Parameters() =>
        DownloadCommand.Create(
            "parameters",
            "The workbook of an auction's planning parameters, into a case's years.csv and lda_parameters.csv.",
            [YearFlag],
            (run, parsed) => PlanningImport.Parameters(run, Year(parsed))
        );

    public static Command Prices() =>
        DownloadCommand.Create(
            "prices",
            "Clearing prices from an auction workbook, into a case's prices.csv.",
            [YearFlag, AuctionFlag, SheetFlag, ColumnFlag],
            (run, parsed) => AuctionImport.Prices(run, Options(parsed) with { Auction = parsed.GetValue(AuctionFlag) })
        );

    public static Command Zones() =>
        DownloadCommand.Create(
            "zones",
            "Zonal scaling factors from an auction workbook, into a case's zones.csv.",
            [YearFlag, SheetFlag, ColumnFlag],
            (run, parsed) => AuctionImport.Zones(run, Options(parsed))
        );

    private static AuctionOptions Year(ParseResult parsed) => new() { DeliveryYear = parsed.GetValue(YearFlag) };

    private static AuctionOptions Options(ParseResult parsed) =>
        Year(parsed) with
        {
            Sheet = parsed.GetValue(SheetFlag),
            Column = parsed.GetValue(ColumnFlag),
        };
}
