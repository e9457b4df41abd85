using System.Buffers;
using Capsettle.Contracts;
using Google.Protobuf;
using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>How far a caller has read a list. Every replica works out the same token for the same rows.</summary>
/// <param name="State">Stands for the list's filters and version. While it is the same, no row can have changed.</param>
/// <param name="RowsGiven">How many rows the pages so far have held.</param>
/// <param name="Digest">Of those rows, in their order.</param>
internal sealed record PageToken(ulong State, int RowsGiven, ulong Digest)
{
    // The digest is 64-bit FNV-1a. Its value is its whole state, so each page can carry it on from the token.
    private const ulong EmptyDigest = 14_695_981_039_346_656_037;
    private const ulong Prime = 1_099_511_628_211;

    public static PageToken AtStart(ListRequest request, long version)
    {
        var filters = new ListRequest(request) { PageSize = 0, PageToken = "" };
        var state = Extend(Extend(EmptyDigest, BitConverter.GetBytes(version)), filters.ToByteArray());
        return new PageToken(state, RowsGiven: 0, EmptyDigest);
    }

    public static PageToken Parse(string text)
    {
        var parts = text.Split('-');
        if (
            parts.Length == 3
            && ulong.TryParse(parts[0], out var state)
            && int.TryParse(parts[1], out var rowsGiven)
            && ulong.TryParse(parts[2], out var digest)
        )
        {
            return new PageToken(state, rowsGiven, digest);
        }

        // During an upgrade, a replica of release 0.1.0 gives a version and a count, which cannot be checked here.
        var isOfFirstRelease = parts.Length == 2 && Array.TrueForAll(parts, part => long.TryParse(part, out _));
        throw isOfFirstRelease ? Overtaken() : Refusal.Invalid("page_token: it is not one that this list gave.");
    }

    public static RpcException Overtaken() =>
        Refusal.Overtaken("The list has changed among the rows of its earlier pages. Start again.");

    public PageToken After<T>(List<T> rows)
        where T : IMessage
    {
        var digest = Digest;
        var bytes = new ArrayBufferWriter<byte>();
        foreach (var row in rows)
        {
            bytes.ResetWrittenCount();
            row.WriteLengthPrefixedTo(bytes);
            digest = Extend(digest, bytes.WrittenSpan);
        }

        return new PageToken(State, RowsGiven + rows.Count, digest);
    }

    public bool HasGivenTheSameAs(PageToken other) => RowsGiven == other.RowsGiven && Digest == other.Digest;

    public override string ToString() => $"{State}-{RowsGiven}-{Digest}";

    private static ulong Extend(ulong digest, ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            digest = unchecked((digest ^ next) * Prime);
        }

        return digest;
    }
}
