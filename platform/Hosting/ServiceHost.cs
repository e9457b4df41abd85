using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Monitoring;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Capsettle.Platform.Hosting;

/// <summary>Runs one service as a process of its own, on PostgreSQL, RabbitMQ and Redis.</summary>
public static class ServiceHost
{
    public static Task<int> RunAsync(Service service) =>
        WebHost.RunAsync(async settings =>
        {
            var key = ServiceKey.From(settings);
            if (key is null)
            {
                Loopback.Require(settings.Listen, Settings.Prefix + ServiceKey.Setting);
            }

            var broker = settings.RabbitMq;
            await using var database = new PostgresDatabase(settings.Postgres);
            using var peers = new RemotePeers(service.CallsPeers ? settings.Peers() : [], key);
            var builder = WebHost.CreateBuilder(settings.Listen, settings.Redis);
            builder.Services.AddSingleton(provider => new Node(
                service,
                database,
                new Surroundings(
                    provider.GetRequiredService<Cache>(),
                    TimeProvider.System,
                    provider.Logger(),
                    peers.Peers,
                    HasBroker: true
                )
            ));
            builder
                .Services.AddSingleton(provider => new BrokerLink(provider.GetRequiredService<Node>(), broker))
                .AddHostedService(provider => provider.GetRequiredService<BrokerLink>());
            builder
                .Services.AddSingleton<LiveBook>()
                .AddHostedService(provider => provider.GetRequiredService<LiveBook>());
            builder.Services.AddHostedService(provider => new OwnWork(service, provider.GetRequiredService<Node>()));
            foreach (var probeOf in service.Probes.Prepend(Probes.Outbox))
            {
                builder.Services.AddSingleton(provider => probeOf(provider.GetRequiredService<Node>()));
            }

            builder
                .Services.AddHealthChecks()
                .AddCheck<BrokerLink>("broker")
                .AddCheck<LiveBook>(LiveBook.CheckName, tags: [WebHost.Ready])
                .AddAsyncCheck("database", cancel => CheckAsync(database, service, cancel), [WebHost.Ready]);

            await using var app = builder.Build();
            ServiceKey.Guard(app, key);
            app.MapHealth();
            app.MapGrpcService<NodeApi>();
            app.MapGrpcService<CoordinationApi>();
            app.MapGrpcService<Explaining.WorkingsApi>();
            service.Map(app);
            await MigrateAsync(app.Services.GetRequiredService<Node>());
            using var pulse = database.StartPulse(app.Services.Logger());
            await app.ServeAsync(settings);
        });

    /// <summary>On a first install the database may start after the services.</summary>
    private static async Task MigrateAsync(Node node)
    {
        while (true)
        {
            try
            {
                await node.MigrateAsync(CancellationToken.None);
                return;
            }
            catch (Exception error) when (Outage.IsRefusedLogin(error))
            {
                throw new SettingException($"The database refused {Settings.Prefix}POSTGRES: {error.Message}");
            }
            catch (Exception error) when (Outage.IsCauseOf(error))
            {
                node.Log.Waiting("the database", error.Message);
                await Task.Delay(TimeSpan.FromSeconds(1));
            }
        }
    }

    private static async Task<HealthCheckResult> CheckAsync(
        Database database,
        Service service,
        CancellationToken cancel
    )
    {
        await database.CheckWritableAsync(service.Name, cancel);
        return HealthCheckResult.Healthy();
    }

    private sealed class OwnWork(Service service, Node node) : BackgroundService
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => service.WorkAsync(node, stoppingToken);
    }
}
