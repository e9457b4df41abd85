using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>RAA Schedule 9.1 E(2): how a resource performs beside the rest of its class.</summary>
internal sealed class PerformanceAdjustments
{
    private const int PeakHours = 200,
        YearsBack = 10;

    private readonly StudyModel model;
    private readonly (int Year, int Hour)[] hours;
    private readonly Dictionary<string, double> classMetrics;

    /// <param name="mix">The resource mix of the target year, which sets the putative net load.</param>
    public PerformanceAdjustments(StudyModel model, double[] mix)
    {
        this.model = model;
        var variable = Portfolio.DirectOutput(
            model,
            [.. model.Classes.Select(rated => HasVariableOutput(rated) ? mix[rated.Index] : 0)]
        );
        hours =
        [
            .. Highest((year, hour) => model.Years[year].LoadMw[hour]),
            .. Highest((year, hour) => model.Years[year].LoadMw[hour] - variable[year][hour]),
        ];
        classMetrics = model
            .Classes.Where(rated => rated.Kind is ResourceType.Variable or ResourceType.Unlimited)
            .ToDictionary(
                rated => rated.Name,
                rated =>
                    rated.Members.Sum(member => model.Nameplates.Modelled(member) * Metric(member)) / rated.NameplateMw
            );
    }

    /// <summary>For a Combination Resource, that of its variable component, or else that of its storage.</summary>
    public double Of(IStudyResource resource) =>
        resource switch
        {
            VariableResource or UnlimitedUnit => Relative(resource, resource.Class),
            CombinationResource { Profile: not null } combination => Relative(combination, combination.ComponentClass!),
            CombinationResource combination => 1 - combination.StorageEford,
            StorageResource store => 1 - store.Eford,
            HydroPlant plant => 1 - plant.Eford,
            _ => 1,
        };

    private static bool HasVariableOutput(RatedClass rated) =>
        rated.Members[0] is VariableResource or CombinationResource { Profile: not null };

    private double Relative(IStudyResource resource, string elccClass) =>
        classMetrics[elccClass] > 0 ? Metric(resource) / classMetrics[elccClass] : 1;

    /// <summary>Mean output per MW in the peak hours. An Unlimited Resource, which only the marginal method rates, counts its availability.</summary>
    private double Metric(IStudyResource resource) =>
        resource switch
        {
            UnlimitedUnit { Mw: 0 } => 0,
            UnlimitedUnit unit => Math.Max(
                0,
                1
                    - unit.DeratedRate * unit.DeratedMw / unit.Mw
                    - (
                        model.Years[0].OutageRates.ContainsKey(unit.Class)
                            ? Mean(year => year.OutageRates[unit.Class])
                            : unit.ForcedOutageRate
                    )
            ),
            VariableResource variable => Mean(year => year.Profiles[variable.Profile]),
            _ => Mean(year => year.Profiles[((CombinationResource)resource).Profile!]),
        };

    private double Mean(Func<WeatherYear, double[]> series) =>
        hours.Average(at => series(model.Years[at.Year])[at.Hour]);

    /// <summary>Of the last ten weather years, regardless of the year in which they occur. Of equal hours, the earlier.</summary>
    private IEnumerable<(int Year, int Hour)> Highest(Func<int, int, double> mw)
    {
        var highest = new PriorityQueue<(int, int), (double Mw, int Earliness)>();
        for (int year = Math.Max(0, model.Years.Count - YearsBack), earliness = 0; year < model.Years.Count; year++)
        {
            for (var hour = 0; hour < model.Years[year].Hours; hour++)
            {
                highest.Enqueue((year, hour), (mw(year, hour), earliness--));
                if (highest.Count > PeakHours)
                {
                    highest.Dequeue();
                }
            }
        }

        return highest.UnorderedItems.Select(item => item.Element).Order();
    }
}
