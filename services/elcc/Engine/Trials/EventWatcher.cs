using System.Runtime.CompilerServices;

namespace Capsettle.Elcc.Engine;

/// <summary>Notes when in the year and the day load goes unserved, and keeps the largest events.</summary>
internal sealed class EventWatcher(StudyModel model) : IHourWatcher
{
    public const int Kept = 5;

    private readonly List<EventMark> worst = [];
    private EventMark current;
    private int trial;

    /// <inheritdoc cref="ProbeOutcome.UnservedMwh"/>
    public double[] UnservedMwh { get; private set; } = [];

    /// <summary>Largest first; of equals, the earliest.</summary>
    public static EventMark[] Worst(IEnumerable<EventMark> events) =>
        [
            .. events
                .OrderByDescending(mark => mark.UnservedMwh)
                .ThenBy(mark => mark.Trial)
                .ThenBy(mark => mark.FirstHour)
                .Take(Kept),
        ];

    public void BeginTrial(int number) => trial = number;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Saw(int hour, double marginMw, double demandResponseMw, double storageMw, double unservedMw)
    {
        if (unservedMw == 0)
        {
            return;
        }

        if (UnservedMwh.Length == 0)
        {
            UnservedMwh = new double[model.Clocks.Length * LocalHours.MonthHours];
        }

        var year = trial % model.Clocks.Length;
        UnservedMwh[year * LocalHours.MonthHours + model.Clocks[year].MonthHour[hour]] += unservedMw;
        if (current.Trial != trial || current.FirstHour + current.Hours != hour)
        {
            EndEvent();
            current = new EventMark(trial, hour, 0, 0);
        }

        current = current with { Hours = current.Hours + 1, UnservedMwh = current.UnservedMwh + unservedMw };
    }

    public EventMark[] WorstEvents()
    {
        EndEvent();
        return [.. worst];
    }

    private void EndEvent()
    {
        var place = worst.Count;
        while (place > 0 && worst[place - 1].UnservedMwh < current.UnservedMwh)
        {
            place--;
        }

        if (current.Hours > 0 && place < Kept)
        {
            worst.Insert(place, current);
            worst.RemoveRange(Math.Min(Kept, worst.Count), Math.Max(0, worst.Count - Kept));
        }

        current = default;
    }
}
