using System.Buffers;
using System.IO.Pipelines;
using Capsettle.Contracts;
using Capsettle.Gateway.Api;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Capsettle.Gateway.InFlight;

/// <summary>Reads one request's body, and lets the request go on only once there is memory for it.</summary>
internal sealed class RequestIntake : IDisposable
{
    private const int LargestWithoutCredential = 16 << 10;

    // A gRPC message starts with a byte that says whether it is compressed, and four that give its length.
    private const int FrameHeader = 5;

    private static readonly Dictionary<string, MessageDescriptor> GrpcInputs = FrontDoor
        .Services.SelectMany(service => service.Methods)
        .ToDictionary(method => $"/{method.Service.FullName}/{method.Name}", method => method.InputType);

    private readonly HttpContext http;
    private readonly Budgets budgets;
    private readonly int largest;
    private readonly BodyBuffer body = new();

    // What the body is to hold, by the form that the route takes. Both are null for events and for a sign-in.
    private readonly MessageDescriptor? jsonInput;
    private readonly MessageDescriptor? grpcInput;

    private IDisposable? roomToReceive;
    private IDisposable? roomToWork;
    private Timer? deadline;

    private RequestIntake(HttpContext http, Budgets budgets)
    {
        this.http = http;
        this.budgets = budgets;
        largest = http.GetEndpoint().AdmitsAnybody() ? LargestWithoutCredential : RemoteCalls.LargestRequest;
        jsonInput = Metadata<GrpcJsonTranscodingMetadata>()?.MethodDescriptor.InputType;
        if (jsonInput is null && Metadata<GrpcMethodMetadata>() is { } grpc)
        {
            grpcInput = GrpcInputs.GetValueOrDefault(grpc.Method.FullName);
        }
    }

    private static Denial Busy =>
        new(
            StatusCode.Unavailable,
            StatusCodes.Status503ServiceUnavailable,
            "The gateway is busy with other large requests. Nothing of this one was stored, so send it again."
        );

    private Denial TooLarge => TooMuch($"is larger than {largest:N0} bytes");

    private bool IsCompressed => grpcInput is not null && body.Bytes.FirstSpan is [1, ..];

    public static async Task GuardAsync(HttpContext http, RequestDelegate next)
    {
        using var intake = new RequestIntake(http, http.RequestServices.GetRequiredService<Budgets>());
        Denial? denial;
        try
        {
            denial = await intake.AdmitAsync();
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            denial = intake.TooLarge;
        }

        await (denial?.WriteAsync(http) ?? next(http));
    }

    public void Dispose()
    {
        deadline?.Dispose();
        body.Dispose();
        roomToReceive?.Dispose();
        roomToWork?.Dispose();
    }

    private static Denial TooMuch(string excess) =>
        new(
            StatusCode.ResourceExhausted,
            StatusCodes.Status413PayloadTooLarge,
            $"The request {excess}. Send it in parts."
        );

    private T? Metadata<T>()
        where T : class => http.GetEndpoint()?.Metadata.GetMetadata<T>();

    private async Task<Denial?> AdmitAsync()
    {
        if (http.Request.ContentLength > largest)
        {
            return TooLarge;
        }

        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = largest;

        // Reflection streams its requests, and answers each before the next is sent.
        var isStream = Metadata<GrpcMethodMetadata>()?.Method.Type == MethodType.DuplexStreaming;
        if (isStream || !http.Features.GetRequiredFeature<IHttpRequestBodyDetectionFeature>().CanHaveBody)
        {
            return null;
        }

        var sent = http.Request.Body;
        http.Request.Body = body.Reader.AsStream(leaveOpen: true);
        http.Features.Set<IRequestBodyPipeFeature>(body);
        var hasEnded = await body.FillAsync(sent, Budgets.SmallBody, http.RequestAborted);
        return hasEnded && !IsCompressed ? null : await AdmitLargeAsync(hasEnded ? null : sent);
    }

    /// <param name="rest">What is still to come of the body, if anything is.</param>
    private async Task<Denial?> AdmitLargeAsync(Stream? rest)
    {
        var expected = ExpectedLength();
        if (expected > largest)
        {
            return TooLarge;
        }

        // A caller that sends or reads slowly must not keep its room for long.
        deadline = new Timer(_ => http.Abort(), state: null, RemoteCalls.Deadline, Timeout.InfiniteTimeSpan);
        roomToReceive = await budgets.Receiving.TakeAsync(expected, http.RequestAborted);
        if (roomToReceive is null)
        {
            return Busy;
        }

        if (rest is not null && !await body.FillAsync(rest, expected, http.RequestAborted))
        {
            return TooMuch("is longer than it said");
        }

        var census = await CountAsync();
        if (census is not null && RefusalOf(census) is { } refusal)
        {
            return refusal;
        }

        var needed = census is null ? Budgets.ToWorkOnEvents(body.Length) : Budgets.ToWorkOnCall(census);
        roomToWork = await budgets.Working.TakeAsync(needed, http.RequestAborted);
        roomToReceive.Dispose();
        roomToReceive = null;
        return roomToWork is null ? Busy : null;
    }

    /// <summary>A body that does not give its length, or that is compressed, may be as long as any.</summary>
    private long ExpectedLength()
    {
        if (grpcInput is null)
        {
            return http.Request.ContentLength ?? largest;
        }

        var header = new SequenceReader<byte>(body.Bytes.Slice(1));
        return !IsCompressed && header.TryReadBigEndian(out int length)
            ? FrameHeader + (long)unchecked((uint)length)
            : largest;
    }

    /// <summary>Null for events, whose reader has limits of its own.</summary>
    private async Task<Census?> CountAsync()
    {
        if (grpcInput is null)
        {
            return jsonInput is null ? null : Census.OfJson(body.Bytes, budgets.MostValues);
        }

        var message = body.Bytes.Slice(Math.Min(FrameHeader, body.Length));
        var options = http.RequestServices.GetRequiredService<IOptions<GrpcServiceOptions>>().Value;
        var compression = options.CompressionProviders.FirstOrDefault(known =>
            known.EncodingName == http.Request.Headers["grpc-encoding"]
        );
        if (!IsCompressed || compression is null)
        {
            return Census.OfProtobuf(message, grpcInput, budgets.MostValues);
        }

        using var expanded = new BodyBuffer();
        try
        {
            await using var source = compression.CreateDecompressionStream(PipeReader.Create(message).AsStream());
            await expanded.FillAsync(source, largest, http.RequestAborted);
        }
        catch (InvalidDataException)
        {
            // The gRPC library stops at the same place, and answers.
        }

        return Census.OfProtobuf(expanded.Bytes, grpcInput, budgets.MostValues);
    }

    private Denial? RefusalOf(Census census)
    {
        if (census.Bytes > largest)
        {
            return TooLarge;
        }

        if ((jsonInput ?? grpcInput) == SubmitRequest.Descriptor && census.Items > FanOut.MostFacts)
        {
            var cause = $"facts: one call takes at most {FanOut.MostFacts}, and more were sent.";
            return new Denial(StatusCode.InvalidArgument, StatusCodes.Status400BadRequest, cause);
        }

        return census.HasTooManyValues ? TooMuch($"holds more than {budgets.MostValues:N0} values") : null;
    }
}
