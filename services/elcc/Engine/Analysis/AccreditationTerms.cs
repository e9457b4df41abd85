namespace Capsettle.Elcc.Engine;

/// <summary>The arithmetic of an Accredited UCAP: the sum of the parts, up to a combination's Maximum Facility Output.</summary>
public sealed record AccreditationTerms(IReadOnlyList<RatedPart> Parts, double? MostMw = null)
{
    public double UcapMw() =>
        Math.Clamp(
            Parts.Sum(part => part.NameplateMw * part.Applied() * part.Adjustment),
            0,
            MostMw ?? double.PositiveInfinity
        );
}

/// <param name="Class">Whose rating it takes. An Unlimited component takes none, and counts in full.</param>
public sealed record RatedPart(
    string? Class,
    double NameplateMw,
    double Adjustment,
    double Rating,
    double? Floor = null
)
{
    /// <summary>J(3)(c): the greater of the floor and the rating.</summary>
    public double Applied() => Math.Max(Rating, Floor ?? Rating);
}
