namespace Capsettle.Elcc.Engine;

/// <summary>Draws a trial again and works through every hour of it, to show why an event was short.</summary>
internal sealed class EventReplay : IHourWatcher
{
    private const int HoursBefore = 12,
        HoursAfter = 3,
        MostShortHours = 72;

    private readonly StudyModel model;
    private readonly EventMark mark;
    private readonly Conditions conditions;
    private readonly Dispatcher dispatcher;
    private readonly List<EventHour> hours = [];

    private EventReplay(StudyModel model, EventMark mark, Conditions conditions)
    {
        this.model = model;
        this.mark = mark;
        this.conditions = conditions;
        dispatcher = new Dispatcher(model);
    }

    /// <summary>The risk in the first scenario of a query that asked for detail.</summary>
    public static RiskDetail RiskOf(StudyModel model, Query query)
    {
        double[][] unserved = [.. Enumerable.Range(0, 12).Select(_ => new double[24])];
        foreach (var answer in query.Answers)
        {
            for (var i = 0; i < answer.UnservedMwh.Length; i++)
            {
                if (answer.UnservedMwh[i] > 0)
                {
                    unserved[i / 24 % 12][i % 24] +=
                        query.Plan.Weight(i / LocalHours.MonthHours) * answer.UnservedMwh[i];
                }
            }
        }

        var scenario = query.Probe.Scenarios[0];
        var fleet = model.FleetOf(scenario.Mix);
        var portfolio = new Portfolio(model, scenario.Mix, Portfolio.DirectOutput(model, scenario.Mix));
        var outages = new OutageTrace(model.Years.Max(year => year.Hours));
        var conditions = new Conditions(portfolio, scenario.LoadScale, fleet.InstalledMw + scenario.FirmMw, outages);
        var events = new List<ShortfallEvent>();
        foreach (var mark in EventWatcher.Worst(query.Answers.SelectMany(answer => answer.WorstEvents)))
        {
            fleet.Draw(model.Settings.Seed, mark.Trial, query.Plan.FirstOf(query.Plan.ChunkOf(mark.Trial)), outages);
            events.Add(new EventReplay(model, mark, conditions).Run());
        }

        return new RiskDetail(unserved, events);
    }

    public void Saw(int hour, double marginMw, double demandResponseMw, double storageMw, double unservedMw)
    {
        if (
            hour >= mark.FirstHour - HoursBefore
            && hour < mark.FirstHour + Math.Min(mark.Hours + HoursAfter, MostShortHours)
        )
        {
            var year = conditions.Outages.WeatherYear;
            var outageMw = conditions.Outages.OutageMw(hour);
            var loadMw = conditions.LoadScale * model.Years[year].LoadMw[hour];
            var unlimitedMw = conditions.FirmMw - outageMw;
            hours.Add(
                new EventHour(
                    model.Clocks[year].TimeOf(hour),
                    loadMw,
                    unlimitedMw,
                    outageMw,
                    marginMw + loadMw - unlimitedMw,
                    demandResponseMw,
                    storageMw,
                    dispatcher.Bank.StoredMwh,
                    unservedMw
                )
            );
        }
    }

    private ShortfallEvent Run()
    {
        var year = conditions.Outages.WeatherYear;
        dispatcher.Run(conditions, [.. Enumerable.Range(0, model.Years[year].Hours)], watcher: this);
        return new ShortfallEvent(
            model.Years[year].Label,
            mark.Trial,
            model.Clocks[year].TimeOf(mark.FirstHour),
            mark.Hours,
            mark.UnservedMwh,
            hours
        );
    }
}
