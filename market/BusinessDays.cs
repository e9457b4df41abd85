namespace Capsettle.Market;

/// <summary>Monday to Friday, less holidays.</summary>
public sealed class BusinessDays(Func<DateOnly, bool> isHoliday)
{
    private const int RetroactiveDays = 3;

    /// <summary>A delivery year with any holiday given has those alone. The others have NERC's.</summary>
    public static BusinessDays With(IEnumerable<DateOnly> holidays)
    {
        var given = holidays.ToHashSet();
        var years = given.Select(DeliveryYear.Of).ToHashSet();
        return new(day => years.Contains(DeliveryYear.Of(day)) ? given.Contains(day) : IsNercHoliday(day));
    }

    /// <summary>Manual 18, 8.8: the last day to file a request that starts on a day of emergency.</summary>
    public DateOnly LastDayForRetroactive(DateOnly start) => After(start, RetroactiveDays);

    public DateOnly After(DateOnly day, int count)
    {
        while (count > 0)
        {
            day = day.AddDays(1);
            var isWeekend = day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
            if (!isWeekend && !isHoliday(day))
            {
                count--;
            }
        }

        return day;
    }

    /// <summary>A holiday on a Sunday moves to Monday, and one on a Saturday does not move.</summary>
    private static bool IsNercHoliday(DateOnly day) =>
        IsFixedHoliday(day)
        || (day.DayOfWeek, day.Month, day.Day) switch
        {
            (DayOfWeek.Monday, 5, >= 25) => true, // Memorial Day
            (DayOfWeek.Monday, 9, <= 7) => true, // Labor Day
            (DayOfWeek.Thursday, 11, >= 22 and <= 28) => true, // Thanksgiving
            (DayOfWeek.Monday, _, _) => IsFixedHoliday(day.AddDays(-1)),
            _ => false,
        };

    private static bool IsFixedHoliday(DateOnly day) => (day.Month, day.Day) is (1, 1) or (7, 4) or (12, 25);
}
