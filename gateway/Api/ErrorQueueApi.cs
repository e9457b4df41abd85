using Capsettle.Contracts;
using Capsettle.Gateway.Failures;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

public sealed class ErrorQueueApi(FailedMessages errors) : ErrorQueueService.ErrorQueueServiceBase
{
    public override Task<ErrorsResponse> ListErrors(ErrorsRequest request, ServerCallContext context) =>
        errors.ListAsync(request, context.CancellationToken);

    public override async Task<ErrorsResponse> ReplayErrors(ErrorsRequest request, ServerCallContext context) =>
        new() { Messages = { await errors.ReplayAsync(request.Id, context.CancellationToken) } };

    public override async Task<ErrorsResponse> DiscardError(ErrorsRequest request, ServerCallContext context) =>
        request.Id.Length > 0
            ? new ErrorsResponse { Messages = { await errors.DiscardAsync(request.Id, context.CancellationToken) } }
            : throw Refusal.Invalid("id: name the message to discard.");
}
