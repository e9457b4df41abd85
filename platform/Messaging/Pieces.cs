using System.Security.Cryptography;
using Capsettle.Platform.Nodes;

namespace Capsettle.Platform.Messaging;

/// <param name="Digest">Of the whole parcel.</param>
public sealed record Piece(string Digest, int Place, int Count, byte[] Body);

/// <summary>
/// Carries a parcel that is too large for the broker, as one very large result makes it. Its pieces may reach different
/// replicas, so they meet in the receiver's database.
/// </summary>
internal static class Pieces
{
    /// <summary>The bus sends bytes in base64, which makes this 11 of the broker's 16 MiB.</summary>
    public const int LargestWhole = 8 << 20;

    // A piece that is repeated after its parcel was applied waits for nothing.
    private static readonly TimeSpan Kept = TimeSpan.FromDays(1);

    public static IEnumerable<Piece> Of(byte[] parcel)
    {
        var digest = Convert.ToHexStringLower(SHA256.HashData(parcel));
        var count = (parcel.Length + LargestWhole - 1) / LargestWhole;
        return parcel.Chunk(LargestWhole).Select((body, place) => new Piece(digest, place, count, body));
    }

    /// <summary>Stores a piece. Returns the parcel if all its pieces have now come.</summary>
    public static async Task<byte[]?> JoinAsync(Node node, Piece piece, CancellationToken cancel)
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        await session.ExecuteAsync(
            "insert into $.pieces values (@Digest, @Place, @now, @Body) on conflict do nothing",
            new
            {
                piece.Digest,
                piece.Place,
                now = node.Clock.GetUtcNow().ToUnixTimeMilliseconds(),
                piece.Body,
            }
        );
        var bodies = await session.QueryAsync<byte[]>(
            """
            select body from $.pieces
            where digest = @Digest and (select count(*) from $.pieces where digest = @Digest) = @Count order by place
            """,
            new { piece.Digest, piece.Count }
        );
        if (bodies.Count == 0)
        {
            return null;
        }

        using var parcel = new MemoryStream();
        bodies.ForEach(body => parcel.Write(body));
        return parcel.ToArray();
    }

    /// <summary>Deletes the pieces of a parcel that has been applied.</summary>
    public static async Task DeleteAsync(Node node, Piece piece, CancellationToken cancel)
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        await session.ExecuteAsync(
            "delete from $.pieces where digest = @Digest or received_at < @oldest",
            new { piece.Digest, oldest = (node.Clock.GetUtcNow() - Kept).ToUnixTimeMilliseconds() }
        );
    }
}
