namespace Capsettle.Files.Import;

/// <summary>Imports the hourly load and generation that PJM and the EIA publish, into a study.</summary>
public sealed class GridImport(ImportRun run, HourlyOptions hourly)
{
    /// <summary>Data Miner 2's metered load, into load.csv. With no areas, the RTO total.</summary>
    /// <param name="spikePercent">A load this far from the median of the hours around it is implausible.</param>
    public void DataMinerLoad(string[] areas, decimal spikePercent) =>
        new HourlyImport(run, hourly).WriteSystemLoad(
            DataMiner.Load(run.Downloads, areas, run.Options, run.Findings),
            spikePercent
        );

    /// <summary>One balancing authority's demand from EIA Form 930, into load.csv.</summary>
    /// <param name="isRaw">Whether to read the demand as reported, and not the EIA's correction.</param>
    public void Eia930Demand(string authority, bool isRaw, decimal spikePercent) =>
        new HourlyImport(run, hourly).WriteSystemLoad(
            Eia930.Demand(run.Downloads, authority, isRaw, run.Options, run.Findings),
            spikePercent
        );

    /// <summary>
    /// Data Miner 2's generation, into a column of profiles.csv. <paramref name="fuel"/> is wind or solar.
    /// </summary>
    public void DataMinerGeneration(string fuel, string[] areas, string profile, Nameplate nameplate)
    {
        var readings = DataMiner.Generation(fuel, run.Downloads, areas, run.Options, run.Findings);
        var screen = new OutputScreen(OutputScreen.FuelOf(fuel), nameplate, Stamps.Eastern);
        new HourlyImport(run, hourly).WriteProfile(profile, readings, screen);
    }
}
