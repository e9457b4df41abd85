namespace Capsettle.Market;

/// <summary>Manual 18, 9.1.10: when a month's Non-Performance Charges and bonus credits are billed.</summary>
public static class Instalments
{
    public const string Citation = "Manual 18, 9.1.10";

    // Our reading: the manual allows any month up to the third. PJM took the third after December 2022.
    private const int MonthsToFirstBill = 3;

    /// <summary>The bills that carry a month: from the third after it through May, or that one alone if it is later.</summary>
    public static List<BillMonth> BillsFor(BillMonth month)
    {
        var first = month + MonthsToFirstBill;
        var lastDay = DeliveryYear.Of(month.FirstDay).LastDay;
        return first.FirstDay > lastDay ? [first] : [.. BillMonth.In(new DateSpan(first.FirstDay, lastDay))];
    }

    /// <summary>The days of the months of which a bill carries an instalment.</summary>
    public static DateSpan DaysCarriedBy(BillMonth bill)
    {
        var latest = (bill + -MonthsToFirstBill).Days;
        var year = DeliveryYear.Of(latest.Start);
        return year.Days.Contains(bill.FirstDay) ? new DateSpan(year.FirstDay, latest.End) : latest;
    }

    /// <summary>One of some equal parts of an amount, counted from 0. Spare cents go to the earlier parts.</summary>
    public static Money Part(Money amount, int place, int parts)
    {
        var (each, spare) = Math.DivRem(Math.Abs(amount.Cents), parts);
        return new Money(Math.Sign(amount.Cents) * (place < spare ? each + 1 : each));
    }
}
