using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Imports the workbook of an auction's results, whole or one table at a time.</summary>
public static class AuctionImport
{
    private const string NameTheColumn = "Give --column with the heading of the numbers to read.";
    private const string NotResults =
        "Give the whole workbook of an auction's results. capsettle import prices and import zones read single tables.";

    /// <summary>Clearing prices with their cleared MW, zonal prices with their CTR rates, and scaling factors.</summary>
    public static void Results(ImportRun run, AuctionOptions options)
    {
        AreaTable[] tables =
        [
            AreaTable.ClearingPrices,
            AreaTable.ClearedMw,
            AreaTable.ZonalPrices,
            AreaTable.ScalingFactors,
        ];
        var rows = new AreaRows(run, options, tables);
        var prices = rows.Of(AreaTable.ClearingPrices, NotResults);
        if (run.HasFailed)
        {
            return;
        }

        var cleared = rows.Of(AreaTable.ClearedMw, NotResults).ToDictionary(row => row.Key, row => row.Number);
        var zonalPrices = rows.Of(AreaTable.ZonalPrices, NotResults);
        var factors = rows.Of(AreaTable.ScalingFactors, NotResults);
        foreach (var price in prices.Where(price => !run.HasFailed && !cleared.ContainsKey(price.Key)))
        {
            var message = $"{price.Key} has a price, but no cleared MW. A year with two auctions needs them.";
            run.Findings.Warn(new Finding("prices.csv", null, "cleared_mw", message));
        }

        WritePrices(run, prices.ConvertAll(price => price with { Other = cleared.GetValueOrDefault(price.Key, "") }));
        CaseUpdate.Write(
            run,
            "zonal_prices",
            ["delivery_year", "zone", "price", "ctr_rate"],
            zonalPrices.Select(row => new[] { row.Year, row.Area, row.Number, row.Other })
        );
        WriteFactors(run, factors);
        SayIfPreliminary(run, zonalPrices, "zonal prices and CTR rates");
        SayIfPreliminary(run, factors, "scaling factors");
    }

    /// <summary>Clearing prices, into a case's prices.csv.</summary>
    public static void Prices(ImportRun run, AuctionOptions options)
    {
        var table = AreaTable.ClearingPrices.Under(options.Column);
        WritePrices(run, new AreaRows(run, options, table).Of(table, NameTheColumn));
    }

    /// <summary>Zonal scaling factors, into a case's zones.csv.</summary>
    public static void Zones(ImportRun run, AuctionOptions options)
    {
        var table = AreaTable.ScalingFactors.Under(options.Column);
        var factors = new AreaRows(run, options, table).Of(table, NameTheColumn);
        WriteFactors(run, factors);
        SayIfPreliminary(run, factors, "scaling factors");
    }

    private static void WritePrices(ImportRun run, List<AreaRow> prices) =>
        CaseUpdate.Write(
            run,
            "prices",
            ["delivery_year", "auction", "lda", "price", "cleared_mw"],
            prices.Select(row => new[] { row.Year, row.Auction, row.Area, row.Number, row.Other })
        );

    private static void WriteFactors(ImportRun run, List<AreaRow> factors) =>
        CaseUpdate.Write(
            run,
            "zones",
            ["delivery_year", "zone", "scaling_factor"],
            factors.Select(row => new[] { row.Year, row.Area, row.Number })
        );

    private static void SayIfPreliminary(ImportRun run, List<AreaRow> rows, string figures)
    {
        var years = rows.Where(row => row.IsPreliminary).Select(row => row.Year).Distinct().ToList();
        if (years.Count > 0)
        {
            run.Summary.Add(
                $"The {figures} of {string.Join(", ", years)} are preliminary. "
                    + "PJM bills the final ones, which it posts after the last Incremental Auction."
            );
        }
    }
}
