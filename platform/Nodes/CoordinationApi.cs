using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Coordination;
using Grpc.Core;

namespace Capsettle.Platform.Nodes;

/// <summary>One service's part in a recovery, and in the turns that facts and closes take.</summary>
public sealed class CoordinationApi(Node node) : CoordinationService.CoordinationServiceBase
{
    // Above the 0 of an unconfirmed result, and below the version of any result that its sender makes from now on.
    private const long TakenBackVersion = 1;

    public override Task<RecoveryStepResponse> BeginRecovery(RecoveryStep request, ServerCallContext context) =>
        node.CommitAsync(
            request.Request.Market,
            Caller.Of(context),
            async change =>
            {
                var response = await node.Service.RecoverAsync(change, request.Request);
                change.BeginRecovery(request.Recovery);
                return response;
            },
            context.CancellationToken
        );

    public override Task<RecoveryStepResponse> EndRecovery(RecoveryStep request, ServerCallContext context) =>
        node.CommitAsync(
            request.Request.Market,
            Caller.Of(context),
            change => EndAsync(change, request.Recovery),
            context.CancellationToken
        );

    public override async Task<TurnResponse> TakeTurn(TurnRequest request, ServerCallContext context) =>
        new() { IsClear = await new TurnStore(node).TakeAsync(request, context.CancellationToken) };

    public override async Task<TurnResponse> EndTurn(TurnRequest request, ServerCallContext context)
    {
        await new TurnStore(node).EndAsync(request, context.CancellationToken);
        return new TurnResponse();
    }

    private static async Task<RecoveryStepResponse> EndAsync(Change change, long recovery)
    {
        if (change.Replica.Channels.Recovery != recovery)
        {
            throw Refusal.Overtaken("Another recovery, or another rewind, came in between. Recover again.");
        }

        // Every sender has sent all its results again by now. The rest come from a history that was lost.
        var lost = await change.ResultsAsync(book => book.UnconfirmedResults());
        await change.RecordAsync(
            lost.Select(result => new Result
            {
                Kind = result.Kind,
                Key = result.Key,
                Version = TakenBackVersion,
            })
        );
        change.Append(new Entry(Entry.RecoveryEnded, "", recovery, null));
        return new RecoveryStepResponse();
    }
}
