namespace Capsettle.Tests.Import;

public sealed class ScreeningTests : ImportTest
{
    private static readonly DateTime Midnight = new(2023, 7, 10, 4, 0, 0);

    [Theory]
    [InlineData(0, "in SMALL, 0 MW is not above zero")]
    [InlineData(100, "in SMALL, 100 MW is 85% above")]
    public void A_small_area_is_screened_though_the_sum_looks_sound(int slip, string cause)
    {
        var rows = Enumerable
            .Range(0, 7)
            .SelectMany(i => new[] { $"{At(i)},BIG,{9000 + i}", $"{At(i)},SMALL,{(i == 3 ? slip : 50 + i)}" });

        var run = Import("load", ["datetime_beginning_utc,load_area,mw", .. rows]);

        Assert.Equal((3, "9050 9052 9054 - 9058 9060 9062"), (run.Exit, Values("load")));
        Assert.Contains(cause, run.Output);
        Assert.Contains("(download.csv, line 9)", run.Output);
    }

    [Theory]
    [InlineData(612.345, 72, 71, "stays the same for 72 hours")]
    [InlineData(0, 30, 30, "is one of 30 hours in a row with no output")]
    [InlineData(0, 23, 0, "")]
    public void Stuck_or_dead_wind_is_listed(double mw, int hours, int listed, string cause)
    {
        var run = Output("wind", 80, i => i >= 4 && i < 4 + hours ? mw : 300 + i);

        Assert.Equal(listed > 0 ? 3 : 0, run.Exit);
        Assert.Contains($" {listed} implausible, 0 filled, {listed} left blank", run.Output);
        Assert.Contains(cause, run.Output);
    }

    [Fact]
    public void A_dead_area_is_listed_though_the_others_blow()
    {
        var rows = Enumerable
            .Range(0, 30)
            .SelectMany(i => new[] { $"{At(i)},WEST,{300 + i}", $"{At(i)},SOUTH,{(i < 2 ? 40 : 0)}" });

        var run = Import(
            "wind",
            ["datetime_beginning_utc,area,wind_generation_mw", .. rows],
            "--nameplate 1000 --area WEST --area SOUTH".Split(' ')
        );

        Assert.Contains("28 implausible", run.Output);
        Assert.Contains("in SOUTH, 0 MW is one of 28 hours", run.Output);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(-4, 3)]
    [InlineData(5, 3)]
    [InlineData(12, 3)]
    public void Solar_in_the_dark_is_listed(int shift, int exit)
    {
        var run = Output("solar", 72, i => Sun(i - shift));

        Assert.Equal((exit, exit == 3), (run.Exit, run.Output.Contains("its times seem to be shifted")));
    }

    [Fact]
    public void A_day_without_sun_is_dead() =>
        Assert.Contains("in a row with no output", Output("solar", 72, i => i / 24 == 1 ? -(i % 3) : Sun(i)).Output);

    [Fact]
    public void A_flat_profile_of_another_fuel_is_kept_with_a_warning()
    {
        var run = Import(
            "series",
            ["start_utc,mw", .. Enumerable.Range(0, 30).Select(i => $"{At(i)},5")],
            "--profile",
            "landfill",
            "--nameplate",
            "10"
        );

        Assert.Equal(0, run.Exit);
        Assert.Contains("stays the same for 30 hours", run.Error);
    }

    [Theory]
    [InlineData("-30", 0, "0")]
    [InlineData("-900", 0, "0")]
    [InlineData("-999", 3, null)]
    [InlineData("-30000", 3, null)]
    public void A_sites_export_is_zero_load_unless_it_is_wild(string kw, int exit, string? mw)
    {
        var header = string.Join(',', Enumerable.Range(1, 24).Select(n => $"HE{n}"));
        var values = string.Join(',', Enumerable.Range(1, 24).Select(n => n is 15 or 16 ? kw : "500"));

        var run = Import("meter", [$"site,date,{header}", $"A,2025-08-12,{values}"], "--unit", "kw");

        Assert.Equal(exit, run.Exit);
        Assert.Equal(
            mw is null ? [] : [$"A,2025-08-12T18:00:00Z,{mw}", $"A,2025-08-12T19:00:00Z,{mw}"],
            Written("meter_readings").Skip(1).Where(line => !line.EndsWith(",0.5", StringComparison.Ordinal))
        );
        Assert.Contains(mw is null ? "--fill would put ordinary load" : "2 hours of export set to 0", run.Output);
    }

    private static string At(int hour) => $"{Midnight.AddHours(hour):s}";

    /// <summary>A July day's output, from 06:00 to 20:00 Eastern daylight time.</summary>
    private static double Sun(int hour) => Math.Max(0, 700 - (100 * Math.Abs(((hour + 24) % 24) - 12.5)));

    private (int Exit, string Output, string Error) Output(string fuel, int hours, Func<int, double> mw) =>
        Import(
            fuel,
            [
                $"datetime_beginning_utc,area,{fuel}_generation_mw",
                .. Enumerable.Range(0, hours).Select(i => $"{At(i)},RTO,{mw(i)}"),
            ],
            "--nameplate",
            "1000"
        );
}
