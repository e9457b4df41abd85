using System.Diagnostics.Metrics;
using System.Net;
using System.Reflection;
using Capsettle.Platform.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Capsettle.Platform.Monitoring;

/// <summary>
/// Sends traces, metrics and logs to a collector, and offers metrics to Prometheus. With neither set, OpenTelemetry is
/// not even loaded.
/// </summary>
internal static class Export
{
    private const string Collector = "OTEL_EXPORTER_OTLP_ENDPOINT";
    private const string Scrapes = "METRICS_LISTEN";
    private const string Interval = "METRICS_SECONDS";

    public static void AddTelemetry(this WebApplicationBuilder builder, Settings settings)
    {
        var scrapes = settings.Optional(Scrapes) is { } listen
            ? Settings.ParseEndpoint(Settings.Prefix + Scrapes, listen)
            : null;
        var hasCollector = HasCollector();
        if (!hasCollector && scrapes is null)
        {
            return;
        }

        AddInstruments(
            builder.Services,
            int.TryParse(settings.Optional(Interval) ?? "15", out var seconds) && seconds is > 0 and <= 3600
                ? TimeSpan.FromSeconds(seconds)
                : throw new SettingException($"{Settings.Prefix}{Interval} is not a whole number from 1 to 3600.")
        );
        AddOpenTelemetry(builder, hasCollector, scrapes);
    }

    private static bool HasCollector() =>
        Environment.GetEnvironmentVariable(Collector) switch
        {
            null or "" => false,
            var text when Uri.TryCreate(text, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https" => true,
            _ => throw new SettingException($"{Collector} is not an address such as http://collector:4317."),
        };

    private static void AddInstruments(IServiceCollection services, TimeSpan interval)
    {
        services.AddGrpc(grpc => grpc.Interceptors.Add<CallCounter>());
        services.AddSingleton(provider => Probes.Servers(provider.GetRequiredService<HealthCheckService>()));
        services.AddSingleton(provider => Probes.Redis(provider.GetService<IDistributedCache>()));
        services.AddHostedService(provider =>
        {
            // The exporter listens first, or it would miss the counters' opening zeros.
            provider.GetRequiredService<MeterProvider>();
            var meter = provider.GetRequiredService<IMeterFactory>().Create(Telemetry.Name);
            Telemetry.Counters = new Counters(meter);
            return new Watch(provider.GetServices<Probe>(), meter, interval, provider.Logger());
        });
    }

    private static void AddOpenTelemetry(WebApplicationBuilder builder, bool hasCollector, IPEndPoint? scrapes)
    {
        // The host reads no environment of its own accord, and OpenTelemetry looks for its standard variables in the
        // host's configuration.
        builder.Configuration.AddInMemoryCollection(
            Environment
                .GetEnvironmentVariables()
                .Keys.Cast<string>()
                .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
                .ToDictionary(name => name, Environment.GetEnvironmentVariable)
        );
        var program = Assembly.GetEntryAssembly()!.GetName();
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource
                    .AddService(
                        program.Name!.ToLowerInvariant().Replace('.', '-'),
                        serviceVersion: program.Version!.ToString(3),
                        serviceInstanceId: $"{Environment.MachineName}-{Environment.ProcessId}"
                    )
                    .AddEnvironmentVariableDetector()
            )
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "System.Runtime", "Microsoft.AspNetCore.Hosting"));
        if (hasCollector)
        {
            telemetry
                .UseOtlpExporter()
                .WithLogging(null, logs => logs.IncludeFormattedMessage = true)
                .WithTracing(traces =>
                    traces
                        .AddSource(Telemetry.Name, "Grpc.Net.Client", "System.Net.Http")
                        .AddAspNetCoreInstrumentation(requests =>
                            requests.Filter = http =>
                                !http.Request.Path.StartsWithSegments("/healthz")
                                && http.Connection.LocalPort != scrapes?.Port
                        )
                );
        }

        if (scrapes is not null)
        {
            telemetry.WithMetrics(metrics => metrics.AddPrometheusExporter());
            builder.WebHost.ConfigureKestrel(kestrel =>
                kestrel.Listen(scrapes, port => port.Protocols = HttpProtocols.Http1)
            );
            builder.Services.AddSingleton<IStartupFilter>(new ScrapePort(scrapes.Port));
        }
    }

    /// <summary>
    /// Metrics have a port of their own that serves nothing else, so an Ingress to the gateway never shows them.
    /// </summary>
    private sealed class ScrapePort(int port) : IStartupFilter
    {
        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
            app =>
            {
                app.MapWhen(
                    http => http.Connection.LocalPort == port,
                    scrapes =>
                        scrapes
                            .UseOpenTelemetryPrometheusScrapingEndpoint()
                            .Run(http => Results.NotFound().ExecuteAsync(http))
                );
                next(app);
            };
    }
}
