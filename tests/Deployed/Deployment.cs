using Capsettle.Cli.Operating;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Access;
using Capsettle.Tests.Support;
using Npgsql;

namespace Capsettle.Tests.Deployed;

/// <summary>Tests in this collection share one deployment and run one at a time. Each uses a market of its own.</summary>
[CollectionDefinition(nameof(Deployment))]
public sealed class SharedDeployment : ICollectionFixture<Deployment>;

/// <summary>The gateway and the five services as processes on real servers, with two replicas of charges and allocation. Access control is on.</summary>
public sealed class Deployment : IAsyncDisposable
{
    private readonly List<Host> hosts = [];
    private Task<Servers?>? starting;
    private Server? server;

    public Servers Servers { get; private set; } = null!;

    public IReadOnlyList<Host> Hosts => hosts;

    public string Url => $"http://{this["gateway"].Address}";

    /// <summary>As the broker's administrator.</summary>
    public Uri Amqp => new($"amqp://guest:guest@127.0.0.1:{Servers.Ports[Servers.RabbitMq]}/");

    /// <summary>The first copy of a service.</summary>
    public Host this[string service] => hosts.First(host => host.Service == service);

    public List<Host> ReplicasOf(string service) => hosts.FindAll(host => host.Service == service);

    /// <summary>As a service, the gateway, publisher or billing.</summary>
    public Uri AmqpAs(string user) =>
        new($"amqp://{user}:{Credentials.BrokerPassword(user)}@127.0.0.1:{Servers.Ports[Servers.RabbitMq]}/");

    public string Postgres(string role = "postgres", string database = "capsettle") =>
        $"Host=127.0.0.1;Port={Servers.Ports[Servers.Postgres]};Database={database};Username={role}";

    /// <summary>Starts it on first use, and waits until every host is healthy, whatever the test before did.</summary>
    public async Task<Deployment> ReadyAsync()
    {
        Tools.Require(
            await (starting ??= StartAsync()) is not null,
            "a Docker engine, or the servers that 'scripts/servers install' installs"
        );
        hosts.ForEach(host => host.Start());
        await Task.WhenAll(hosts.Select(host => host.ReadyAsync()));
        return this;
    }

    /// <summary>A further copy, which nobody calls but which shares the queue and the database. The caller starts it and ends it.</summary>
    public Host NewReplica(string service) => Configured(new Host(service));

    public Task<Run> RunAsync(params string[] args) => Run.Of([.. args, "--server", Url]);

    public async Task<object?> SqlAsync(string sql, string role = "postgres", string database = "capsettle")
    {
        await using var connection = new NpgsqlConnection($"{Postgres(role, database)};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }

    public async ValueTask DisposeAsync()
    {
        server?.Dispose();
        await Task.WhenAll(hosts.Select(host => host.KillAsync()));
        await (Servers?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    internal MarketClient Client(string market) =>
        (server ??= new Server(Url)).Client(market, TestContext.Current.CancellationToken);

    private async Task<Servers?> StartAsync()
    {
        if (await Servers.StartAsync() is not { } servers)
        {
            return null;
        }

        Servers = servers;
        await Credentials.AddBrokerUsersAsync(servers);
        await SqlAsync("create database capsettle", database: "postgres");
        await SqlAsync(
            string.Concat(Services.All.Select(service => $"set capsettle.{service}_password = 'unused';"))
                + File.ReadAllText(Repo.File("deploy", "roles.sql"))
        );
        hosts.AddRange(
            Services.All.Concat([Services.Charges, Services.Allocation, "gateway"]).Select(service => new Host(service))
        );
        hosts.ForEach(host => Configured(host));
        return servers;
    }

    private Host Configured(Host host)
    {
        host.Settings["CAPSETTLE_POSTGRES"] = Postgres(host.Service);
        host.Settings["CAPSETTLE_RABBITMQ"] = AmqpAs(host.Service).ToString();
        host.Settings["CAPSETTLE_SERVICE_KEY"] = Credentials.ServiceKey;
        host.Settings["CAPSETTLE_API_KEYS"] = Credentials.Entries;
        host.Settings["CAPSETTLE_RATE_LIMIT"] = "10000";
        host.Settings["CAPSETTLE_REDIS"] = $"127.0.0.1:{Servers.Ports[Servers.Redis]}";
        foreach (var service in Services.All)
        {
            host.Settings[$"CAPSETTLE_PEER_{service.ToUpperInvariant()}"] = string.Join(
                ',',
                hosts.Where(copy => copy.Service == service).Select(copy => copy.Address)
            );
        }

        return host;
    }
}
