using Capsettle.Contracts;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Google.Protobuf;

namespace Capsettle.Gateway.Access;

/// <summary>A what-if may change only posted facts and the caller's own. Supposing a part in another's resource would show that resource's figures.</summary>
internal sealed class WhatIfCheck(Party party, PartyView view, WhatIfRequest request)
{
    /// <summary>Returns the table and key of each fact, as a gap's subject gives them.</summary>
    public async Task<HashSet<string>> RunAsync()
    {
        foreach (var derate in request.Derates)
        {
            view.RequireHeld(derate.Resource);
            derate.Seller = derate.Seller.Length > 0 ? derate.Seller : request.Seller;
            _ = party.Is(Roles.Seller, derate.Seller)
                ? derate
                : throw Refusal.Forbidden($"seller: a derate must name a seller that {party.Caller.Name} acts for.");
        }

        foreach (var emergency in request.Emergencies)
        {
            view.RequireHeld(emergency.Resource);
        }

        // One fact that is not well formed makes the what-if refuse them all, with its own words.
        var facts = request
            .Facts.Select(fact => fact.Clone())
            .Where(fact => FactTable.Of(fact)?.Normalise(fact) is [])
            .ToList();
        foreach (var fact in facts)
        {
            if (!await MayTryAsync(fact))
            {
                throw Refusal.Forbidden($"facts: {SubjectOf(fact)} is not for {party.Caller.Name} to change.");
            }

            if (fact is { Withdrawn: false, Replacements: { } replacement })
            {
                await SellerRequests.CheckIdAsync(party, view, replacement.Id);
                await (
                    facts.Exists(other => IsSourceOf(replacement, other))
                        ? Task.CompletedTask
                        : SellerRequests.CheckAssetsAsync(party, view, replacement)
                );
            }
        }

        return [.. facts.Select(SubjectOf)];
    }

    private static string SubjectOf(Fact fact) => $"{FactTable.Of(fact)!.Name} {FactTable.Of(fact)!.KeyOf(fact)}";

    private static bool IsSourceOf(ReplacementFact replacement, Fact other) =>
        !other.Withdrawn && replacement.SourceType == "buy_bid" && other.BuyBids?.Id == replacement.Source;

    private async Task<bool> MayTryAsync(Fact fact)
    {
        var table = FactTable.Of(fact)!;
        var standing = await view.Facts.LastAsync(table.Name, table.KeyOf(fact));
        return (standing is null ? !fact.Withdrawn : await view.ShowsAsync(standing))
            && (fact.Withdrawn || (await view.ShowsAsync(fact) && IsFromOwn(table.RowOf(fact))));
    }

    /// <summary>Being named as the receiver is not enough: the MW must be the caller's to give.</summary>
    private bool IsFromOwn(IMessage row) =>
        (row.Text("resource") is not { } resource || view.Holds(resource))
        && (
            (row.Text("from_seller") ?? row.Text(Roles.Seller)) is not { Length: > 0 } seller
            || party.Is(Roles.Seller, seller)
        );
}
