using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Access;

namespace Capsettle.Gateway.Access;

/// <summary>
/// What a seller or LSE is told of the gaps. It hears only of those that touch its own money. Where the missing data is not
/// its own to see, it learns what is withheld and not whose data that is.
/// </summary>
internal sealed class PartyGaps(Party party, PartyView view, IReadOnlyList<WithheldFilter> ownAmounts)
{
    private static readonly GapCause NotShown = new(
        "other data",
        "other_data",
        "Data that is not yours is missing or conflicts, so some of your amounts are withheld. The market's operator can see which."
    );

    public static async Task<PartyGaps> OfAsync(Party party, PartyView view)
    {
        var own = party.Caller.Sellers.Select(seller => new WithheldFilter(PartyRole.Seller, seller)).ToList();
        var tally = new TallyService.TallyServiceClient(party.Peers.CallsTo(Services.Allocation));
        foreach (var lse in party.Caller.PartiesOf(Roles.Lse))
        {
            var request = new TallyRequest
            {
                View = new RehearseRequest { Market = party.Market },
                Lse = lse,
            };
            var without = await tally.FindDaysWithoutShareAsync(request, cancellationToken: party.Cancel);
            own.Add(new WithheldFilter(PartyRole.Lse, lse) { DaysWithoutShare = without.Spans() });
        }

        return new PartyGaps(party, view, own.ConvertAll(amounts => amounts with { Kinds = LineKinds.All }));
    }

    /// <summary>The caller's own part of what is withheld.</summary>
    public List<Withheld> OwnPartOf(IEnumerable<Withheld> withheld) =>
        Withheld.Fold(ownAmounts.SelectMany(amounts => amounts.Among(withheld)));

    /// <param name="isTried">Whether a gap is about a fact that the caller itself gave in a what-if.</param>
    public async Task<List<Gap>> ShownOfAsync(IEnumerable<Gap> gaps, Func<Gap, bool>? isTried = null)
    {
        var shown = new List<Gap>();
        var hidden = new List<Withheld>();
        foreach (var gap in gaps)
        {
            var own = OwnPartOf(gap.WithheldLines);
            if (isTried?.Invoke(gap) == true || (own.Count > 0 && await ShowsCauseAsync(gap)))
            {
                shown.Add(gap.Withholding(own));
            }
            else
            {
                hidden.AddRange(own);
            }
        }

        // Folded together, so that not even the number of others' gaps shows.
        var others = new GapLog();
        Withheld.Fold(hidden).ForEach(withheld => others.Add(NotShown, withheld.Days, withheld));
        return [.. shown, .. others.ToList()];
    }

    private async ValueTask<bool> ShowsCauseAsync(Gap gap)
    {
        if (gap.Table.Length > 0)
        {
            return await view.ShowsAsync(gap.Table, gap.Key);
        }

        if (gap.Seller.Length > 0)
        {
            return party.Is(Roles.Seller, gap.Seller);
        }

        if (gap.Resource.Length > 0)
        {
            return view.Holds(gap.Resource, DeliveryYear.Of(gap.Days.Start));
        }

        // A closing of release 0.1.0 does not say whose its gaps are. Any other gap that gets here is the whole market's.
        return gap.SaysWhatItWithholds || await view.HoldsAloneAsync(gap.Subject);
    }
}
