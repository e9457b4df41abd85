using System.Diagnostics;
using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Capsettle.Platform.Hosting;

/// <summary>
/// Keeps the live market's common book loaded and its results under today's rules, and is healthy only while they
/// are. So a replica with nothing to do still notices a rewind or a newer release, and lets go of idle years.
/// </summary>
internal sealed class LiveBook(Node node) : BackgroundService, IHealthCheck
{
    public const string CheckName = "book";

    private const string NotLoaded = "The live market is not loaded yet.";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // A book that has outgrown the memory may load again, and then fail on the next fact.
    private static readonly TimeSpan AfterOutOfMemory = TimeSpan.FromSeconds(30);

    private volatile string? trouble = NotLoaded;

    /// <summary>It never waits for the market's lock, since a long commit is no fault.</summary>
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) => Task.FromResult(Trouble() is { } cause ? HealthCheckResult.Unhealthy(cause) : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Under a parent that is not sampled, this work leaves no traces.
        using var unsampled = new Activity("keep the live book").Start();
        using var timer = new PeriodicTimer(Interval);
        do
        {
            try
            {
                await node.ProgressAsync(Markets.Live, stoppingToken);
                await node.ReadAsync(Markets.Live, books => books.LendAsync(null, _ => true), stoppingToken);
                trouble = null;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (trouble != error.Message)
                {
                    node.Log.Waiting("the live market", error.Message);
                }

                trouble = error.Message;
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private string? Trouble()
    {
        var live = node.States.Of(Markets.Live);
        if (live.RanOutOfMemory is { } at && node.Clock.GetElapsedTime(at) < AfterOutOfMemory)
        {
            return UnfitReplicaException.OutOfMemory(node.Name).Message;
        }

        return trouble ?? (live.Replica is null ? NotLoaded : null);
    }
}
