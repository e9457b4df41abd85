using System.Runtime.CompilerServices;

namespace Capsettle.Elcc.Engine;

/// <summary>What one simulated year serves its load with. <paramref name="FirmMw"/> is the chains' supply before any outage, with any outage-free capacity.</summary>
/// <param name="AddedOutages">The outages of a unit that a marginal rating adds to the fleet.</param>
internal readonly record struct Conditions(
    Portfolio Portfolio,
    double LoadScale,
    double FirmMw,
    SimulatedYear Year,
    OutageTrace? AddedOutages = null
);

/// <summary>One simulated year's shortfalls. <see cref="LoadMw"/> sums the unscaled load of its short hours.</summary>
internal struct Shortfalls
{
    public int Days,
        PeakDays,
        Hours,
        Events;
    public double Mwh,
        LoadMw;
}

/// <summary>Sees the hours that a <see cref="Dispatcher"/> works through.</summary>
internal interface IHourWatcher
{
    /// <param name="storageMw">Negative while charging.</param>
    void Saw(int hour, double marginMw, double demandResponseMw, double storageMw, double unservedMw);
}

/// <summary>The hourly model of RAA Schedule 9.1 H, without foresight. A thread keeps one for all of its trials.</summary>
internal sealed class Dispatcher(StudyModel model)
{
    /// <summary>Supply equal to load is not short, and sums of decimal MW differ by this much at most.</summary>
    public const double NoiseMw = 1e-7;

    private readonly double reserveMw = model.Settings.PrimaryReserveMw,
        initialCharge = model.Settings.InitialCharge;
    private readonly DispatchOrder order = model.Settings.Dispatch;

    public StoreBank Bank { get; } = new(model.Stores.Length);

    public DemandCalls Demand { get; } = new(model.Programs.Length);

    /// <summary>In the last hour whose margin was below the reserve: that margin, with demand response and all that storage could give.</summary>
    public double SpareMw { get; private set; }

    /// <summary>Works through the <paramref name="tight"/> hours, and every hour in which storage is not full. No other hour can matter.</summary>
    /// <param name="mostDays">Stops at this many short days.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Shortfalls Run(
        in Conditions conditions,
        ReadOnlySpan<int> tight,
        int mostDays = int.MaxValue,
        IHourWatcher? watcher = null
    )
    {
        var (portfolio, scale, firmMw, year, added) = conditions;
        var outages = year.Outages;
        var direct = portfolio.DirectMw[year.Record];
        var clock = year.Clock;
        var bank = Bank;

        // Water held back upstream lowers output below it, so in a cascade an hour that is not tight can still be short.
        var found = default(Shortfalls);
        if (tight.IsEmpty && portfolio.Cascade.Length == 0)
        {
            return found;
        }

        var lastHour = portfolio.Cascade.Length > 0 ? clock.Day.Length - 1 : tight[^1];
        var next = 0;
        var lastShortHour = -2;
        var lastShortDay = -1;
        bank.BeginYear(portfolio, initialCharge);
        Demand.BeginYear(portfolio);
        for (var hour = 0; hour <= lastHour && found.Days < mostDays; hour++)
        {
            if (bank.AtRest)
            {
                while (next < tight.Length && tight[next] < hour)
                {
                    next++;
                }

                if (next == tight.Length)
                {
                    break;
                }

                hour = tight[next];
            }

            var weatherHour = year.WeatherHour(hour);
            var loadMw = year.LoadMw(hour);
            var chainsMw = firmMw - outages.OutageMw(hour) - (added?.OutageMw(hour) ?? 0);
            var margin = chainsMw + direct[weatherHour] - year.Units.MaintenanceMw(hour) - scale * loadMw;
            if (bank.AtRest && margin >= portfolio.TightBelowMw && watcher is null)
            {
                continue;
            }

            margin += bank.BeginHour(year, hour, weatherHour);
            double called = 0,
                delivered = 0,
                unserved = 0;
            if (margin < reserveMw - NoiseMw)
            {
                var deliverable = bank.DeliverableMw();
                var needed = reserveMw - margin - (order == DispatchOrder.ProRata ? deliverable : 0);
                if (portfolio.Programs.Length > 0 && needed > NoiseMw)
                {
                    called = Demand.Deploy(needed, clock.Day[hour], clock.MonthHour[hour]);
                }

                SpareMw = margin + called + deliverable;
                if (-margin - called is var unmet and > NoiseMw)
                {
                    delivered = bank.Discharge(unmet, deliverable, order);
                    unserved = unmet - delivered > NoiseMw ? unmet - delivered : 0;
                }
            }
            else if (margin > reserveMw)
            {
                delivered = -bank.Charge(margin - reserveMw);
            }

            bank.EndHour();
            watcher?.Saw(hour, margin, called, delivered, unserved);
            if (unserved > 0)
            {
                found.Days += clock.Day[hour] != lastShortDay ? 1 : 0;
                found.PeakDays += model.Peaks[year.WeatherYear].Hour[clock.Day[hour]] == hour ? 1 : 0;
                found.Events += hour != lastShortHour + 1 ? 1 : 0;
                found.Hours++;
                found.Mwh += unserved;
                found.LoadMw += loadMw;
                lastShortHour = hour;
                lastShortDay = clock.Day[hour];
            }
        }

        return found;
    }
}
