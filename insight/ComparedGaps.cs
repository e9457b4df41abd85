using Capsettle.Contracts;
using Capsettle.Insight.Emergencies;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>One side of a comparison: its gaps, and the amounts of the parties that are compared.</summary>
internal sealed record SideGaps(List<Gap> Gaps, List<WithheldFilter> Amounts)
{
    public Wholeness Wholeness { get; } = Wholeness.Of(Amounts.SelectMany(amounts => amounts.Behind(Gaps)));

    public static async Task<SideGaps> OfAsync(MarketView view, Parties parties, Trial? trial = null)
    {
        // A forfeit is in no total without the whole bill, so a doubt about it changes no amount that is compared.
        var kinds = await view.HasDerivedLinesAsync(trial)
            ? [.. LineKinds.Billed, .. LineKinds.MarketLines]
            : LineKinds.Billed;
        var amounts = new List<WithheldFilter>();
        if (parties.IsAll || parties.Seller.Length > 0)
        {
            amounts.Add(
                new WithheldFilter(PartyRole.Seller, parties.Seller) { Kinds = [.. kinds, .. LineKinds.InInstalments] }
            );
        }

        var gaps = await view.GapsAsync(trial: trial);
        if (parties.HasCredits && gaps.Count > 0)
        {
            amounts.Add(await view.CreditsOfAsync(parties.Lse, trial) with { Kinds = kinds });
        }

        return new SideGaps(
            parties.IsAll ? gaps : gaps.FindAll(gap => amounts.Exists(own => own.IsTouchedBy(gap))),
            amounts
        );
    }
}

/// <summary>Keeps a comparison from passing withheld money off as a zero, or as a saving.</summary>
internal static class ComparedGaps
{
    public static void AddGaps(this Comparison comparison, SideGaps before, SideGaps after)
    {
        var earlier = before.Gaps.ToLookup(gap => gap.Cause());
        var later = after.Gaps.Select(gap => gap.Cause()).ToHashSet();
        comparison.NewGaps.Add(
            after.Gaps.Where(gap => IsNew(gap, earlier[gap.Cause()])).Distinct().InOrder(Gap.Columns)
        );
        comparison.ClosedGaps.Add(
            before.Gaps.Where(gap => !later.Contains(gap.Cause())).Distinct().InOrder(Gap.Columns)
        );
        comparison.Wholeness = Wholeness.Of(before.Wholeness.Withheld.Concat(after.Wholeness.Withheld));

        var withheldBefore = new WithheldIndex(before.Wholeness);
        var withheldAfter = new WithheldIndex(after.Wholeness);
        foreach (var line in comparison.Lines)
        {
            var lines = WithheldFilter.Of(line.After ?? line.Before!);

            // A day of an emergency has a line even where some of its intervals are withheld.
            line.WithheldBefore = (line.Before is null || line.IsInInstalments()) && withheldBefore.Touches(lines);
            line.WithheldAfter = (line.After is null || line.IsInInstalments()) && withheldAfter.Touches(lines);
        }

        var withheld = new WithheldIndex(comparison.Wholeness);
        foreach (var party in comparison.Parties)
        {
            party.Partial = withheld.Touches(
                new WithheldFilter(party.Role.To<PartyRole>(), party.Party) { Kinds = [LineKinds.Named(party.Charge)] }
            );
        }
    }

    /// <summary>A gap that was there before counts as new where it now withholds more.</summary>
    private static bool IsNew(Gap gap, IEnumerable<Gap> earlier) =>
        !earlier.Any()
        || (
            earlier.All(old => old.SaysWhatItWithholds)
            && Withheld.Beyond(gap.Withholds, earlier.SelectMany(old => old.Withholds)).Count > 0
        );
}
