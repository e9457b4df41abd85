using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>The money that a wrong or stray fact about a position puts in doubt, for a problem to declare.</summary>
public static class InDoubt
{
    /// <summary>
    /// Every line of these sellers, and of whoever else holds the resource. A position decides verdicts, and so can
    /// change what its sellers owe on their other resources too.
    /// </summary>
    public static List<Withheld> Position(string resource, DateSpan? days, params IEnumerable<string> sellers)
    {
        var withheld = sellers.SelectMany(seller => Lines(seller, "", days)).ToList();
        if (resource.Length > 0)
        {
            withheld.AddRange(Lines("", resource, days));
        }

        return withheld;
    }

    /// <summary>The charges of every holder of a resource that rest on a test of the whole of it.</summary>
    public static IEnumerable<Withheld> SharedTests(string resource, DateSpan? days)
    {
        var averaged = Lines("", resource, days).Where(withheld => withheld.Charge.Length > 0);
        return averaged.Append(Withheld.FromSeller("", resource, days, Charge.RatingTest.Kind()));
    }

    /// <summary>
    /// A Non-Performance Charge is spread over a whole run of days, so a doubt about some days of its resource reaches
    /// the whole year.
    /// </summary>
    public static IEnumerable<Withheld> Offsets(Withheld doubt, IEnumerable<NonperformanceFact> nonperformance) =>
        from charge in nonperformance
        let year = Withheld.FromSeller(charge.Seller, charge.Resource, DeliveryYear.Of(charge.Date.ToDate()).Days)
        where doubt.Intersect(year) is not null && doubt.Kinds.Any(kind => kind.Subject == LineSubject.Resource)
        select new Withheld(year) { Charge = doubt.Charge };

    /// <summary>
    /// Every party's Non-Performance Charges and bonus credits on some days. The Balancing Ratio and the pool of
    /// credits tie them all together.
    /// </summary>
    public static IEnumerable<Withheld> Performance(DateSpan days) =>
        LineKinds.InInstalments.Select(kind => Withheld.FromSeller("", "", days, kind));

    /// <summary>The load test, and the rating test through 2024/2025, rest on averages: one day reaches the whole year.</summary>
    private static IEnumerable<Withheld> Lines(string seller, string resource, DateSpan? days)
    {
        yield return Withheld.FromSeller(seller, resource, days);
        foreach (var year in days?.Years() ?? [])
        {
            if (days!.Value.Overlaps(year.JuneToSeptember()))
            {
                yield return Withheld.FromSeller(seller, resource, year.Days, Charge.LoadTest.Kind());
            }

            if (!year.IsNewEra)
            {
                yield return Withheld.FromSeller(seller, resource, year.Days, Charge.RatingTest.Kind());
            }
        }
    }
}
