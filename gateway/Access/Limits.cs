using System.Threading.RateLimiting;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Capsettle.Gateway.Access;

/// <summary>How often each caller may call, and how much one call may carry.</summary>
internal sealed class Limits(int callsPerSecond) : IDisposable
{
    private const int BurstSeconds = 10,
        LargestWithoutCredential = 16 << 10;

    private readonly PartitionedRateLimiter<string> buckets = PartitionedRateLimiter.Create(
        (string caller) => RateLimitPartition.GetTokenBucketLimiter(caller, _ => new TokenBucketRateLimiterOptions
            {
                TokenLimit = callsPerSecond * BurstSeconds,
                TokensPerPeriod = callsPerSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            })
    );

    /// <summary>gRPC frames say their own length, and its library holds them to the limit.</summary>
    public static async Task<Denial?> CheckSizeAsync(HttpContext http)
    {
        var request = http.Request;
        var largest = http.GetEndpoint().AdmitsAnybody() ? LargestWithoutCredential : RemoteCalls.LargestRequest;
        var bodySize = http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>();
        if (request.ContentLength > largest)
        {
            return TooLarge(largest);
        }

        bodySize.MaxRequestBodySize = largest;
        if (
            request.ContentLength is not null
            || (Denial.IsGrpc(request) && request.Protocol == HttpProtocol.Http2)
            || !http.Features.GetRequiredFeature<IHttpRequestBodyDetectionFeature>().CanHaveBody
        )
        {
            return null;
        }

        // A body of unknown length is read here, because the JSON reader would report one that is too long as a fault of the server.
        var body = new MemoryStream();
        try
        {
            await request.Body.CopyToAsync(body, http.RequestAborted);
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            return TooLarge(largest);
        }

        body.Position = 0;
        request.Body = body;
        return null;
    }

    public Denial? CheckRate(Principal caller, HttpResponse response)
    {
        using var lease = buckets.AttemptAcquire(caller.Name);
        if (lease.IsAcquired)
        {
            return null;
        }

        response.Headers.RetryAfter = "1";
        return new Denial(
            StatusCode.ResourceExhausted,
            StatusCodes.Status429TooManyRequests,
            $"{caller.Name} is over its limit of {callsPerSecond:N0} calls a second. Try again in a second."
        );
    }

    public void Dispose() => buckets.Dispose();

    private static Denial TooLarge(int largest) =>
        new(
            StatusCode.ResourceExhausted,
            StatusCodes.Status413PayloadTooLarge,
            $"The request is larger than {largest:N0} bytes. Send it in parts."
        );
}
