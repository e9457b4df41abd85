using Capsettle.Market;
using NodaTime;

namespace Capsettle.Elcc.Engine;

/// <summary>A checked study with everything that all of its scenarios share.</summary>
internal sealed class StudyModel
{
    /// <param name="addsChance">Whether the analysis makes draws of its own, beside the study's.</param>
    public StudyModel(Study study, Func<StudyModel, bool>? addsChance = null)
    {
        StudyException.ThrowIfAny(StudyChecks.Problems(study));
        Study = study.InCanonicalOrder();
        Nameplates = new Nameplates(Study);
        Classes = RatedClass.Of(Study, Nameplates);
        var zone = DateTimeZoneProviders.Tzdb[Settings.TimeZone];
        Clocks = LocalHours.Of(Years, zone);
        Peaks = [.. Years.Zip(Clocks, (year, clock) => new DailyPeaks(year.LoadMw, clock))];
        Weather = new Weather(Study, Clocks);

        Units = ModelledUnit.Of(Study, Classes, Weather);
        UnitsOfClass = [.. Classes.Select(rated => Array.FindAll(Units, unit => unit.Class == rated.Index))];
        ChainMw = [.. UnitsOfClass.Select(units => units.Sum(unit => unit.Column is null ? unit.InServiceMw : 0))];
        Fleet = ChainsOf(OwnMix);
        Maintenance = MaintenanceSchedule.Of(this);

        var rivers = new Rivers(study.Hydro, Weather);
        var stores = Classes.SelectMany(rated => Store.Of(rated, this, rivers));
        Stores = [.. stores.Select((store, place) => store with { Place = place })];
        StorageOutages = new SteadyOutages(Stores.Where(store => store.HasOutages).Select(ChainOf), mw => (int)mw);
        Programs = [.. Classes.SelectMany(DemandProgram.Of).Select((program, place) => program with { Place = place })];
        DirectOutput = [.. Classes.Select(DirectOutputOf)];
        IsRandom =
            Fleet.HasOutages
            || Weather.IsRandom
            || Settings.IsLoadRandom
            || Stores.Any(store => store.HasOutages)
            || addsChance?.Invoke(this) == true;
    }

    public Study Study { get; }

    public StudySettings Settings => Study.Settings;

    public IReadOnlyList<WeatherYear> Years => Study.WeatherYears;

    public LocalHours[] Clocks { get; }

    /// <summary>By weather year.</summary>
    public DailyPeaks[] Peaks { get; }

    public Weather Weather { get; }

    public Nameplates Nameplates { get; }

    public RatedClass[] Classes { get; }

    public ModelledUnit[] Units { get; }

    public ModelledUnit[][] UnitsOfClass { get; }

    /// <summary>By class: what its chains give when none is on a passing outage.</summary>
    public double[] ChainMw { get; }

    /// <summary>By weather year; null in a study without planned outages.</summary>
    public MaintenanceSchedule[]? Maintenance { get; }

    public Store[] Stores { get; }

    public SteadyOutages StorageOutages { get; }

    public DemandProgram[] Programs { get; }

    /// <summary>By class, weather record and place: the MW that the weather decides, and that draw on no storage. Null for a class with none.</summary>
    public double[][]?[] DirectOutput { get; }

    /// <summary>The Unlimited units that have no observed availability.</summary>
    public UnlimitedFleet Fleet { get; }

    /// <summary>If nothing is left to chance, every trial of a weather year is the same, and results are exact.</summary>
    public bool IsRandom { get; }

    /// <summary>The highest load that a trial can have, before the load scale.</summary>
    public double MostLoadMw => Peaks.Max(peaks => peaks.YearMw) * DayDraws.MostLoadFactor(Settings);

    /// <summary>Every class at the size that the study gives it.</summary>
    public double[] OwnMix => [.. Classes.Select(_ => 1.0)];

    /// <summary>Without chance each weather year has one outcome. With it, a standard error takes two trials of each.</summary>
    public int TrialsToRun(int asked) => IsRandom ? Math.Max(asked, 2 * Years.Count) : Years.Count;

    /// <summary>The fleet with the units of each class resized.</summary>
    public UnlimitedFleet FleetOf(double[] mix) =>
        Classes.All(rated => rated.Kind != ResourceType.Unlimited || mix[rated.Index] == 1) ? Fleet : ChainsOf(mix);

    private static Chain ChainOf(Store store)
    {
        var battery = store.Batteries[0];
        return new(store.Place, new UnlimitedUnit(battery.Name, battery.Class, 1, battery.Eford, battery.MttrHours));
    }

    private UnlimitedFleet ChainsOf(double[] mix)
    {
        var chains = Units
            .Where(unit => unit.Column is null)
            .Select(unit => new Chain(unit.Place, unit.Given with { Offered = unit.Given.Offered * mix[unit.Class] }));
        return new UnlimitedFleet(chains, Years) { Mix = mix };
    }

    private double[][]? DirectOutputOf(RatedClass rated)
    {
        (Flow Flow, double OutletMw)[] sources =
        [
            .. rated
                .Members.OfType<VariableResource>()
                .Select(v => (Flow.Of(Weather, v.Profile, v.Offered * v.NameplateMw), double.PositiveInfinity)),
            .. UnitsOfClass[rated.Index]
                .Where(unit => unit.Column is not null)
                .GroupBy(unit => unit.Column)
                .Select(alike => (new Flow(alike.First().Shares, alike.Sum(unit => unit.Mw)), double.PositiveInfinity)),
            .. Stores
                .Where(store => store.Class == rated.Index && store.Flow is not null)
                .Select(store => (store.Flow!, store.OutletMw)),
        ];
        if (sources.Length == 0)
        {
            return null;
        }

        var output = Array.ConvertAll(Weather.Records, record => new double[record.Hours]);
        foreach (var (flow, outletMw) in sources)
        {
            for (var record = 0; record < output.Length; record++)
            {
                for (var hour = 0; hour < output[record].Length; hour++)
                {
                    output[record][hour] += Math.Min(flow.At(record, hour), outletMw);
                }
            }
        }

        return output;
    }
}
