using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Gateway.Amqp;
using Capsettle.Gateway.Api;
using Capsettle.Gateway.Schemas;
using Capsettle.Gateway.WebConsole;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Capsettle.Platform.Messaging;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Capsettle.Gateway;

/// <summary>The front door: gRPC and JSON on one address, and the queue that market systems publish to.</summary>
public static class GatewayHost
{
    /// <summary>Without a broker, as under <c>capsettle serve</c>, there are only the APIs.</summary>
    public static WebApplication Build(WebApplicationBuilder builder, Peers peers, Broker? broker, AccessControl access)
    {
        builder.Services.AddSingleton(peers).AddSingleton(provider => new ErrorQueues(provider.GetService<Broker>()));
        builder.Services.AddGrpc().AddJsonTranscoding(json => json.JsonSettings.WriteInt64sAsStrings = true);
        builder.Services.AddSingleton(MarketProbes.OfLag(peers)).AddSingleton(MarketProbes.OfGaps(peers));
        if (broker is not null)
        {
            // A broker that is short of memory or disk stops reading a connection that publishes, just when an operator needs to see the queues.
            builder
                .Services.AddSingleton(_ => broker.Another("gateway queues"))
                .AddSingleton(provider => MarketProbes.OfQueues(provider.GetRequiredService<Broker>()));
            builder
                .Services.AddSingleton(provider => new FactQueue(
                    broker,
                    peers,
                    access.RequiresUserId,
                    provider.Logger()
                ))
                .AddHostedService(provider => provider.GetRequiredService<FactQueue>());
            builder.Services.AddHealthChecks().AddCheck<FactQueue>("broker");
        }

        access.AddTo(builder.Services);
        var app = builder.Build();
        access.Guard(app);
        app.Use(KnownFields.GuardAsync);
        app.MapHealth();
        FrontDoor.Map(app);
        ConsoleSite.Map(app);
        app.MapPost("/v1/events", (Delegate)((HttpContext http) => TakeEventsAsync(http, peers)))
            .Admit($"{Roles.Publisher} {Roles.Operator}");
        app.MapGet("/v1/openapi.json", () => Results.Text(OpenApi.Document, "application/json")).AdmitAnybody();
        return app;
    }

    /// <summary>The same events as the queue takes, for a sender without AMQP.</summary>
    private static async Task<IResult> TakeEventsAsync(HttpContext http, Peers peers)
    {
        if (http.Request.Headers.ContainsKey("ce-specversion"))
        {
            var cause = $"Binary mode is not read. Send the whole event in the body, as {CloudEvent.ContentType}.";
            return Results.Json(
                new { code = (int)Grpc.Core.StatusCode.InvalidArgument, message = cause },
                statusCode: StatusCodes.Status415UnsupportedMediaType
            );
        }

        var body = new byte[Math.Min(http.Request.ContentLength ?? long.MaxValue, FactEvents.LargestMessage + 1)];
        var length = await http.Request.Body.ReadAtLeastAsync(
            body,
            body.Length,
            throwOnEndOfStream: false,
            http.RequestAborted
        );
        var message = FactEvents.Read(body.AsMemory(0, length));
        try
        {
            await FactMessage.SubmitAsync(
                peers,
                [message],
                awaitVerdicts: true,
                new(Caller.Named(Caller.Of(http.Request)), cancellationToken: http.RequestAborted)
            );
            return Results.Text(
                CloudEvent.Json.Format(message.Receipt),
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
