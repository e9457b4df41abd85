using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Gateway.Amqp;
using Capsettle.Gateway.Api;
using Capsettle.Gateway.Failures;
using Capsettle.Gateway.InFlight;
using Capsettle.Gateway.Schemas;
using Capsettle.Gateway.Scratch;
using Capsettle.Gateway.WebConsole;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Capsettle.Platform.Messaging;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Capsettle.Gateway;

/// <summary>The front door: gRPC and JSON on one address, and the queue that market systems publish to.</summary>
public static class GatewayHost
{
    private const string Events = "/v1/events";

    /// <summary>Without a broker, as under <c>capsettle serve</c>, there are only the APIs.</summary>
    public static WebApplication Build(WebApplicationBuilder builder, Peers peers, Broker? broker, AccessControl access)
    {
        builder.Services.AddSingleton(peers).AddSingleton<FailureStore>();
        builder.Services.AddGrpc().AddJsonTranscoding(json => json.JsonSettings.WriteInt64sAsStrings = true);
        builder.Services.AddSingleton(MarketProbes.OfLag(peers)).AddSingleton(MarketProbes.OfGaps(peers));
        builder.Services.AddSingleton(MarketProbes.OfDoubts(peers));
        builder.Services.AddSingleton<FailedMessages>();
        var scratch = new ScratchMarkets(peers, new ScratchPolicy(access.Settings));
        builder.Services.AddSingleton(scratch);
        builder.Services.AddHostedService(host => new Housekeeping(peers, scratch, host.Logger()));
        AddBudgets(builder.Services);
        if (broker is not null)
        {
            AddQueues(builder.Services, peers, broker, access);
        }

        // This comes before access control's own interceptor, whose rules read the market for themselves.
        builder.Services.AddSingleton<KnownMarkets>().AddGrpc(grpc => grpc.Interceptors.Add<KnownMarkets>());
        access.AddTo(builder.Services);
        builder.Services.AddSingleton<QuotaInterceptor>().AddGrpc(grpc => grpc.Interceptors.Add<QuotaInterceptor>());
        builder.Services.AddSingleton<LargePages>().AddGrpc(grpc => grpc.Interceptors.Add<LargePages>());
        var app = builder.Build();
        access.Guard(app);
        app.Use(RequestIntake.GuardAsync);
        app.Use(KnownFields.GuardAsync);
        app.Use(KnownParameters.GuardAsync);
        app.UseWhen(
            http => http.Request.Path.StartsWithSegments(Events),
            events => events.Use(KnownParameters.GuardEventsAsync)
        );
        app.MapHealth();
        FrontDoor.Map(app);
        ConsoleSite.Map(app);
        var failures = app.Services.GetRequiredService<FailureStore>();
        app.MapPost(Events, (Delegate)((HttpContext http) => TakeEventsAsync(http, peers, failures)))
            .Admit($"{Roles.Publisher} {Roles.Operator}");
        app.MapGet("/v1/openapi.json", () => Results.Text(OpenApi.Document, "application/json")).AdmitAnybody();
        return app;
    }

    private static void AddBudgets(IServiceCollection services)
    {
        services.AddSingleton(_ => Budgets.OfThisProcess());

        // Requests that wait for room are not read. They must not use up the window of one that shares their connection.
        services.Configure<KestrelServerOptions>(kestrel =>
        {
            var http2 = kestrel.Limits.Http2;
            http2.InitialConnectionWindowSize = (ByteBudget.MostWaiting + 2) * http2.InitialStreamWindowSize;
        });
    }

    /// <summary>
    /// A broker that is short of memory or disk stops reading a connection that publishes, just when an operator needs
    /// to see the queues. So each use has a connection of its own.
    /// </summary>
    private static void AddQueues(IServiceCollection services, Peers peers, Broker broker, AccessControl access)
    {
        services.AddSingleton(_ => broker.Another("gateway queues"));
        services.AddSingleton(_ => new QueueMarker(broker));
        services.AddSingleton(host => new BrokerErrors(
            host.GetRequiredService<Broker>(),
            publisher: broker,
            host.GetRequiredService<FailureStore>(),
            host.Logger()
        ));
        services.AddSingleton<ConfirmedFacts>();
        services.AddSingleton(host => MarketProbes.OfFactsQueue(host.GetRequiredService<Broker>()));
        services.AddSingleton(host => MarketProbes.OfErrors(host.GetRequiredService<FailedMessages>()));
        services.AddSingleton(host => new FactQueue(
            broker,
            peers,
            host.GetRequiredService<FailureStore>(),
            host.GetRequiredService<Budgets>(),
            access.RequiresUserId,
            host.Logger()
        ));
        services.AddHostedService(host => host.GetRequiredService<FactQueue>());
        services.AddHealthChecks().AddCheck<FactQueue>("broker");
    }

    /// <summary>The same events as the queue takes, for a sender without AMQP.</summary>
    private static async Task<IResult> TakeEventsAsync(HttpContext http, Peers peers, FailureStore failures)
    {
        var body = new byte[Math.Min(BodyBuffer.BytesOf(http).Length, FactEvents.LargestMessage + 1)];
        await http.Request.Body.ReadExactlyAsync(body, http.RequestAborted);
        var received = BinaryMode.ToStructured(http.Request, body);
        var message = FactEvents.Read(received);
        var sender = Caller.Of(http.Request);
        try
        {
            await FactMessage.SubmitAsync(
                peers,
                [message],
                awaitVerdicts: true,
                new(Caller.Named(sender), cancellationToken: http.RequestAborted)
            );
            if (message.HasFailed)
            {
                await failures.KeepAsync(Failure.OfFacts(message, received, sender), http.RequestAborted);
            }

            return Results.Text(
                CloudEvent.Json.Format(message.Receipts().First()),
                "application/json",
                statusCode: message.Unreadable is null ? StatusCodes.Status200OK : StatusCodes.Status400BadRequest
            );
        }
        catch (Grpc.Core.RpcException outage)
        {
            return Results.Json(
                new { code = (int)outage.StatusCode, message = outage.Status.Detail },
                statusCode: StatusCodes.Status503ServiceUnavailable
            );
        }
    }
}
