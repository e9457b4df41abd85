namespace Capsettle.Elcc.Engine;

/// <summary>A class's forced outage rate by temperature: straight lines between the points, and level beyond them.</summary>
public sealed class TemperatureCurve(IEnumerable<(double Celsius, double Rate)> points)
{
    private readonly (double Celsius, double Rate)[] points = [.. points.OrderBy(point => point.Celsius)];

    public double RateAt(double celsius)
    {
        var next = Array.FindIndex(points, point => point.Celsius > celsius);
        if (next <= 0)
        {
            return points[next == 0 ? 0 : ^1].Rate;
        }

        var colder = points[next - 1];
        var warmer = points[next];
        return double.Lerp(colder.Rate, warmer.Rate, (celsius - colder.Celsius) / (warmer.Celsius - colder.Celsius));
    }
}
