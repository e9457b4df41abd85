namespace Capsettle.Files.Import;

/// <summary>Imports the hourly load and generation that PJM and the EIA publish, into a study.</summary>
public sealed class GridImport(ImportRun run, HourlyOptions hourly)
{
    /// <summary>Data Miner 2's metered load, into load.csv. With no areas, the RTO total.</summary>
    /// <param name="spikePercent">A load this far from the median of the hours around it is implausible.</param>
    public void DataMinerLoad(string[] areas, decimal spikePercent) =>
        WriteLoad(DataMiner.Load(run.Downloads, areas, run.Options, run.Findings), spikePercent);

    /// <summary>One balancing authority's demand from EIA Form 930, into load.csv.</summary>
    public void Eia930Demand(string authority, decimal spikePercent) =>
        WriteLoad(Eia930.Demand(run.Downloads, authority, run.Options, run.Findings), spikePercent);

    /// <summary>
    /// Data Miner 2's generation, into a column of profiles.csv. <paramref name="fuel"/> is wind or solar.
    /// </summary>
    public void DataMinerGeneration(string fuel, string[] areas, string profile, Nameplate nameplate)
    {
        var readings = DataMiner.Generation(fuel, run.Downloads, areas, run.Options, run.Findings);
        new HourlyImport(run, hourly).WriteProfile(profile, readings, nameplate);
    }

    private void WriteLoad(List<Reading> readings, decimal spikePercent)
    {
        if (spikePercent is <= 0 or > 1000)
        {
            run.Refuse("--spike-percent", "it must be above 0, and at most 1000.");
        }

        new HourlyImport(run, hourly).WriteLoad(readings, hours => Plausibility.CheckLoad(hours, spikePercent));
    }
}
