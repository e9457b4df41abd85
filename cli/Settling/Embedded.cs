using Capsettle.Allocation;
using Capsettle.Charges;
using Capsettle.Commitments;
using Capsettle.Contracts;
using Capsettle.Elcc;
using Capsettle.Gateway.Api;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Capsettle.Testing;
using Microsoft.Extensions.Logging.Abstractions;

namespace Capsettle.Cli.Settling;

/// <summary>The five real services, in this process.</summary>
internal static class Embedded
{
    public static Service[] Modules =>
        [new ElccModule(), new CommitmentsModule(), new TestingModule(), new ChargesModule(), new AllocationModule()];

    /// <summary>For one run: nothing is kept.</summary>
    public static Task<EmbeddedServices> StartAsync(CancellationToken cancel) =>
        Task.Run(
            () =>
                EmbeddedServices.StartAsync(
                    Modules,
                    file: null,
                    Cache.None,
                    TimeProvider.System,
                    NullLogger.Instance,
                    cancel
                ),
            cancel
        );

    public static MarketClient Client(this EmbeddedServices services, CancellationToken cancel) =>
        new(FrontDoor.Local(services.Peers), Markets.Live, cancel)
        {
            IsInMemory = !services.Nodes[0].Database.IsDurable,
        };
}
