using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>Manual 18, 8.2.2: a demand resource's ICAP is the Daily Nominated Value of its registrations.</summary>
public static class Nominations
{
    public const string Citation = "Manual 18, 4.3.4 and 8.2.2";

    /// <summary>
    /// Manual 18, 4.3.4: the sum of the summer nominations that are in effect. In winter months it is the lesser of
    /// that and the sum of the winter ones.
    /// </summary>
    public static decimal DailyValueMw(IEnumerable<Registration> registrations, DateOnly day)
    {
        var inEffect = registrations.Where(row => row.Days.Contains(day)).ToList();
        return Math.Min(inEffect.Sum(row => row.NominatedMw), inEffect.Sum(row => row.NominatedMwOn(day)));
    }

    /// <summary>The spans at whose ends the value can change.</summary>
    public static IEnumerable<DateSpan> Changes(IEnumerable<Registration> registrations) =>
        registrations
            .SelectMany(row =>
                row.WinterNominatedMw == row.NominatedMw ? [row.Days] : new[] { row.Days, row.Year.WinterMonths() }
            )
            .Distinct();

    /// <summary>What commitments is told of one resource and year. Null where no registration names a seller.</summary>
    public static Nomination? Of(string resource, DeliveryYear year, IEnumerable<Registration> registrations)
    {
        var bySeller = registrations.Where(row => row.Seller.Length > 0).GroupBy(row => row.Seller);
        var spans = (
            from own in bySeller.OrderBy(own => own.Key, StringComparer.Ordinal)
            from days in year.Days.Cut(Changes(own))
            select new NominatedSpan
            {
                Seller = own.Key,
                Days = days,
                IcapMw = DailyValueMw(own, days.Start),
            }
        ).ToList();
        return spans.Count == 0
            ? null
            : new Nomination
            {
                Resource = resource,
                Year = year.StartYear,
                Spans = { spans },
            };
    }

    /// <summary>
    /// Manual 18, 8.7 tests all registrations at once. Our reading: one that is not in effect on the day of its
    /// resource's first test takes no part, and the others share the commitment.
    /// </summary>
    public static List<TestedRegistration> InEffectAtTest(List<TestedRegistration> registrations) =>
        FirstTestDay(registrations) is { } day
            ? registrations.FindAll(one => one.Registration.Days.Contains(day))
            : registrations;

    /// <summary>A test outside its registration's dates is a problem, and sets no day.</summary>
    public static DateOnly? FirstTestDay(IEnumerable<TestedRegistration> registrations) =>
        registrations
            .SelectMany(one => one.Tests.Select(test => test.Test.Day).Where(one.Registration.Days.Contains))
            .Min(day => (DateOnly?)day);
}
