namespace Capsettle.Market;

public enum Season
{
    /// <summary>June to October, and May.</summary>
    Summer,

    /// <summary>November to April.</summary>
    Winter,
}

public static class Seasons
{
    public static Season Of(DateOnly day) => day.Month is >= 5 and <= 10 ? Season.Summer : Season.Winter;

    /// <summary>The rest of the year, on both sides, is summer.</summary>
    public static DateSpan WinterMonths(this DeliveryYear year) =>
        new(new(year.StartYear, 11, 1), new(year.StartYear + 1, 4, 30));

    /// <summary>1 June to 30 September: the days over which demand resources are averaged.</summary>
    public static DateSpan JuneToSeptember(this DeliveryYear year) => new(year.FirstDay, new(year.StartYear, 9, 30));
}
