using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;

namespace Capsettle.Gateway.Access;

/// <summary>What a seller may put in a replacement request. A publisher or operator may also record what was decided elsewhere.</summary>
internal static class SellerRequests
{
    public static async Task<Outcome> FileAsync(
        Party party,
        RequestReplacementRequest call,
        Func<RequestReplacementRequest, Task<Outcome>> answer
    )
    {
        var view = await PartyView.OfAsync(party);
        var request = party.Narrow(call.Request ??= new ReplacementFact());
        if (request.Approved || request.Demonstrated)
        {
            throw Refusal.Forbidden(
                $"{(request.Approved ? "approved" : "demonstrated")}: only an operator or publisher may set it."
            );
        }

        await CheckAssetsAsync(party, view, request);
        await CheckIdAsync(party, view, request.Id);

        // The order of requests decides between them, so the time is the gateway's. A call that is repeated keeps its first time.
        var key = Keys.Of(request.Id.Trim());
        var revision = call.Revision == 0 ? 1 : call.Revision;
        var held = await view.Facts.RevisionsAsync("replacements", key);
        if (held.Find(fact => fact.Revision == revision) is { Withdrawn: false } repeated)
        {
            request.Submitted = repeated.Replacements.Submitted;
            return await answer(call);
        }

        if (
            held is [.., { Replacements.Approved: true }]
            || await view.Facts.RevisionsAsync("approvals", key) is [.., { Withdrawn: false }]
        )
        {
            throw Refusal.Forbidden(
                "id: a request with this id has been approved, so only an operator or publisher may change it."
            );
        }

        // Two sellers who race for one id then ask for the same revision, and the second is refused.
        var next = (held.LastOrDefault()?.Revision ?? 0) + 1;
        request.Submitted = $"{EasternTime.Of(TimeProvider.System.GetUtcNow()).Clock:yyyy-MM-dd'T'HH:mm:ss.fffzzz}";
        return revision == next
            ? await answer(call)
            : throw Refusal.Invalid($"revision: the next one of this request is {next}.");
    }

    /// <summary>A verdict says how much of a source is left, and a request that waits ties it up, so both sides must be the caller's.</summary>
    public static async Task CheckAssetsAsync(Party party, PartyView view, ReplacementFact request)
    {
        view.RequireHeld(request.Resource.Trim());
        var source = request.Source.Trim();
        var isOwn =
            source.Length == 0
            || request.SourceType.Trim() switch
            {
                "resource" => view.Holds(source),
                "buy_bid" => await view.ShowsAsync("buy_bids", Keys.Of(source)),
                "locational_ucap" => await view.Facts.LastAsync("locational_ucap", Keys.Of(source)) is { } sale
                    && party.Is(Roles.Seller, sale.LocationalUcap.Buyer),

                // The service refuses it, and says what the types are.
                _ => true,
            };
        _ = isOwn ? request : throw Refusal.Forbidden($"source: {request.Seller} does not hold it.");
    }

    /// <summary>Verdicts and approvals name a request by its id alone, whichever table it is in.</summary>
    public static async Task CheckIdAsync(Party party, PartyView view, string id)
    {
        foreach (var table in id.Trim().Length > 0 ? PartyView.RequestTables : [])
        {
            var revisions = await view.Facts.RevisionsAsync(table, Keys.Of(id.Trim()));
            if (
                revisions.Exists(fact =>
                    !fact.Withdrawn && !(fact.Replacements is { } held && party.Is(Roles.Seller, held.Seller))
                )
            )
            {
                throw Refusal.Forbidden("id: another request has it. Choose a new one.");
            }
        }
    }
}
