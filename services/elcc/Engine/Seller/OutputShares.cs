using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>What a resource does in one hour, for each MW of its ICAP.</summary>
/// <param name="Excused">Its planned maintenance.</param>
/// <param name="Called">The part of a demand resource that was called.</param>
internal readonly record struct OutputShare(double Given, double Excused = 0, double Called = 1);

/// <summary>Reads the hour that a dispatcher has in hand, for the resources of a case.</summary>
internal sealed class OutputShares
{
    private readonly StudyModel model;
    private readonly SimulatedYear year;
    private readonly Dispatcher dispatcher;
    private readonly Portfolio portfolio;

    // By class: the share that its units have after forced outages, in the hour in hand. Many resources may ask for it.
    private readonly double?[] availableShares;
    private int hour;
    private bool isDischarging;

    public OutputShares(StudyModel model, SimulatedYear year, Dispatcher dispatcher, Portfolio portfolio)
    {
        this.model = model;
        this.year = year;
        this.dispatcher = dispatcher;
        this.portfolio = portfolio;
        availableShares = new double?[model.Classes.Length];
    }

    public void BeginHour(int next, double storageMw)
    {
        hour = next;
        isDischarging = storageMw > 0;
        Array.Clear(availableShares);
    }

    public OutputShare Of(Match match) =>
        match.Kind switch
        {
            ResourceType.Unlimited => OfUnit(match),
            ResourceType.Variable => new OutputShare(OfVariable(match)),
            ResourceType.Demand => OfDemand(match),
            _ => new OutputShare(OfStores(match)),
        };

    /// <summary>Maintenance comes off what forced outages have left, and all that was planned is excused.</summary>
    private OutputShare OfUnit(Match match)
    {
        var available = match.DrawsOutages ? Drawn(match) : year.Units.AvailableMw(match.Unit!, hour) / match.Unit!.Mw;
        var planned = Math.Min(1, PlannedShare(match));
        return new OutputShare(Math.Max(0, available - planned), planned);
    }

    /// <summary>One draw serves a whole day, and the unit is out in the hours whose share is below it.</summary>
    private double Drawn(Match match)
    {
        var share = availableShares[match.Classes[0].Index] ??= AvailableShare(match.Classes[0]);
        var draw = RandomLanes.UniformFor(model.Settings.Seed, year.Trial, match.DrawKey, year.Clock.Day[hour]);

        // A class can be observed above its MW, and then every unit gives that much.
        return share < draw ? 0 : Math.Max(1, share);
    }

    /// <summary>The class's own column where it has one, and otherwise what all its units have together.</summary>
    private double AvailableShare(RatedClass rated)
    {
        if (model.Weather.Records[year.Record].Availability.TryGetValue(rated.Name, out var observed))
        {
            return observed[year.WeatherHour(hour)];
        }

        var availableMw = 0.0;
        foreach (var unit in model.UnitsOfClass[rated.Index])
        {
            availableMw += year.Units.AvailableMw(unit, hour);
        }

        return availableMw / rated.NameplateMw;
    }

    /// <summary>A unit of the study has its own maintenance and its part of its class's. Any other has its part of all the class's.</summary>
    private double PlannedShare(Match match)
    {
        var rated = match.Classes[0];
        foreach (var planned in model.Maintenance?[year.WeatherYear][hour] ?? [])
        {
            if (planned.Class != rated.Index)
            {
                continue;
            }

            if (match.Unit is not { } own)
            {
                return planned.PlannedMw / rated.NameplateMw;
            }

            var ownMw = 0.0;
            foreach (var (unit, mw) in planned.Units)
            {
                ownMw += unit.Place == own.Place ? mw : 0;
            }

            return (ownMw / own.Mw) + (planned.Mw / rated.NameplateMw);
        }

        return 0;
    }

    private double OfVariable(Match match)
    {
        var rated = match.Classes[0];
        var place = year.WeatherHour(hour);
        return match.Namesake is VariableResource own
            ? model.Weather.Records[year.Record].Profiles[own.Profile][place]
            : model.DirectOutput[rated.Index]![year.Record][place] / rated.NameplateMw;
    }

    /// <summary>As dispatched, with the generator or river that shares the outlet.</summary>
    private double OfStores(Match match)
    {
        var givenMw = 0.0;
        var nameplateMw = 0.0;
        for (var i = 0; i < portfolio.Stores.Length; i++)
        {
            if (Follows(match, portfolio.Stores[i]))
            {
                givenMw += dispatcher.Bank.DirectMw(i) + (isDischarging ? dispatcher.Bank.DischargedMw(i) : 0);
                nameplateMw += portfolio.Stores[i].NameplateMw;
            }
        }

        return givenMw / nameplateMw;
    }

    private static bool Follows(Match match, Store store)
    {
        if (match.Namesake is { } own)
        {
            return store.Members.Contains(own.Name);
        }

        foreach (var rated in match.Classes)
        {
            if (rated.Index == store.Class)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>In an emergency, a program that is called at all is called in full, and gives what it is called for.</summary>
    private OutputShare OfDemand(Match match)
    {
        var calledMw = 0.0;
        var allMw = 0.0;
        for (var i = 0; i < portfolio.Programs.Length; i++)
        {
            var program = portfolio.Programs[i];
            if (
                match.Namesake is DemandResource own
                    ? program.Members.Contains(own)
                    : program.Class == match.Classes[0].Index
            )
            {
                calledMw += dispatcher.Demand.WasCalled(i) ? program.Mw : 0;
                allMw += program.Mw;
            }
        }

        return new OutputShare(calledMw / allMw, Called: calledMw / allMw);
    }
}
