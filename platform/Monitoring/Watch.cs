using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Capsettle.Platform.Monitoring;

/// <summary>
/// Runs each probe at intervals, so that a scrape never waits for a server. A probe that fails has no readings: unknown
/// is not zero.
/// </summary>
internal sealed class Watch(IEnumerable<Probe> probes, Meter meter, TimeSpan interval, ILogger log) : BackgroundService
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<Probe, Reading[]> latest = [];
    private readonly ConcurrentDictionary<Gauge, bool> shown = [];

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(probes.Select(probe => RepeatAsync(probe, stoppingToken)));

    private async Task RepeatAsync(Probe probe, CancellationToken stop)
    {
        // Under a parent that is not sampled, these calls leave no traces, here or in the services that they reach.
        using var unsampled = new Activity("watch").Start();
        using var timer = new PeriodicTimer(interval);
        do
        {
            latest[probe] = await ReadAsync(probe, stop);
            foreach (
                var gauge in latest[probe].Select(reading => reading.Gauge).Where(gauge => shown.TryAdd(gauge, true))
            )
            {
                meter.CreateObservableGauge(gauge.Name, () => Measurements(gauge), gauge.Unit, gauge.Description);
            }
        } while (await timer.WaitForNextTickAsync(stop));
    }

    private async Task<Reading[]> ReadAsync(Probe probe, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(Patience);
        try
        {
            return [.. await probe(limit.Token)];
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested)
            {
                log.NotMeasured(error.Message);
            }

            return [];
        }
    }

    private IEnumerable<Measurement<long>> Measurements(Gauge gauge) =>
        from reading in latest.Values.SelectMany(readings => readings)
        where reading.Gauge == gauge
        select gauge.Label is null
            ? new Measurement<long>(reading.Value)
            : new Measurement<long>(reading.Value, new KeyValuePair<string, object?>(gauge.Label, reading.Labelled));
}
