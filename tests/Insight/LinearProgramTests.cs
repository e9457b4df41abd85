using Capsettle.Insight.Advising;

namespace Capsettle.Tests.Insight;

public class LinearProgramTests
{
    [Fact]
    public void The_best_corner_is_found() =>
        Assert.Equal(
            [2, 6],
            Solve(
                [3, 5],
                [
                    [1, 0],
                    [0, 2],
                    [3, 2],
                ],
                [4, 12, 18]
            )
        );

    /// <summary>Beale's example, on which choosing the greatest gain goes round for ever.</summary>
    [Fact]
    public void A_degenerate_program_does_not_cycle() =>
        Assert.Equal(
            [1, 0, 1, 0],
            Solve(
                [0.75, -20, 0.5, -6],
                [
                    [0.25, -8, -1, 9],
                    [0.5, -12, -0.5, 3],
                    [0, 0, 1, 0],
                ],
                [0, 0, 1]
            )
        );

    /// <summary>Three sources and three needs in whole MW have a best answer in whole MW, so trying all of those finds it.</summary>
    [Fact]
    public void Seeded_transport_problems_equal_an_exhaustive_search()
    {
        var random = new Random(1);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(row =>
                    Enumerable.Range(0, 9).Select(i => (row < 3 ? i / 3 : 3 + (i % 3)) == row ? 1.0 : 0).ToArray()
                ),
        ];
        for (var round = 0; round < 100; round++)
        {
            double[] gains = [.. rows[0].Select(_ => (double)random.Next(-3, 10))],
                limits = [.. rows.Select(_ => (double)random.Next(4))];

            var values = Solve(gains, rows, limits);

            Assert.All(rows.Zip(limits), row => Assert.InRange(Dot(row.First, values), 0, row.Second + 1e-9));
            Assert.Equal(Best(0, limits), Dot(gains, values), 1e-9);

            double Best(int i, double[] left) =>
                i == gains.Length
                    ? 0
                    : Enumerable
                        .Range(0, 1 + (int)Math.Min(left[i / 3], left[3 + (i % 3)]))
                        .Max(mw =>
                            (mw * gains[i]) + Best(i + 1, [.. left.Select((limit, row) => limit - (mw * rows[row][i]))])
                        );
        }
    }

    private static double Dot(double[] weights, double[] values) =>
        weights.Zip(values, (weight, value) => weight * value).Sum();

    private static double[] Solve(double[] gains, double[][] rows, double[] limits)
    {
        var program = new LinearProgram();
        var variables = Array.ConvertAll(gains, program.AddVariable);
        foreach (var (weights, limit) in rows.Zip(limits))
        {
            var row = program.AddLimit(limit);
            variables.Zip(weights).ToList().ForEach(term => program.AddTerm(row, term.First, term.Second));
        }

        var (values, isOptimal) = program.Solve(TestContext.Current.CancellationToken);
        Assert.True(isOptimal);
        return Array.ConvertAll(variables, variable => Math.Round(values[variable], 9));
    }
}
