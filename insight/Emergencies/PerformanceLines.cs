using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Emergencies;

/// <summary>Non-Performance Charges and bonus credits, as a line for each party, resource and day.</summary>
internal static class PerformanceLines
{
    public static bool IsInInstalments(this LineDifference line) =>
        LineKinds.Named(line.Charge).Billed == BillingCycle.Instalments;

    /// <summary>Every party's lines of some days, as they stand or as they would with a trial's changes.</summary>
    public static async Task<IReadOnlyList<ChargeLine>> OfAsync(
        MarketView view,
        IEnumerable<DateSpan> days,
        Trial? trial = null
    )
    {
        var request = new TallyRequest
        {
            View = (trial ?? new Trial(view, [])).InputsOf(Services.Allocation),
            Spans = { days.Select(span => new TallySpan { Days = span }) },
        };
        var tally = new TallyService.TallyServiceClient(view.Peers.CallsTo(Services.Allocation));
        return (await tally.TallyPerformanceAsync(request, view.Options)).Lines;
    }

    public static async Task<List<LineDifference>> BetweenAsync(
        MarketView before,
        MarketView after,
        params IReadOnlyList<DateSpan> days
    ) => Differences.OfLines(await OfAsync(before, days), await OfAsync(after, days));

    /// <summary>How a trial changes the lines. Only the days whose hours it changes are read.</summary>
    public static async Task<List<LineDifference>> ChangedByAsync(MarketView view, Trial trial)
    {
        var hours = trial.Before.Concat(trial.After).Select(result => result.PricedHour).OfType<PricedHour>();
        var days = Timeline.Runs(hours.Select(hour => new DateSpan(hour.Assessed.Day, hour.Assessed.Day)));
        return days.Count == 0 ? [] : Differences.OfLines(await OfAsync(view, days), await OfAsync(view, days, trial));
    }
}
