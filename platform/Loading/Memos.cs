using System.Collections.Concurrent;
using System.Data.Common;
using Capsettle.Platform.Nodes;
using Google.Protobuf;

namespace Capsettle.Platform.Loading;

/// <summary>
/// Small answers about one market, such as a year's gaps, each with the version of the books that gave it. They spare
/// loading a year that has not changed. A read of many years stores its answers too, so that they outlast a restart.
/// </summary>
internal sealed class Memos(Node node, string market)
{
    private readonly ConcurrentDictionary<string, Memo> kept = [];
    private readonly ConcurrentDictionary<string, (string Version, WeakReference Answer)> large = [];

    public object? FindLarge(string name, string version) =>
        large.TryGetValue(name, out var memo) && memo.Version == version ? memo.Answer.Target : null;

    /// <summary>Keeps an answer only until the garbage collector wants its memory.</summary>
    public void KeepLarge(string name, string version, object answer) =>
        large[name] = (version, new WeakReference(answer));

    /// <param name="mayBeStored">Whether to look in the database for an answer that memory lacks.</param>
    /// <param name="isStored">Whether an answer that only memory has is to be stored now.</param>
    public async Task<T?> FindAsync<T>(
        string name,
        string version,
        bool mayBeStored,
        bool isStored,
        CancellationToken cancel
    )
        where T : IMessage<T>, new()
    {
        if (kept.TryGetValue(name, out var memo) && memo.Version == version)
        {
            if (isStored && !memo.IsStored)
            {
                await KeepAsync(name, version, memo.Answer, isStored, cancel);
            }

            return (T)memo.Answer;
        }

        if (!mayBeStored)
        {
            return default;
        }

        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        var bodies = await session.QueryAsync<byte[]>(
            "select body from $.memos where market = @market and name = @name and version = @version",
            new
            {
                market,
                name,
                version,
            }
        );
        if (bodies is not [var body])
        {
            return default;
        }

        var answer = new T();
        answer.MergeFrom(body);
        kept[name] = new Memo(version, answer, IsStored: true);
        return answer;
    }

    public async Task KeepAsync(string name, string version, IMessage answer, bool isStored, CancellationToken cancel)
    {
        kept[name] = new Memo(version, answer, isStored);
        if (!isStored)
        {
            return;
        }

        try
        {
            await using var session = await node.Database.OpenAsync(node.Name, cancel);
            await session.ExecuteAsync(
                """
                insert into $.memos select market, @name, @version, @body from $.head where market = @market and seq > 0
                on conflict (market, name) do update set version = excluded.version, body = excluded.body
                """,
                new
                {
                    market,
                    name,
                    version,
                    body = answer.ToByteArray(),
                }
            );
        }
        catch (DbException)
        {
            // A database that is full or read-only still answers reads. The memo is worked out again after a restart.
        }
    }

    private sealed record Memo(string Version, IMessage Answer, bool IsStored);
}
