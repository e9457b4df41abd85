using System.Threading.RateLimiting;
using Capsettle.Platform.Access;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Gateway.Access;

/// <summary>How often each caller may call.</summary>
internal sealed class Limits(int callsPerSecond) : IDisposable
{
    private const int BurstSeconds = 10;

    private readonly PartitionedRateLimiter<string> buckets = PartitionedRateLimiter.Create(
        (string caller) => RateLimitPartition.GetTokenBucketLimiter(caller, _ => new TokenBucketRateLimiterOptions
            {
                TokenLimit = callsPerSecond * BurstSeconds,
                TokensPerPeriod = callsPerSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            })
    );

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
}
