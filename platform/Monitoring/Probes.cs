using Capsettle.Platform.Nodes;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using StackExchange.Redis;

namespace Capsettle.Platform.Monitoring;

/// <summary>The readings that every service takes alike.</summary>
internal static class Probes
{
    private static readonly Gauge Reachable = new(
        "capsettle.server.reachable",
        "{server}",
        "1 while this process can reach the server, and 0 while it cannot.",
        "server"
    );
    private static readonly Gauge BookLoaded = new(
        "capsettle.book.loaded",
        "{book}",
        "1 while this process holds the live market and can work on it, and 0 while it cannot."
    );
    private static readonly Gauge Unsent = new(
        "capsettle.outbox.unsent",
        "{letter}",
        "Outbox rows that the broker has not taken."
    );
    private static readonly Gauge OldestAge = new(
        "capsettle.outbox.oldest_age",
        "s",
        "The age of the oldest unsent outbox row, or 0 when there is none."
    );

    public static Probe Outbox(Node node) =>
        async cancel =>
        {
            var (count, oldest) = await node.Outbox.UnsentAsync(cancel);
            return
            [
                Unsent.At(count),
                OldestAge.At((node.Clock.GetUtcNow().ToUnixTimeMilliseconds() - oldest) / 1000 ?? 0),
            ];
        };

    public static Probe Servers(HealthCheckService health) =>
        async cancel =>
        {
            var readings = new List<Reading>();
            foreach (var (name, check) in (await health.CheckHealthAsync(cancel)).Entries)
            {
                var value = check.Status == HealthStatus.Healthy ? 1 : 0;
                if (name is "database" or "broker")
                {
                    readings.Add(Reachable.At(value, name));
                }
                else if (name == Hosting.LiveBook.CheckName)
                {
                    readings.Add(BookLoaded.At(value));
                }
            }

            return readings;
        };

    /// <summary>Redis has no health check, since nothing waits for it.</summary>
    public static Probe Redis(IDistributedCache? redis) =>
        async cancel =>
        {
            if (redis is null)
            {
                return [];
            }

            try
            {
                await redis.GetAsync("probe", cancel);
                return [Reachable.At(1, "redis")];
            }
            catch (Exception error) when (error is RedisException or TimeoutException)
            {
                return [Reachable.At(0, "redis")];
            }
        };
}
