using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>A capability test. Its rating is the output reached plus any approved outage.</summary>
public sealed record RatingTest(Source Fact, string Resource, DateOnly Day, decimal RatingMw, Season? NamedSeason)
{
    public DeliveryYear Year => DeliveryYear.Of(Day);

    /// <summary>
    /// The test window that holds the day: 1 June to 31 August, or 1 December to the end of February.
    /// </summary>
    public Season? Window =>
        Day.Month switch
        {
            6 or 7 or 8 => Market.Season.Summer,
            12 or 1 or 2 => Market.Season.Winter,
            _ => null,
        };

    public Season? Season => NamedSeason ?? Window;

    public bool IsOutOfPeriod => Season != Window;

    public static RatingTest From(Source fact, RatingTestFact row) =>
        new(
            fact,
            row.Resource,
            row.Date.ToDate(),
            row.TestedMw.ToDecimal() + row.OutageMw.ToDecimal(),
            row.Season.Length == 0 ? null : row.Season.To<Season>()
        );
}

public sealed record Waiver(Source Fact, string Resource, DeliveryYear Year, Season Season)
{
    public static Waiver From(Source fact, TestWaiverFact row) =>
        new(fact, row.Resource, DeliveryYear.Parse(row.DeliveryYear), row.Season.To<Season>());
}

public sealed record OperationalFailure(Source Fact, string Resource, DateSpan Days)
{
    public static OperationalFailure From(Source fact, OperationalFailureFact row) =>
        new(fact, row.Resource, new(row.Start.ToDate(), row.End.ToDate()));
}

public sealed record NetRating(Source Fact, string Resource, DeliveryYear Year, decimal? SummerMw, decimal? WinterMw)
{
    public static NetRating From(Source fact, NetRatingFact row) =>
        new(
            fact,
            row.Resource,
            DeliveryYear.Parse(row.DeliveryYear),
            row.SummerMw.ToOptionalDecimal(),
            row.WinterMw.ToOptionalDecimal()
        );
}

public sealed record PostedOutput(Source Fact, string Resource, DeliveryYear Year, Season Season, decimal Mw)
{
    public static PostedOutput From(Source fact, VariableOutputFact row) =>
        new(fact, row.Resource, DeliveryYear.Parse(row.DeliveryYear), row.Season.To<Season>(), row.Mw.ToDecimal());
}

/// <summary>
/// A variable part's output in one hour, which is named by its beginning on the Eastern clock, 0 to 23.
/// </summary>
public sealed record HourlyOutput(Source Fact, string Resource, DateOnly Day, int Hour, decimal Mw)
{
    public static HourlyOutput From(Source fact, HourlyOutputFact row)
    {
        var time = EasternTime.Parse(row.Time);
        return new(fact, row.Resource, time.Day, time.Clock.Hour, row.Mw.ToDecimal());
    }
}

public sealed record Registration(
    Source Fact,
    string Id,
    string Resource,
    DeliveryYear Year,
    decimal NominatedMw,
    bool Waived,
    string Affiliates
)
{
    public decimal WinterNominatedMw { get; init; } = NominatedMw;

    /// <summary>The days on which it is in effect.</summary>
    public DateSpan Days { get; init; } = Year.Days;

    /// <summary>The seller whose ICAP it gives. Blank where it gives none.</summary>
    public string Seller { get; init; } = "";

    public static Registration From(Source fact, RegistrationFact row)
    {
        var year = DeliveryYear.Parse(row.DeliveryYear);
        var summerMw = row.NominatedMw.ToDecimal();
        return new(fact, row.Registration, row.Resource, year, summerMw, row.Waived, row.Affiliates)
        {
            WinterNominatedMw = row.WinterNominatedMw.ToOptionalDecimal() ?? summerMw,
            Days = new(row.Start.ToOptionalDate() ?? year.Days.Start, row.End.ToOptionalDate() ?? year.Days.End),
            Seller = row.Seller,
        };
    }

    /// <summary>What it nominates for a day's season. Zero on a day when it is not in effect.</summary>
    public decimal NominatedMwOn(DateOnly day)
    {
        if (!Days.Contains(day))
        {
            return 0;
        }

        return Seasons.Of(day) == Season.Summer ? NominatedMw : WinterNominatedMw;
    }
}

public sealed record LoadTest(
    Source Fact,
    string Registration,
    DateOnly Day,
    decimal? ReductionMw,
    string StartTime,
    DateOnly? Requested,
    EasternTime? Elected
)
{
    public DeliveryYear Year => DeliveryYear.Of(Day);

    /// <summary>When the test began. A test without a time begins with its day.</summary>
    public DateTimeOffset Start => EasternTime.On(Day, StartTime.Length > 0 ? StartTime : "00:00").Instant;

    public static LoadTest From(Source fact, LoadTestFact row) =>
        new(
            fact,
            row.Registration,
            row.Date.ToDate(),
            row.ReductionMw.ToOptionalDecimal(),
            row.StartTime,
            row.Requested.ToOptionalDate(),
            row.Elected.Length == 0 ? null : EasternTime.Parse(row.Elected)
        );
}

public enum Method
{
    FirmServiceLevel,
    GuaranteedLoadDrop,
}

public sealed record Site(
    Source Fact,
    string Id,
    DeliveryYear Year,
    string Registration,
    Method? Method,
    decimal? PeakLoadMw,
    decimal? WinterPeakLoadMw,
    decimal? WeatherFactor,
    decimal? LossFactor
)
{
    public static Site From(Source fact, SiteFact row) =>
        new(
            fact,
            row.Site,
            DeliveryYear.Parse(row.DeliveryYear),
            row.Registration.Length > 0 ? row.Registration : row.Site,
            row.Method.Length == 0 ? null : row.Method.To<Method>(),
            row.PeakLoadMw.ToOptionalDecimal(),
            row.WinterPeakLoadMw.ToOptionalDecimal(),
            row.WeatherFactor.ToOptionalDecimal(),
            row.LossFactor.ToOptionalDecimal()
        );
}

/// <summary>A site's load over an hour or over five minutes. Manual 18, 8.6 takes a load below zero as zero.</summary>
public sealed record MeterReading(Source Fact, string Site, EasternTime Time, decimal? MeteredMw, decimal? ComparisonMw)
{
    public bool IsHourly { get; init; } = true;

    public TimeMark Start => TimeMark.At(Time.Instant)!.Value;

    public static MeterReading From(Source fact, MeterReadingFact row) =>
        new(
            fact,
            row.Site,
            EasternTime.Parse(row.Time),
            row.MeteredMw.ToOptionalDecimal() is { } metered ? Math.Max(0, metered) : null,
            row.ComparisonMw.ToOptionalDecimal()
        )
        {
            IsHourly = row.Minutes != "5",
        };
}
