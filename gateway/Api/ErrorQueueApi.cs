using Capsettle.Contracts;
using Capsettle.Gateway.Amqp;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

public sealed class ErrorQueueApi(ErrorQueues queues) : ErrorQueueService.ErrorQueueServiceBase
{
    public override Task<ErrorsResponse> ListErrors(ErrorsRequest request, ServerCallContext context) =>
        VisitAsync(request, ErrorQueues.Fate.Keep, context);

    public override Task<ErrorsResponse> ReplayErrors(ErrorsRequest request, ServerCallContext context) =>
        VisitAsync(request, ErrorQueues.Fate.Replay, context);

    public override Task<ErrorsResponse> DiscardError(ErrorsRequest request, ServerCallContext context) =>
        request.Id.Length > 0
            ? VisitAsync(request, ErrorQueues.Fate.Discard, context)
            : throw Refusal.Invalid("id: name the message to discard.");

    private async Task<ErrorsResponse> VisitAsync(
        ErrorsRequest request,
        ErrorQueues.Fate fate,
        ServerCallContext context
    )
    {
        var found = await queues.VisitAsync(request.Id, fate, context.CancellationToken);
        return found.Count > 0 || request.Id.Length == 0
            ? new ErrorsResponse { Messages = { found } }
            : throw Refusal.NotFound($"No message in an error queue has the id {request.Id}.");
    }
}
