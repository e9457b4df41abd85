using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>A simulated year as rows of a case. Settled with the seller's own facts, they bill what the study counted.</summary>
public sealed record SimulatedFacts(List<PostedIntervalFact> Hours, List<PerformanceFact> Readings);

/// <summary>Draws a trial again and works through every hour of it, to show what its bill is made of.</summary>
internal static class YearReplay
{
    public static (SimulatedBill Bill, SimulatedFacts Facts) Of(
        StudyModel model,
        SellerModel seller,
        Query query,
        int trial
    )
    {
        var year = new SimulatedYear(model);
        year.Draw(model.Fleet, trial, query.Plan.FirstOf(query.Plan.ChunkOf(trial)));
        var emergencies = EmergenciesOf(model, seller, year, query.Probe.Scenarios[0].LoadScale);

        var bill = new YearBill(seller) { Shown = [] };
        var shown = new SimulatedBill { Trial = trial, WeatherYear = model.Years[year.WeatherYear].Label };
        var facts = new SimulatedFacts([], []);
        var firstFree = default(TimeMark);
        foreach (var hour in emergencies.HoursInOrder())
        {
            // Two hours can fall on one of the case's, on a leap day or where the clocks change. The later moves on.
            var start = SellerModel.StartOf(hour.Day, hour.ClockHour);
            start = start < firstFree ? firstFree : start;
            firstFree = start + TimeMark.InAnHour;

            var row = Billed(bill, hour, emergencies.ReadingsOf(hour));
            row.Time = start.ToString();
            row.HistoryDay = model.Weather.IsSampled ? year.WeatherDate(hour.Hour).ToText() : "";
            shown.Hours.Add(row);

            var posted = new PostedIntervalFact
            {
                Start = row.Time,
                End = firstFree.ToString(),
                BalancingRatio = row.BalancingRatio,
            };
            facts.Hours.Add(posted);
            facts.Readings.AddRange(RowsOf(seller, posted, [.. emergencies.ReadingsOf(hour)]));
        }

        shown.Charges = Money.Sum(bill.Accounts.Select(account => account.Charged[0])).ToString();
        return (shown, facts);
    }

    private static EmergencyWatcher EmergenciesOf(
        StudyModel model,
        SellerModel seller,
        SimulatedYear year,
        double loadScale
    )
    {
        var portfolio = new Portfolio(model, model.OwnMix, Portfolio.DirectOutput(model, model.OwnMix));
        var dispatcher = new Dispatcher(model);
        var emergencies = new EmergencyWatcher(model, seller, year, dispatcher, portfolio, loadScale);
        var conditions = new Conditions(portfolio, loadScale, model.Fleet.InstalledMw, year);
        dispatcher.Run(conditions, [.. Enumerable.Range(0, year.Clock.Day.Length)], watcher: emergencies);
        return emergencies;
    }

    private static SimulatedHour Billed(YearBill bill, EmergencyHour hour, ReadOnlySpan<Reading?> readings)
    {
        var lines = bill.Shown!;
        lines.Clear();
        bill.Add(hour, readings);
        return new SimulatedHour
        {
            BalancingRatio = hour.BalancingRatio.ToText(),
            ExpectedMw = lines.Sum(line => line.ExpectedMw).Shown(),
            ActualMw = lines.Sum(line => line.ActualMw).Shown(),
            ShortfallMw = lines.Sum(line => Math.Max(0, line.ShortfallMw)).Shown(),
            BonusMw = lines.Sum(line => Math.Max(0, -line.ShortfallMw)).Shown(),
            Charges = Money.Sum(lines.Select(line => line.Charged)).ToString(),
        };
    }

    private static IEnumerable<PerformanceFact> RowsOf(SellerModel seller, PostedIntervalFact hour, Reading?[] readings)
    {
        foreach (var (resource, reading) in seller.Exposure.Resources.Zip(readings))
        {
            if (reading is { } known)
            {
                yield return new PerformanceFact
                {
                    Resource = resource.Resource,
                    Start = hour.Start,
                    End = hour.End,
                    Mw = known.Mw.ToText(),
                    ExcusedMw = known.ExcusedMw == 0 ? "" : known.ExcusedMw.ToText(),
                    DispatchedShare = known.DispatchedShare == 1 ? "" : known.DispatchedShare.ToText(),
                };
            }
        }
    }
}
