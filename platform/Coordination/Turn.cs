using System.Diagnostics;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Platform.Coordination;

/// <summary>
/// Calls that store facts take turns with closes. So a close does not come between the parts of a call that go to
/// different services, and a steady feed of facts cannot keep it from finding the market at rest.
/// </summary>
internal sealed class Turn : IAsyncDisposable
{
    /// <summary>How long a turn outlives a holder that died or froze.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(6);

    // The longest that either side waits for the other.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan CallLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan RenewalInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(50);

    private readonly TurnRequest request;
    private readonly Func<TurnRequest, Task<bool>> take;
    private readonly Func<TurnRequest, Task> end;
    private readonly CancellationTokenSource over = new();
    private Task renewing = Task.CompletedTask;

    private Turn(string market, bool isClose, Func<TurnRequest, Task<bool>> take, Func<TurnRequest, Task> end)
    {
        // A close keeps its turn while it waits, so that no new call starts. A call that has to wait steps back.
        request = new TurnRequest
        {
            Market = market,
            Id = $"{Guid.NewGuid():N}",
            IsClose = isClose,
            Insists = isClose,
        };
        this.take = take;
        this.end = end;
    }

    /// <summary>
    /// Waits for the closes in hand. Facts are never refused for a close's sake: they go on without a turn where
    /// allocation is away, and beside a close that takes too long. A close that they overtake starts again.
    /// </summary>
    public static async Task<Turn?> ForFactsAsync(Peers peers, string market, CancellationToken cancel)
    {
        var allocation = peers.Coordination(Services.Allocation);
        var turn = new Turn(
            market,
            isClose: false,
            async request =>
                (
                    await allocation.TakeTurnAsync(
                        request,
                        deadline: DateTime.UtcNow + CallLimit,
                        cancellationToken: CancellationToken.None
                    )
                ).IsClear,
            async request =>
                await allocation.EndTurnAsync(
                    request,
                    deadline: DateTime.UtcNow + CallLimit,
                    cancellationToken: CancellationToken.None
                )
        );
        try
        {
            await turn.WaitAsync(cancel);
            return turn;
        }
        catch (RpcException)
        {
            return null;
        }
    }

    /// <summary>Holds new calls back, and waits for those in hand.</summary>
    public static async Task<Turn> ForCloseAsync(Node allocation, string market, CancellationToken cancel)
    {
        var store = new TurnStore(allocation);
        var turn = new Turn(
            market,
            isClose: true,
            request => store.TakeAsync(request, CancellationToken.None),
            request => store.EndAsync(request, CancellationToken.None)
        );
        try
        {
            if (await turn.WaitAsync(cancel))
            {
                return turn;
            }

            throw Refusal.Overtaken("A call is still storing facts. Close again when it has ended.");
        }
        catch
        {
            await turn.DisposeAsync();
            throw;
        }
    }

    /// <summary>A turn that cannot be ended runs out by itself.</summary>
    public async ValueTask DisposeAsync()
    {
        await over.CancelAsync();
        await renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await end(request).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        over.Dispose();
    }

    /// <summary>False if the other side still has a turn after the longest wait.</summary>
    private async Task<bool> WaitAsync(CancellationToken cancel)
    {
        var waited = Stopwatch.StartNew();
        var isClear = await take(request);
        while (!isClear && waited.Elapsed < LongestWait)
        {
            await Task.Delay(LookAgain, cancel);
            request.Insists |= waited.Elapsed >= LongestWait;
            isClear = await take(request);
        }

        request.Insists = true;
        if (request.IsClose)
        {
            // A close that is stuck, as behind a broker that went away, must not slow every call for minutes.
            over.CancelAfter(LongestWait);
        }

        renewing = RenewAsync();
        return isClear;
    }

    private async Task RenewAsync()
    {
        while (true)
        {
            await Task.Delay(RenewalInterval, over.Token);
            Task renewal = take(request);
            await renewal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
