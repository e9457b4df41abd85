using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

/// <summary>An operator's order to make a request final. It holds only for the revision that the operator saw.</summary>
internal sealed class OperatorApproval(Peers peers, ApproveReplacementRequest order, ServerCallContext context)
{
    public async Task<Verdict> GiveAsync()
    {
        if (order.Revision < 0)
        {
            throw Refusal.Invalid("revision: it cannot be negative.");
        }

        var verdict = await VerdictAsync(order.Revision);
        if (verdict.Status is Verdict.Rejected or Verdict.Waiting)
        {
            var reasons = string.Join(' ', verdict.Reasons.Select(reason => reason.Message));
            throw Refusal.NotNow($"Request {verdict.Id} is {verdict.Status}, so it cannot be approved. {reasons}");
        }

        if (verdict.Status == Verdict.Accepted)
        {
            await peers.ApproveAsync(order.Market, [verdict], "an operator's approval", context.Onward());
        }

        // The approval names its revision, so it does not cover a correction that has come in meanwhile.
        return await VerdictAsync(verdict.Revision);
    }

    /// <summary>The verdict that stands, which must be on this revision. Revision 0 is any.</summary>
    private async Task<Verdict> VerdictAsync(long revision)
    {
        var verdicts = await peers.VerdictsAsync(order.Market, order.Id, context.CancellationToken);
        var verdict = verdicts.Find(one => one.Id == order.Id)
            ?? throw Refusal.NotFound($"There is no request '{order.Id}'.");
        return revision == 0 || revision == verdict.Revision
            ? verdict
            : throw Refusal.NotNow(
                $"Request {verdict.Id} stands at revision {verdict.Revision}, not {revision}, so it was not approved. "
                    + "Look at it again."
            );
    }
}
