using Google.Protobuf;
using Microsoft.Extensions.Caching.Hybrid;

namespace Capsettle.Platform.Storage;

/// <summary>
/// Holds only what can be worked out again. A key carries the version of its inputs, so an entry is never stale.
/// </summary>
public sealed class Cache(HybridCache? shared)
{
    private static readonly HybridCacheEntryOptions OnlyLook = new()
    {
        Flags = HybridCacheEntryFlags.DisableUnderlyingData,
    };

    private static readonly HybridCacheEntryOptions OnlyStore = new()
    {
        Flags = HybridCacheEntryFlags.DisableLocalCacheRead | HybridCacheEntryFlags.DisableDistributedCacheRead,
    };

    /// <summary>A cache that keeps nothing, for a run that asks for each value once.</summary>
    public static Cache None { get; } = new(null);

    /// <param name="isForKey">Asked after the work: false if its inputs have moved on from the key's version.</param>
    public async Task<T> GetAsync<T>(string key, Func<Task<T>> work, Func<bool> isForKey, CancellationToken cancel)
        where T : IMessage<T>, new()
    {
        if (shared is null)
        {
            return await work();
        }

        var cached = await shared.GetOrCreateAsync(key, NoValue, OnlyLook, cancellationToken: cancel);
        Telemetry.Counters?.Lookup(isHit: cached is not null);
        if (cached is not null)
        {
            var known = new T();
            known.MergeFrom(cached);
            return known;
        }

        var value = await work();
        if (isForKey())
        {
            await KeepAsync(key, value.ToByteArray(), cancel);
        }

        return value;

        static ValueTask<byte[]?> NoValue(CancellationToken _) => ValueTask.FromResult<byte[]?>(null);
    }

    /// <summary>This way of storing neither fails nor waits when Redis is away.</summary>
    private async Task KeepAsync(string key, byte[] value, CancellationToken cancel) =>
        await shared!.GetOrCreateAsync(key, _ => ValueTask.FromResult(value), OnlyStore, cancellationToken: cancel);
}
