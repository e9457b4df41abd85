using Capsettle.Elcc.Engine;

namespace Capsettle.Tests.Elcc;

/// <summary>Exact indices of a system without storage, from its capacity outage probability table. Units must be whole MW.</summary>
internal sealed class Convolution
{
    private readonly Study study;
    private readonly double[] chanceOfSupply = [1];

    public Convolution(Study study)
    {
        this.study = study;
        foreach (var unit in study.Units)
        {
            var next = new double[chanceOfSupply.Length + (int)unit.Mw];
            foreach (var (mw, chance) in chanceOfSupply.Index())
            {
                next[mw] += chance * unit.ForcedOutageRate;
                next[mw + (int)(unit.Mw - unit.DeratedMw)] += chance * unit.DeratedRate;
                next[mw + (int)unit.Mw] += chance * (1 - unit.ForcedOutageRate - unit.DeratedRate);
            }

            chanceOfSupply = next;
        }
    }

    public double Lolh => PerYear(year => Enumerable.Range(0, year.LoadMw.Length), (_, _) => 1);

    public double EueMwh => PerYear(year => Enumerable.Range(0, year.LoadMw.Length), (load, supply) => load - supply);

    /// <summary>The weather years must begin at midnight, in a zone without clock changes.</summary>
    public double LolePeakDays =>
        PerYear(
            year =>
                Enumerable.Range(0, year.LoadMw.Length).Chunk(24).Select(day => day.MaxBy(hour => year.LoadMw[hour])),
            (_, _) => 1
        );

    private double PerYear(Func<WeatherYear, IEnumerable<int>> hours, Func<double, int, double> loss) =>
        study.WeatherYears.Average(year =>
            hours(year)
                .Sum(hour =>
                {
                    var load =
                        study.Settings.LoadScale * year.LoadMw[hour]
                        - study.Variable.Sum(v => v.NameplateMw * year.Profiles[v.Profile][hour]);
                    var sum = 0.0;
                    for (var supply = 0; supply < chanceOfSupply.Length && supply < load - 1e-7; supply++)
                    {
                        sum += chanceOfSupply[supply] * loss(load, supply);
                    }

                    return sum;
                })
        );
}
