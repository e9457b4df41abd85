using Capsettle.Contracts;
using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>The way to each of the five services, in this process or over the network.</summary>
public sealed class Peers(Func<string, CallInvoker> callsTo)
{
    public CommitmentsService.CommitmentsServiceClient Commitments => new(callsTo(Services.Commitments));

    public TestingService.TestingServiceClient Testing => new(callsTo(Services.Testing));

    public ChargesService.ChargesServiceClient Charges => new(callsTo(Services.Charges));

    public AllocationService.AllocationServiceClient Allocation => new(callsTo(Services.Allocation));

    public CallInvoker CallsTo(string service) => callsTo(service);

    public CoordinationService.CoordinationServiceClient Coordination(string service) => new(callsTo(service));

    public NodeService.NodeServiceClient Node(string service) => new(callsTo(service));
}
