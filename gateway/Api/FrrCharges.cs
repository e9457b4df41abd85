using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

/// <summary>FRR deficiency charges rest on obligations, so allocation works them out. They join the other charges here.</summary>
internal static class FrrCharges
{
    public static async Task<ListChargesResponse> ListAsync(Peers peers, ListRequest request, CallOptions options)
    {
        // A token of the joined list means nothing to charges, so a later page first learns which list it is of.
        var isLaterPage = request.PageToken.Length > 0;
        var first = isLaterPage ? new ListRequest(request) { PageToken = "", PageSize = 1 } : request;
        var reply = await peers.Charges.ListChargesAsync(first, options);
        var frr = reply.WholeBill ? await FindAsync(peers, request, options) : new FoundLines();
        if (frr.Lines.Count > 0)
        {
            reply = await JoinAsync(peers, request, frr, options);
        }
        else if (isLaterPage)
        {
            reply = await peers.Charges.ListChargesAsync(request, options);
        }

        if (frr.FrrGaps.Count > 0)
        {
            reply.Wholeness = Wholeness.Of(reply.Wholeness.Withheld.Concat(request.SellersLines().Behind(frr.FrrGaps)));
        }

        return reply;
    }

    private static async Task<FoundLines> FindAsync(Peers peers, ListRequest request, CallOptions options)
    {
        var kind = Charge.FrrDeficiency.Name();
        if (!request.Charge.Admits(kind) || request.Resource.Length > 0)
        {
            return new FoundLines();
        }

        var asked = new TallyRequest
        {
            View = new RehearseRequest { Market = request.Market },
            Spans =
            {
                new TallySpan { Charge = kind, Days = request.Days() },
            },
            Seller = request.Seller,
        };
        return await new TallyService.TallyServiceClient(peers.CallsTo(Services.Allocation)).FindLinesAsync(
            asked,
            options
        );
    }

    private static async Task<ListChargesResponse> JoinAsync(
        Peers peers,
        ListRequest request,
        FoundLines frr,
        CallOptions options
    )
    {
        var joined = new ListChargesResponse { WholeBill = true };
        var others = await Page.AllAsync(
            request,
            page => peers.Charges.ListChargesAsync(page, options).ResponseAsync,
            reply =>
            {
                joined.Wholeness = reply.Wholeness;
                return (reply.Lines, reply.NextPageToken);
            }
        );
        var lines = request.ChargesAmong(others.Concat(frr.Lines)).ToList();
        var (rows, next) = Page.Of(lines, request, Page.VersionOf(lines));
        joined.Lines.Add(rows);
        joined.NextPageToken = next;
        return joined;
    }
}
