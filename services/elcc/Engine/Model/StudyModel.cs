using Capsettle.Market;
using NodaTime;

namespace Capsettle.Elcc.Engine;

/// <summary>A checked study with everything that all of its scenarios share.</summary>
internal sealed class StudyModel
{
    public StudyModel(Study study)
    {
        StudyException.ThrowIfAny(StudyChecks.Problems(study));
        Study = study.InCanonicalOrder();
        Nameplates = new Nameplates(Study);
        Classes = RatedClass.Of(Study, Nameplates);
        var zone = DateTimeZoneProviders.Tzdb[Settings.TimeZone];
        Clocks = [.. Years.Select(year => new LocalHours(year, zone))];
        var rivers = new Rivers(study.Hydro, Years);
        Stores = [.. Classes.SelectMany(rated => Store.Of(rated, this, rivers))];
        Programs = [.. Classes.SelectMany(DemandProgram.Of)];
        DirectOutput = [.. Classes.Select(DirectOutputOf)];
        Fleet = new UnlimitedFleet(Study.Units, Years);
    }

    public Study Study { get; }

    public StudySettings Settings => Study.Settings;

    public IReadOnlyList<WeatherYear> Years => Study.WeatherYears;

    public LocalHours[] Clocks { get; }

    public Nameplates Nameplates { get; }

    public RatedClass[] Classes { get; }

    public Store[] Stores { get; }

    public DemandProgram[] Programs { get; }

    /// <summary>By class, weather year and hour: the MW that reach the grid without drawing on storage. Null for a class with none.</summary>
    public double[][]?[] DirectOutput { get; }

    public UnlimitedFleet Fleet { get; }

    /// <summary>Every class at the size that the study gives it.</summary>
    public double[] OwnMix => [.. Classes.Select(_ => 1.0)];

    /// <summary>Without outages each weather year has one outcome. With them, a standard error takes two trials of each.</summary>
    public int TrialsToRun(int asked) => Fleet.HasOutages ? Math.Max(asked, 2 * Years.Count) : Years.Count;

    /// <summary>The fleet with the units of each class resized.</summary>
    public UnlimitedFleet FleetOf(double[] mix)
    {
        var sizes = Classes
            .Where(rated => rated.Kind == ResourceType.Unlimited && mix[rated.Index] != 1)
            .ToDictionary(rated => rated.Name, rated => mix[rated.Index]);
        return sizes.Count == 0
            ? Fleet
            : new(
                [
                    .. Study.Units.Select(unit =>
                        unit with
                        {
                            Offered = unit.Offered * sizes.GetValueOrDefault(unit.Class, 1),
                        }
                    ),
                ],
                Years
            );
    }

    private double[][]? DirectOutputOf(RatedClass rated)
    {
        (Flow Flow, double OutletMw)[] sources =
        [
            .. rated
                .Members.OfType<VariableResource>()
                .Select(v => (Flow.Of(Years, v.Profile, v.Offered * v.NameplateMw), double.PositiveInfinity)),
            .. Stores
                .Where(store => store.Class == rated.Index && store.Flow is not null)
                .Select(store => (store.Flow!, store.OutletMw)),
        ];
        if (sources.Length == 0)
        {
            return null;
        }

        double[][] output = [.. Years.Select(year => new double[year.Hours])];
        foreach (var (flow, outletMw) in sources)
        {
            for (var year = 0; year < output.Length; year++)
            {
                for (var hour = 0; hour < output[year].Length; hour++)
                {
                    output[year][hour] += Math.Min(flow.At(year, hour), outletMw);
                }
            }
        }

        return output;
    }
}
