namespace Capsettle.Insight.Advising;

/// <summary>
/// What a seller saves as MW are taken off a resource; or, as a negative saving, pays as MW are put on it.
/// It is the lowest line over the known points that only bends down, which is what a linear program can hold.
/// </summary>
internal sealed class Curve
{
    /// <summary>Dollars. MW and rates are known to six places, so points on one line can be this far from it.</summary>
    private const double Blur = 0.002;

    /// <param name="points">MW, and the dollars saved by that many.</param>
    /// <param name="bendsBetweenPoints">Whether the true curve may rise above the straight lines that join them.</param>
    public Curve(IEnumerable<(decimal Mw, decimal Saved)> points, bool bendsBetweenPoints)
    {
        List<(double Mw, double Saved)> hull = [(0, 0)];
        foreach (
            var next in points
                .Select(point =>
                    (Mw: (double)decimal.Round(point.Mw, 6, MidpointRounding.ToZero), Saved: (double)point.Saved)
                )
                .Where(point => point.Mw > 0)
                .DistinctBy(point => point.Mw)
                .OrderBy(point => point.Mw)
        )
        {
            while (
                hull is [.., var first, var middle]
                && middle.Saved
                    <= first.Saved
                        + ((next.Saved - first.Saved) * (middle.Mw - first.Mw) / (next.Mw - first.Mw))
                        + (middle.Saved == 0 ? 0 : Blur)
            )
            {
                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(next);
        }

        Pieces =
        [
            .. hull.Zip(hull.Skip(1), (from, to) => (to.Mw - from.Mw, (to.Saved - from.Saved) / (to.Mw - from.Mw))),
        ];
        IsRough = bendsBetweenPoints;
    }

    /// <summary>In order of use: so many MW, each saving so much.</summary>
    public IReadOnlyList<(double Mw, double Slope)> Pieces { get; }

    public bool IsRough { get; }

    /// <summary>The MW that can be put on at no cost.</summary>
    public double FreeMw => Pieces.TakeWhile(piece => piece.Slope == 0).Sum(piece => piece.Mw);

    /// <summary>The MW that are worth taking off.</summary>
    public double UsefulMw => Pieces.TakeWhile(piece => piece.Slope > 0).Sum(piece => piece.Mw);

    /// <summary>Whether points lie off the straight line from the first to the last.</summary>
    public static bool Bends(IReadOnlyList<(decimal Mw, decimal Saved)> points) =>
        points is [var first, .., var last]
        && last.Mw > first.Mw
        && points.Any(point =>
            (double)(
                point.Saved - first.Saved - ((last.Saved - first.Saved) * (point.Mw - first.Mw) / (last.Mw - first.Mw))
            ) > Blur
        );
}
