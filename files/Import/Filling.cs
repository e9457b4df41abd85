namespace Capsettle.Files.Import;

public enum FillMethod
{
    Linear,
    PreviousDay,
}

/// <summary>Gives blank hours a value, by the method that the user chose.</summary>
internal static class Filling
{
    private const int Day = 24;
    private const int FewestPlaces = 3;

    /// <summary>
    /// Fills each run of at most <paramref name="longest"/> blank hours, as far as the hours beside it allow.
    /// </summary>
    public static void Fill(Hour[] hours, FillMethod method, int longest)
    {
        for (var first = 0; first < hours.Length; first++)
        {
            var end = first;
            while (end < hours.Length && hours[end].Mw is null)
            {
                end++;
            }

            for (var i = first; i < end && end - first <= longest; i++)
            {
                hours[i].Mw =
                    method == FillMethod.Linear ? Between(hours, first - 1, end, i)
                    : i >= Day ? hours[i - Day].Mw
                    : null;
                hours[i].IsFilled = hours[i].Mw is not null;
            }

            first = end;
        }
    }

    private static decimal? Between(Hour[] hours, int before, int after, int i) =>
        before >= 0 && after < hours.Length && hours[before].Mw is { } from && hours[after].Mw is { } to
            ? Math.Round(
                from + ((to - from) * (i - before) / (after - before)),
                Math.Max(FewestPlaces, (int)Math.Max(from.Scale, to.Scale)),
                MidpointRounding.AwayFromZero
            )
            : null;
}
