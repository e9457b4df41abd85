using System.Globalization;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>Manual 18, 9.1: a week or a month, and the days of each charge that its bill carries.</summary>
public sealed record BillingPeriod(string Name, DateSpan Days, IReadOnlyDictionary<Charge, DateSpan> Billed)
{
    private static readonly Charge[] Weekly =
    [
        Charge.AccreditationDeficiency,
        Charge.Deficiency,
        Charge.TransmissionDelay,
    ];

    /// <summary>Auction credits are settled weekly, so the week's statement reports those forfeited.</summary>
    public bool ReportsForfeits => Billed.ContainsKey(Charge.Deficiency);

    /// <summary>From the first day that it bills to the last.</summary>
    public DateSpan Reach => new(Billed.Values.Min(days => days.Start), Days.End);

    /// <summary>An ISO week, Monday to Sunday, written 2026-W27; or a month, written 2026-07. Null for anything else.</summary>
    public static BillingPeriod? Parse(string name)
    {
        if (
            name.Length < 7
            || name[4] != '-'
            || Number(name[..4]) is not (>= DeliveryYear.Earliest and <= DeliveryYear.Latest + 1 and var year)
        )
        {
            return null;
        }

        return name[5..] switch
        {
            ['W', _, _] when Number(name[6..]) is >= 1 and var week && week <= ISOWeek.GetWeeksInYear(year) => Week(
                name,
                ISOWeek.ToDateOnly(year, week, DayOfWeek.Monday)
            ),
            [_, _] when Number(name[5..]) is >= 1 and <= 12 and var month => Month(name, new DateOnly(year, month, 1)),
            _ => null,
        };

        static int? Number(string digits) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    public bool Bills(Charge charge, DateOnly day) => Billed.TryGetValue(charge, out var days) && days.Contains(day);

    /// <summary>A test that is not yet due must not hold up the weekly bill, so a gap counts only against the charges that it can change.</summary>
    public bool IsHeldUpBy(Gap gap) =>
        Meets(
            gap.Start,
            gap.End,
            gap.Missing switch
            {
                "rating_test" or "rating_test_offset" or "variable_output" => [Charge.RatingTest],
                "operational_test_offset" => [Charge.OperationalTest],
                "load_test" or "meter_data" or "retest" or "registration" or "summer_average" => [Charge.LoadTest],
                "bra_factor" or "net_cone" or "deficiency_offset" => Weekly,
                _ => Billed.Keys,
            }
        );

    public bool IsHeldUpBy(Problem problem) =>
        !problem.Warning
        && Meets(
            problem.Start,
            problem.End,
            problem.Table switch
            {
                "rating_tests" or "test_waivers" or "net_ratings" or "variable_output" or "hourly_output" =>
                [
                    Charge.RatingTest,
                ],
                "operational_failures" => [Charge.OperationalTest, Charge.RatingTest],
                "load_tests" or "registrations" or "sites" or "departed_sites" => [Charge.LoadTest],
                _ => Billed.Keys,
            }
        );

    private static BillingPeriod Week(string name, DateOnly monday)
    {
        var days = new DateSpan(monday, monday.AddDays(6));
        return new BillingPeriod(name, days, Weekly.ToDictionary(charge => charge, _ => days));
    }

    /// <summary>The rating test is in the June bill after its delivery year, and the load test in the August bill. Our reading: the operational test is monthly.</summary>
    private static BillingPeriod Month(string name, DateOnly first)
    {
        var days = new DateSpan(first, first.AddMonths(1).AddDays(-1));
        var billed = new Dictionary<Charge, DateSpan> { [Charge.OperationalTest] = days };
        if (first.Month is 6 or 8)
        {
            billed[first.Month == 6 ? Charge.RatingTest : Charge.LoadTest] = new DeliveryYear(first.Year - 1).Days;
        }

        return new BillingPeriod(name, days, billed);
    }

    /// <summary>A blank date is no bound.</summary>
    private bool Meets(string start, string end, IEnumerable<Charge> charges) =>
        charges.Any(charge =>
            Billed.TryGetValue(charge, out var days)
            && days.Overlaps(
                new(start.ToOptionalDate() ?? DateOnly.MinValue, end.ToOptionalDate() ?? DateOnly.MaxValue)
            )
        );
}
