using System.CommandLine;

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
            MeterImport.Create(),
            AuctionImport.Prices(),
            AuctionImport.Zones(),
        };

    private static Option<decimal> SpikeFlag() =>
        new("--spike-percent")
        {
            Description = "A load this far from the median of the hours around it is implausible.",
            HelpName = "PERCENT",
            DefaultValueFactory = _ => 20,
        };

    private static void WriteLoad(ImportRun run, List<Reading> readings, Option<decimal> spike)
    {
        var percent = run.Arguments.GetValue(spike);
        if (percent is <= 0 or > 1000)
        {
            run.Refuse(spike.Name, "it must be above 0, and at most 1000.");
        }

        new HourlyImport(run).WriteLoad(readings, hours => Plausibility.CheckLoad(hours, percent));
    }

    private static Command Load()
    {
        var area = new Option<string[]>("--area")
        {
            Description = "A zone, load area or market region; repeat it to add several. By default, the RTO total.",
            HelpName = "NAME",
        };
        var spike = SpikeFlag();
        return ImportRun.Command(
            "load",
            "Data Miner 2 hourly metered load, into a study's load.csv.",
            [area, spike, .. HourlyImport.Flags],
            run =>
                WriteLoad(
                    run,
                    DataMiner.Load(run.Paths, run.Arguments.GetValue(area) ?? [], run.Options, run.Findings),
                    spike
                )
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
        var spike = SpikeFlag();
        return ImportRun.Command(
            "eia930",
            "EIA Form 930 hourly demand, into a study's load.csv.",
            [area, spike, .. HourlyImport.Flags],
            run =>
                WriteLoad(
                    run,
                    Eia930.Demand(run.Paths, run.Arguments.GetRequiredValue(area), run.Options, run.Findings),
                    spike
                )
        );
    }

    private static Command Generation(string fuel)
    {
        var nameplate = new Option<string>(Nameplate.Flag)
        {
            Description = Nameplate.Help,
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
        return ImportRun.Command(
            fuel,
            $"Data Miner 2 {fuel} generation, into a column of a study's profiles.csv.",
            [nameplate, profile, area, .. HourlyImport.Flags],
            run =>
                new HourlyImport(run).WriteProfile(
                    run.Arguments.GetRequiredValue(profile),
                    DataMiner.Generation(
                        fuel,
                        run.Paths,
                        run.Arguments.GetValue(area) ?? [],
                        run.Options,
                        run.Findings
                    ),
                    Nameplate.Read(run.Arguments.GetRequiredValue(nameplate), run.Options, run.Findings)
                )
        );
    }
}
