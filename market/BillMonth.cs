using System.Globalization;

namespace Capsettle.Market;

/// <summary>A calendar month, written 2026-07.</summary>
public readonly record struct BillMonth : IComparable<BillMonth>
{
    private const int August = 8;

    private BillMonth(DateOnly firstDay) => FirstDay = firstDay;

    public DateOnly FirstDay { get; }

    public DateSpan Days => new(FirstDay, FirstDay.AddDays(DateTime.DaysInMonth(FirstDay.Year, FirstDay.Month) - 1));

    public static BillMonth Of(DateOnly day) => new(new DateOnly(day.Year, day.Month, 1));

    public static BillMonth Parse(string text) => new($"{text}-01".ToDate());

    /// <summary>Manual 18, 9.1: the month whose bill carries a day's line. A weekly line falls in the month of its day.</summary>
    public static BillMonth Carrying(LineKind kind, DateOnly day)
    {
        var nextYear = DeliveryYear.Of(day).Next;
        return kind.Billed switch
        {
            BillingCycle.Weekly or BillingCycle.Monthly => Of(day),
            BillingCycle.JuneAfterTheYear => Of(nextYear.FirstDay),
            BillingCycle.AugustAfterTheYear => Of(new DateOnly(nextYear.StartYear, August, 1)),
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind.Name, "No one month carries this kind."),
        };
    }

    /// <summary>The months that have any of these days.</summary>
    public static IEnumerable<BillMonth> In(DateSpan days)
    {
        for (var month = Of(days.Start); month.FirstDay <= days.End; month += 1)
        {
            yield return month;
        }
    }

    public int CompareTo(BillMonth other) => FirstDay.CompareTo(other.FirstDay);

    public override string ToString() => FirstDay.ToString("yyyy-MM", CultureInfo.InvariantCulture);

    public static BillMonth operator +(BillMonth month, int months) => new(month.FirstDay.AddMonths(months));

    public static bool operator <(BillMonth left, BillMonth right) => left.FirstDay < right.FirstDay;

    public static bool operator >(BillMonth left, BillMonth right) => left.FirstDay > right.FirstDay;

    public static bool operator <=(BillMonth left, BillMonth right) => left.FirstDay <= right.FirstDay;

    public static bool operator >=(BillMonth left, BillMonth right) => left.FirstDay >= right.FirstDay;
}
