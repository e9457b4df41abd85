using Google.Protobuf;
using Microsoft.Extensions.Caching.Hybrid;

namespace Capsettle.Platform.Storage;

/// <summary>
/// Holds only what can be worked out again. A key carries the version of its inputs, so an entry is never stale.
/// </summary>
public sealed class Cache(HybridCache? shared)
{
    /// <summary>A cache that keeps nothing, for a run that asks for each value once.</summary>
    public static Cache None { get; } = new(null);

    public Task<T> GetAsync<T>(string key, Func<T> work, CancellationToken cancel)
        where T : IMessage<T>, new() => GetAsync(key, () => Task.FromResult(work()), cancel);

    public async Task<T> GetAsync<T>(string key, Func<Task<T>> work, CancellationToken cancel)
        where T : IMessage<T>, new()
    {
        if (shared is null)
        {
            return await work();
        }

        // The caller holds its book only until this returns, so the work must not be left running by a cancellation.
        cancel.ThrowIfCancellationRequested();
        var value = new T();
        var isHit = true;
        value.MergeFrom(await shared.GetOrCreateAsync(key, WorkOut, cancellationToken: CancellationToken.None));
        Telemetry.Counters?.Lookup(isHit);
        return value;

        async ValueTask<byte[]> WorkOut(CancellationToken _)
        {
            isHit = false;
            return (await work()).ToByteArray();
        }
    }
}
