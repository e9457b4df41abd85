using Capsettle.Contracts;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Access;

public sealed class AccessApi : AccessService.AccessServiceBase
{
    public override Task<Identity> GetIdentity(GetIdentityRequest request, ServerCallContext context) =>
        Task.FromResult(
            context.GetHttpContext().Features.Get<Admission>()?.Caller.Identity
                ?? new Identity
                {
                    Name = Caller.Anonymous,
                    Roles = { Roles.Publisher, Roles.Operator, Roles.Billing },
                    ScratchPrefix = Markets.Scratch,
                }
        );
}
