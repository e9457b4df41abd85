using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

/// <summary>The part of a market's status that names the closed periods which later facts have changed.</summary>
internal static class OutOfDateStatus
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    public static async Task<MarketStatus> OfAsync(Peers peers, MarketRequest request, CallOptions options)
    {
        try
        {
            var found = await peers.Allocation.ListOutOfDateAsync(
                request,
                options.WithDeadline(DateTime.UtcNow + LongestWait)
            );
            var status = new MarketStatus { OutOfDate = { found.Periods.Select(bill => bill.Clone()) } };
            foreach (var bill in status.OutOfDate)
            {
                // A publisher may read the status, and no party's money.
                bill.Statements.Clear();
                bill.Wholeness.Withheld.Clear();
            }

            return status;
        }
        catch (RpcException)
        {
            return new MarketStatus { OutOfDateUnknown = "A service did not answer in time." };
        }
    }
}
