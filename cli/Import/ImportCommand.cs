using System.CommandLine;
using Capsettle.Files.Import;

namespace Capsettle.Cli.Import;

/// <summary><c>capsettle import</c>, with a command for each kind of download.</summary>
internal static class ImportCommand
{
    public static Command Create() =>
        new("import", "Turns a download into a table of a case or study.")
        {
            Load(),
            Generation("wind"),
            Generation("solar"),
            Eia(),
            SeriesCommands.Meter(),
            SeriesCommands.Series(),
            AuctionCommands.Results(),
            AuctionCommands.Parameters(),
            AuctionCommands.Prices(),
            AuctionCommands.Zones(),
        };

    private static GridImport Grid(ImportRun run, ParseResult parsed) => new(run, HourlyFlags.Read(parsed));

    private static Command Load()
    {
        var area = new Option<string[]>("--area")
        {
            Description = "A zone, load area or market region; repeat it to add several. By default, the RTO total.",
            HelpName = "NAME",
        };
        return DownloadCommand.Create(
            "load",
            "Data Miner 2 hourly metered load, into a study's load.csv.",
            [area, HourlyFlags.Spike, .. HourlyFlags.All],
            (run, parsed) =>
                Grid(run, parsed).DataMinerLoad(parsed.GetValue(area) ?? [], parsed.GetValue(HourlyFlags.Spike))
        );
    }

    private static Command Eia()
    {
        var area = new Option<string>("--area")
        {
            Description = "The balancing authority, in a file that names them.",
            HelpName = "NAME",
            DefaultValueFactory = _ => "PJM",
        };
        var raw = new Option<bool>("--raw")
        {
            Description = "Read the demand as reported, even where the file has an adjusted one.",
        };
        return DownloadCommand.Create(
            "eia930",
            "EIA Form 930 hourly demand, into a study's load.csv.",
            [area, raw, HourlyFlags.Spike, .. HourlyFlags.All],
            (run, parsed) =>
                Grid(run, parsed)
                    .Eia930Demand(
                        parsed.GetRequiredValue(area),
                        parsed.GetValue(raw),
                        parsed.GetValue(HourlyFlags.Spike)
                    )
        );
    }

    private static Command Generation(string fuel)
    {
        var nameplate = new Option<string>(NameplateFlag.Name)
        {
            Description = NameplateFlag.Help,
            HelpName = "MW|FILE",
            Required = true,
        };
        var profile = new Option<string>("--profile")
        {
            Description = "The name of the column to write.",
            HelpName = "NAME",
            DefaultValueFactory = _ => fuel,
        };
        var area = new Option<string[]>("--area")
        {
            Description = "An area; repeat it to add several that do not overlap. By default, the RTO total.",
            HelpName = "NAME",
        };
        return DownloadCommand.Create(
            fuel,
            $"Data Miner 2 {fuel} generation, into a column of a study's profiles.csv.",
            [nameplate, profile, area, .. HourlyFlags.All],
            (run, parsed) =>
                Grid(run, parsed)
                    .DataMinerGeneration(
                        fuel,
                        parsed.GetValue(area) ?? [],
                        parsed.GetRequiredValue(profile),
                        NameplateFlag.Read(parsed.GetRequiredValue(nameplate), run)
                    )
        );
    }
}
