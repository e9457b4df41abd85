using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Platform.Coordination;

/// <summary>
/// Brings every service back to the stored facts. Each sends all its results again, and each then takes back what it
/// holds from a history that was lost. No fact and no statement is removed.
/// </summary>
public static class Recovery
{
    public static async Task<RecoverResponse> RecoverAsync(
        this Peers peers,
        RecoverRequest request,
        CallOptions options
    )
    {
        if (!request.HasBilledThrough || request.BilledThrough < 0)
        {
            throw Refusal.Invalid(
                "billed_through: give the highest statement number that billing holds, or 0 if it holds none."
            );
        }

        var cancel = options.CancellationToken;
        var before = await peers.ProgressAsync(request.Market, Services.All, cancel, withOutbox: true);
        var doubts = await peers.DoubtsAsync(request.Market, before, cancel);
        if (doubts.FindAll(doubt => doubt.Kind == Doubt.MixedRules) is { Count: > 0 } mixed)
        {
            throw Refusal.NotNow(Doubt.Describe(mixed));
        }

        // The clock keeps it above a recovery that the rewind lost, whose parcels may still be on a queue.
        var recovery = Math.Max(
            DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(),
            before.Max(service => service.Recovery) + 1
        );
        var step = new RecoveryStep
        {
            Recovery = recovery,
            Request = new RecoverRequest { Market = request.Market },
        };

        // Allocation goes first, because it refuses if billing holds a statement that it does not.
        var withStatements = new RecoveryStep { Recovery = recovery, Request = request };
        var stored = await peers.Coordination(Services.Allocation).BeginRecoveryAsync(withStatements, options);
        foreach (var service in Services.All.Except([Services.Allocation]))
        {
            await peers.Coordination(service).BeginRecoveryAsync(step, options);
        }

        await peers.CatchUpAsync(request.Market, Services.Flow, cancel);
        foreach (var service in Services.All)
        {
            await peers.Coordination(service).EndRecoveryAsync(step, options);
        }

        var after = await peers.CatchUpAsync(request.Market, Services.Flow, cancel);
        if (await peers.DoubtsAsync(request.Market, [.. after.Values], cancel) is { Count: > 0 } left)
        {
            throw Refusal.Overtaken($"Something changed during the recovery. {Doubt.Describe(left)}");
        }

        return new RecoverResponse { Doubts = { doubts }, LastStatement = stored.LastStatement };
    }
}
