using Google.Protobuf.Collections;

namespace Capsettle.Gateway.Access;

/// <summary>Filters whose test may have to ask a service.</summary>
internal static class Sieve
{
    public static ValueTask<List<T>> KeepAsync<T>(this IEnumerable<T> rows, Func<T, ValueTask<bool>> shows) =>
        rows.ToAsyncEnumerable().Where((T row, CancellationToken _) => shows(row)).ToListAsync();

    public static void Replace<T>(this RepeatedField<T> rows, IEnumerable<T> others)
    {
        var kept = others.ToList();
        rows.Clear();
        rows.AddRange(kept);
    }
}
