using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;

namespace Capsettle.Allocation.Statements;

/// <summary>How a close differs in a market that holds just one seller's own facts.</summary>
internal static class OwnSellerClose
{
    /// <summary>
    /// A market that has billed anybody else is a whole one, and its row in own_facts is a stray. A close would give
    /// those parties' bills back, or leave them unbilled, so every period is refused.
    /// </summary>
    public static async Task RefuseIfOthersWereBilledAsync(OwnSeller? own, StatementStore store)
    {
        if (own is not null && await store.HasOthersThanAsync(own.Seller))
        {
            throw Refusal.NotNow(
                $"own_facts says that this market holds just {own.Seller}'s own facts, but it has issued statements to "
                    + "other parties, whose bills a close would reverse or leave out. Withdraw that row, and close again."
            );
        }
    }

    /// <summary>The same check outside a commit, so that a close that is going to be refused approves nothing.</summary>
    public static async Task RefuseIfOthersWereBilledAsync(Node node, string market, CancellationToken cancel)
    {
        var own = await node.ReadAsync(market, Credits.OwnSellerAsync, cancel);
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        await RefuseIfOthersWereBilledAsync(own, new StatementStore(session, market));
    }

    /// <summary>The credits are not known, which is not the same as $0.00.</summary>
    public static void ExplainCredits(Closing closing, OwnSeller? own)
    {
        if (own is not null)
        {
            closing.Credited = "";
            closing.WhyNoCredits = OwnSeller.WhyNotSettled;
        }
    }
}
