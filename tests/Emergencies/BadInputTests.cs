using Capsettle.Tests.Support;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

public class BadInputTests
{
    private const int Refused = 2;

    [Theory]
    [InlineData(
        "performance",
        "resource=G2 start=2025-12-23T18:05 mw=1",
        "line 5, column start: it overlaps G2's row of performance from 2025-12-23T18:00"
    )]
    [InlineData("performance", "resource=G2 start=2025-12-23T23:00Z mw=1", "line 5, column start: line 4 also has")]
    [InlineData(
        "performance",
        "resource=G2 start=2025-12-23T19:02 mw=1",
        "line 5, column start: '2025-12-23T19:02:00' is not on a five-minute mark"
    )]
    [InlineData(
        "performance",
        "resource=G2 start=2025-11-02T01:00 mw=1",
        "line 5, column start: '2025-11-02T01:00:00' comes twice"
    )]
    [InlineData(
        "performance",
        "resource=G2 start=2025-11-02T00:00 end=2025-11-02T01:30 mw=1",
        "line 5, column end: '2025-11-02T01:30:00' comes twice"
    )]
    [InlineData(
        "performance",
        "resource=G2 start=2026-03-08T02:00 mw=1",
        "line 5, column start: '2026-03-08T02:00:00' is skipped"
    )]
    [InlineData(
        "performance",
        "resource=G2 start=2025-12-24T10:00 end=2025-12-24T10:00 mw=1",
        "line 5, column end: 2025-12-24T10:00:00-05:00 is not after"
    )]
    [InlineData(
        "performance",
        "resource=G11 start=2025-12-23T18:00 mw=1",
        "line 5, column resource: 'G11' is not in resources"
    )]
    [InlineData("performance", "resource=G2 start=2025-12-24T10:00 mw=", "line 5, column mw: a value is needed")]
    [InlineData(
        "performance",
        "resource=G2 start=2025-12-24T10:00 mw=1 excused_mw=-1",
        "line 5, column excused_mw: -1 is negative"
    )]
    [InlineData(
        "performance_days",
        "resource=G2 start=2025-12-23T18:05 mw=1",
        "line 2, column start: it overlaps G2's row of performance"
    )]
    [InlineData(
        "performance_days",
        "resource=G2 start=2025-12-24T23:30 minutes=60 mw=1",
        "line 2, column mw: its readings run past the end of the day"
    )]
    [InlineData(
        "performance_days",
        "resource=G2 start=2025-12-24T10:00 mw=one",
        "line 2, column mw: value 1: 'one' is not a decimal number"
    )]
    [InlineData(
        "emergencies",
        "area=EMAC start=2025-12-24T10:00 end=2025-12-24T11:00",
        "line 3, column area: 'EMAC' is not a known LDA or zone. Did you mean EMAAC?"
    )]
    [InlineData(
        "emergencies",
        "area=RTO start=2020-05-31T10:00 end=2020-05-31T11:00",
        "line 3, column start: it is in 2019/2020"
    )]
    [InlineData(
        "emergencies",
        "area=RTO start=2025-12-24T10:00 end=2026-12-24T11:00",
        "line 3, column end: the emergency would span 366 days"
    )]
    [InlineData(
        "lda_parameters",
        "delivery_year=$year lda=EMAC net_cone_icap=300",
        "line 3, column lda: 'EMAC' is not a known LDA"
    )]
    [InlineData(
        "dispatches",
        $"registration=R9 {Throughout}",
        "line 2, column registration: 'R9' is not in registrations"
    )]
    [InlineData(
        "nonperformance",
        "resource=G1 seller=S1 date=2025-12-23 amount=5",
        "line 2, column date: S1's Non-Performance Charges on G1 for 2025-12-23 are worked out"
    )]
    [InlineData(
        "meter_readings",
        "site=a time=2025-12-23T18:05 metered_mw=1",
        "line 2, column time: '2025-12-23T18:05:00-05:00' is not the start of an hour"
    )]
    [InlineData(
        "meter_readings",
        "site=a time=2025-11-02T01:05 minutes=5 metered_mw=1",
        "line 2, column time: '2025-11-02T01:05:00' comes twice"
    )]
    public async Task A_bad_row_is_named_by_file_line_and_column(string table, string row, string error)
    {
        var run = await OneShortOneLong().Add(table, row).Settle(Refused);

        Assert.Contains($"{table}.csv, {error}", run.Errors);
        Assert.Empty(run.Files);
    }

    [Theory]
    [InlineData("net_imports", "party=IMP mw=5")]
    [InlineData("posted_intervals", "balancing_ratio=0.9")]
    [InlineData("dispatches", "registration=D1-R")]
    public async Task Rows_that_overlap_are_named(string table, string cells)
    {
        var storm = TwoIntervals()
            .Demand("D1", "S1")
            .Add(table, $"{cells} {Throughout}", $"{cells} start={Second} end={End}");

        Assert.Contains($"{table}.csv, line 3, column start: it overlaps", (await storm.Settle(Refused)).Errors);
    }

    [Fact]
    public async Task A_reading_and_a_dispatch_for_one_interval_conflict()
    {
        var storm = TwoIntervals()
            .Demand("D1", "S1")
            .Add("dispatches", $"registration=D1-R {Throughout}")
            .Add("performance", $"resource=D1 start={Second} mw=5");

        Assert.Contains(
            "dispatches.csv, line 2, column start: D1 also has a row",
            (await storm.Settle(Refused)).Errors
        );
    }

    [Fact]
    public async Task A_five_minute_meter_reading_inside_an_hourly_one_is_named()
    {
        var storm = TwoIntervals()
            .Add("meter_readings", $"site=a time={First} metered_mw=1", $"site=a time={Second} minutes=5 metered_mw=1");

        Assert.Contains("meter_readings.csv, line 3, column time: it overlaps", (await storm.Settle(Refused)).Errors);
    }

    [Fact]
    public async Task Output_that_nobody_owns_counts_nowhere_and_is_warned_of()
    {
        var storm = OneShortOneLong()
            .Add("resources", "resource=G3 type=variable lda=PECO")
            .Add("performance", $"resource=G3 {Throughout} mw=30");

        var run = await storm.Settle();

        Assert.Contains("performance.csv, line 5, column resource: nobody owns or owes on G3", run.Errors);
        Assert.Equal(["0.8", "0.8"], run.Show("performance_intervals", "balancing_ratio"));
    }
}
