using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Capsettle.Testing;

public sealed class TestingModule()
    : Service<TestingBook, TestingApi>(Services.Testing, node => new(node), TestingService.BindService)
{
    public override void Bind(ServiceBinderBase binder, Node node)
    {
        base.Bind(binder, node);
        AssumptionService.BindService(binder, new AssumptionApi(node));
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        base.Map(routes);
        routes.MapGrpcService<AssumptionApi>();
    }
}
