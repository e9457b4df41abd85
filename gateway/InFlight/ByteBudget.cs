using System.Threading.RateLimiting;

namespace Capsettle.Gateway.InFlight;

/// <summary>A share of the gateway's memory, which large pieces of work take turns to use, oldest first.</summary>
internal sealed class ByteBudget(long bytes, TimeSpan patience) : IDisposable
{
    /// <summary>The web server buffers up to a mebibyte for each request that waits.</summary>
    public const int MostWaiting = 48;

    private const int BytesPerPermit = 64 << 10;

    private readonly ConcurrencyLimiter permits = new(
        new ConcurrencyLimiterOptions { PermitLimit = PermitsFor(bytes), QueueLimit = int.MaxValue }
    );

    private int waiting;

    /// <summary>
    /// Waits for room, which lasts until the result is disposed of. Work that is larger than the whole budget runs
    /// alone. Null if too many wait already, or if no room comes in time.
    /// </summary>
    public async Task<IDisposable?> TakeAsync(long needed, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(patience);
        try
        {
            if (Interlocked.Increment(ref waiting) > MostWaiting)
            {
                return null;
            }

            var lease = await permits.AcquireAsync(PermitsFor(Math.Min(needed, bytes)), limit.Token);
            return lease.IsAcquired ? lease : null;
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            return null;
        }
        finally
        {
            Interlocked.Decrement(ref waiting);
        }
    }

    public void Dispose() => permits.Dispose();

    private static int PermitsFor(long size) => (int)(size / BytesPerPermit) + 1;
}
