using Capsettle.Contracts;
using Capsettle.Elcc.Jobs;
using Capsettle.Elcc.Postings;
using Capsettle.Platform.Books;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Capsettle.Elcc;

public sealed class ElccModule() : Service(Services.Elcc)
{
    public override Book NewBook() => new ElccBook();

    public override void Bind(ServiceBinderBase binder, Node node)
    {
        StudyService.BindService(binder, new StudyApi(node));
        RiskStudyService.BindService(binder, new RiskStudyApi(node));
        PostingService.BindService(binder, new PostingApi(node));
    }

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<StudyApi>();
        routes.MapGrpcService<RiskStudyApi>();
        routes.MapGrpcService<PostingApi>();
    }

    public override Task WorkAsync(Node node, CancellationToken stop) => Worker.RunAsync(node, stop);

    public override async Task DropAsync(Session session, string market)
    {
        foreach (var table in (string[])["studies", "study_bodies", "study_workers", "study_chunks", "postings"])
        {
            await session.ExecuteAsync($"delete from $.{table} where market = @market", new { market });
        }
    }
}
