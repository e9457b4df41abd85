using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Capsettle.Charges;

public sealed class ChargesModule()
    : Service<ChargesBook, ChargesApi>(Services.Charges, node => new(node), ChargesService.BindService)
{
    public override void Bind(ServiceBinderBase binder, Node node)
    {
        base.Bind(binder, node);
        ExposureService.BindService(binder, new ExposureApi(node));
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        base.Map(routes);
        routes.MapGrpcService<ExposureApi>();
    }
}
