using Capsettle.Gateway.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Capsettle.Platform.Messaging;

namespace Capsettle.Gateway;

internal static class Program
{
    private static Task<int> Main() =>
        WebHost.RunAsync(async settings =>
        {
            var access = new AccessControl(settings, settings.Listen);
            var key = access.KeyForServices();
            using var peers = new RemotePeers(settings.Peers(), key);
            await using var broker = new Broker(settings.RabbitMq, "gateway");
            await using var app = GatewayHost.Build(
                WebHost.CreateBuilder(settings.Listen, redis: null),
                peers.Peers,
                broker,
                access
            );
            await app.ServeAsync(settings);
        });
}
