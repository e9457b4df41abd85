using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Platform.Calls;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Capsettle.Gateway.Api;

/// <summary>Every API that the gateway offers.</summary>
public static class FrontDoor
{
    public static IReadOnlyList<ServiceDescriptor> Services =>
        [
            AccessService.Descriptor,
            MarketService.Descriptor,
            ErrorQueueService.Descriptor,
            CommitmentsService.Descriptor,
            TestingService.Descriptor,
            ChargesService.Descriptor,
            AllocationService.Descriptor,
            StudyService.Descriptor,
            PostingService.Descriptor,
            InsightService.Descriptor,
        ];

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<AccessApi>();
        routes.MapGrpcService<MarketApi>();
        routes.MapGrpcService<ErrorQueueApi>();
        routes.MapGrpcService<CommitmentsFront>();
        routes.MapGrpcService<TestingFront>();
        routes.MapGrpcService<ChargesFront>();
        routes.MapGrpcService<AllocationFront>();
        routes.MapGrpcService<StudyFront>();
        routes.MapGrpcService<PostingFront>();
        routes.MapGrpcService<Insight.InsightApi>();
    }

    /// <summary>For callers in the same process.</summary>
    public static CallInvoker Local(Peers peers) =>
        new LocalCalls(binder =>
        {
            MarketService.BindService(binder, new MarketApi(peers));
            CommitmentsService.BindService(binder, new CommitmentsFront(peers));
            TestingService.BindService(binder, new TestingFront(peers));
            ChargesService.BindService(binder, new ChargesFront(peers));
            AllocationService.BindService(binder, new AllocationFront(peers));
            StudyService.BindService(binder, new StudyFront(peers));
            PostingService.BindService(binder, new PostingFront(peers));
            InsightService.BindService(binder, new Insight.InsightApi(peers));
        });
}
