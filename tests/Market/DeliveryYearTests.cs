using Capsettle.Market;

namespace Capsettle.Tests.Market;

public class DeliveryYearTests
{
    [Theory]
    [InlineData("2025-05-31", "2024/2025")]
    [InlineData("2025-06-01", "2025/2026")]
    [InlineData("2024-02-29", "2023/2024")]
    public void A_delivery_year_runs_from_1_June_to_31_May(string day, string year) =>
        Assert.Equal(year, DeliveryYear.Of(DateOnly.Parse(day)).ToString());

    [Theory]
    [InlineData("2023/2024", 366)]
    [InlineData("2024/2025", 365)]
    public void A_leap_day_is_a_delivery_day(string year, int days) =>
        Assert.Equal(days, DeliveryYear.Parse(year).Days.Length);

    [Theory]
    [InlineData("2025/2027")]
    [InlineData("2025")]
    [InlineData("0025/0026")]
    public void Only_consecutive_plausible_years_are_a_delivery_year(string text) =>
        Assert.False(DeliveryYear.TryParse(text, out _));
}
