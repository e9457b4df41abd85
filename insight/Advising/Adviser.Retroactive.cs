namespace Capsettle.Insight.Advising;

/// <summary>
/// Adds retroactive requests to a plan. What one saves rests on the stop-loss, the offsets and the whole pool of bonus
/// credits, so no curve is drawn: each amount is tried in the real settlement.
/// </summary>
internal sealed partial class Adviser
{
    private const string RetroactiveScope = ", and the retroactive requests that are still open";

    // Each trial assesses a whole day of the emergency again, for every resource. So a larger market gets fewer.
    private const long MostLinesTried = 5_000_000;
    private const int FewestRetroactiveTrials = 6;
    private const int MostRetroactiveTrials = 120;

    // Whether choices were left untried at the limit of trials.
    private bool isCutShort;
    private int retroactiveTrials;

    /// <summary>Takes the choices in order, and keeps each at the MW that save the most, if any do.</summary>
    /// <param name="linesInTrial">The market's resources, times the intervals of the longest day that is open.</param>
    private async Task<Checked> WithRetroactiveAsync(Checked plan, List<RetroactiveChoice> choices, long linesInTrial)
    {
        var affordable = MostLinesTried / Math.Max(1, linesInTrial);
        var mostTrials = Math.Clamp(affordable, FewestRetroactiveTrials, MostRetroactiveTrials);
        foreach (var choice in choices)
        {
            if (retroactiveTrials >= mostTrials)
            {
                isCutShort = true;
                break;
            }

            if (await BestOfAsync(plan, choice) is { } better && better.Saving.Cents > plan.Saving.Cents)
            {
                plan = better;
            }
        }

        return plan;
    }

    /// <summary>
    /// The saving rises with the MW and then falls, or the rules refuse, so halving finds the best of the amounts. Null
    /// where the rules refuse them all.
    /// </summary>
    private async Task<Checked?> BestOfAsync(Checked plan, RetroactiveChoice choice)
    {
        var amounts = choice.AmountsAfter(plan.Moves);
        var tried = new SortedDictionary<int, Checked>();
        if (amounts.Count == 0 || (await TryAsync(0)).Failed.Count > 0)
        {
            return null;
        }

        var low = 0;
        var high = amounts.Count - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            var more = await TryAsync(middle + 1);
            if (more.Failed.Count == 0 && more.Saving.Cents > (await TryAsync(middle)).Saving.Cents)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        // Of amounts that save alike, the least is first.
        return tried.Values.Where(one => one.Failed.Count == 0).MaxBy(one => one.Saving.Cents);

        async Task<Checked> TryAsync(int place)
        {
            if (!tried.TryGetValue(place, out var result))
            {
                retroactiveTrials++;
                result = await CheckAsync([.. plan.Moves, new Move(choice.Pairing, choice.Days, amounts[place])]);
                tried.Add(place, result);
            }

            return result;
        }
    }
}
