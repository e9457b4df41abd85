using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Capsettle.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;

namespace Capsettle.Tests.Storage;

/// <summary>The five services on a SQLite file, as `serve` runs them, with a clock that a test can move on.</summary>
internal sealed class StoredServices : TimeProvider, IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private EmbeddedServices? services;
    private long skipped;

    public string File => scratch["market.db"];

    public MarketClient Market => services!.Client(TestContext.Current.CancellationToken);

    public IReadOnlyList<Node> Nodes => services!.Nodes;

    public Node this[string service] => Nodes.Single(node => node.Name == service);

    public static async Task<StoredServices> StartAsync()
    {
        var stored = new StoredServices();
        await stored.RestartAsync();
        return stored;
    }

    public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref skipped);

    /// <summary>Lets an hour pass, after which each service finds its books idle.</summary>
    public async Task IdleAsync()
    {
        Interlocked.Add(ref skipped, 3600 * TimestampFrequency);
        await Market.Market.GetStatusAsync(new MarketRequest(), Market.Options);
    }

    /// <summary>Parcels may be on their way when it stops.</summary>
    public async Task RestartAsync()
    {
        await StopAsync();
        services = await EmbeddedServices.StartAsync(
            Embedded.Modules,
            File,
            Cache.None,
            this,
            NullLogger.Instance,
            TestContext.Current.CancellationToken
        );
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        scratch.Dispose();
    }

    private async Task StopAsync()
    {
        if (services is not null)
        {
            await services.DisposeAsync();
            services = null;
        }
    }
}
