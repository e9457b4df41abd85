using Capsettle.Contracts;

namespace Capsettle.Platform.Messaging;

/// <summary>Shares results out among parcels that the broker will take.</summary>
public static class Packing
{
    // The bus sends a parcel in base64, and the broker takes at most 16 MiB.
    private const int MostResults = 1000;
    private const int MostBytes = 4 << 20;

    public static IEnumerable<Result[]> InParcels(IEnumerable<Result> results) =>
        results.Chunk(MostResults).SelectMany(HalveToFit);

    private static IEnumerable<Result[]> HalveToFit(Result[] results) =>
        results.Length == 1 || results.Sum(result => (long)result.CalculateSize()) <= MostBytes
            ? [results]
            : [.. HalveToFit(results[..(results.Length / 2)]), .. HalveToFit(results[(results.Length / 2)..])];
}
