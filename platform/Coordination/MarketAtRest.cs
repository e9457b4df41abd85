using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;

namespace Capsettle.Platform.Coordination;

/// <summary>
/// A state of the market that may be billed: every service has applied exactly the parcels that the others have sent,
/// in one history and under one version of the rules. New facts wait until it is disposed of.
/// </summary>
public sealed class MarketAtRest : IAsyncDisposable
{
    private const int MostTries = 20;

    private readonly Node node;
    private readonly string market;
    private readonly Turn turn;

    private MarketAtRest(Node node, string market, Turn turn, Dictionary<string, Progress> reached)
    {
        this.node = node;
        this.market = market;
        this.turn = turn;
        Reached = reached;
    }

    /// <summary>By service. Every result is a function of the facts that the journals held at these entries.</summary>
    public Dictionary<string, Progress> Reached { get; }

    /// <summary>Waits for everything accepted before the call. Refuses where there is a doubt.</summary>
    public static async Task<MarketAtRest> ReachAsync(Node allocation, string market, CancellationToken cancel)
    {
        // The backlog is worked off first, so that facts are held back for as short a time as can be.
        await CatchUpAsync(allocation.Peers, market, cancel);
        var turn = await Turn.ForCloseAsync(allocation, market, cancel);
        try
        {
            for (var tries = 0; tries < MostTries; tries++)
            {
                var reached = await CatchUpAsync(allocation.Peers, market, cancel);
                if (IsAtRest([.. reached.Values]))
                {
                    return new MarketAtRest(allocation, market, turn, reached);
                }
            }

            throw Refusal.Overtaken("The market keeps changing. Close again.");
        }
        catch
        {
            await turn.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// Commits at allocation, if no service has changed since the market came to rest. So all that was read from them
    /// in between is of that one state. Null if one has changed: reach the market at rest again.
    /// </summary>
    public async Task<T?> TryCommitAsync<T>(string by, Func<Change, Task<T>> make, CancellationToken cancel)
        where T : class
    {
        var others = await node.Peers.ProgressAsync(market, Services.All.Except([node.Name]), cancel);
        if (!others.All(now => now.Version == Reached[now.Service].Version && IsSameHistory(now)))
        {
            return null;
        }

        return await node.CommitAsync(
            market,
            by,
            async change => IsUnchanged(change.Replica) ? await make(change) : null,
            cancel
        );
    }

    public ValueTask DisposeAsync() => turn.DisposeAsync();

    private static async Task<Dictionary<string, Progress>> CatchUpAsync(
        Peers peers,
        string market,
        CancellationToken cancel
    )
    {
        var reached = await peers.CatchUpAsync(market, Services.Flow, cancel);
        var doubts = await peers.DoubtsAsync(market, [.. reached.Values], cancel);
        return doubts.Count == 0 ? reached : throw Refusal.NotNow($"No period can be closed. {Doubt.Describe(doubts)}");
    }

    /// <summary>
    /// Whether no parcel is on its way. With one fewer, or one more, a receiver could hold half of a change.
    /// </summary>
    private static bool IsAtRest(List<Progress> services) =>
        services.TrueForAll(receiver => receiver.LagBehind(services) == 0)
        && ReasonsNotToClose.Of(services, services).Count == 0;

    /// <summary>The events of another close are no change.</summary>
    private bool IsUnchanged(Replica replica) =>
        replica.Summary.LastChange <= Reached[node.Name].Version && IsSameHistory(node.Report(market, replica));

    private bool IsSameHistory(Progress now)
    {
        var then = Reached[now.Service];
        return now.Rewound.Length == 0
            && now.Version >= then.Version
            && now.RulesVersion == then.RulesVersion
            && now.LastApplied.Equals(then.LastApplied);
    }
}
