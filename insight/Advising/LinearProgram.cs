namespace Capsettle.Insight.Advising;

/// <summary>
/// Maximises a sum of variables that are at least zero, under limits that doing nothing meets: the simplex method, on sparse rows.
/// It only steers the search. Every dollar that is reported comes from the settlement.
/// </summary>
internal sealed class LinearProgram
{
    private const double Zero = 1e-9;
    private const int MostPivots = 200_000,
        MostStalls = 200;

    private readonly List<Dictionary<int, double>> rows = [];
    private readonly List<HashSet<int>> rowsOfColumn = [];
    private readonly List<double> limits = [],
        gains = [];
    private readonly List<int> basis = [];

    public int AddVariable(double gain)
    {
        gains.Add(gain);
        rowsOfColumn.Add([]);
        return gains.Count - 1;
    }

    /// <summary>A row whose terms sum to at most <paramref name="limit"/>.</summary>
    public int AddLimit(double limit)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(limit);
        rows.Add([]);
        limits.Add(limit);
        basis.Add(AddVariable(0));
        AddTerm(rows.Count - 1, basis[^1], 1);
        return rows.Count - 1;
    }

    public void AddTerm(int row, int variable, double weight)
    {
        var sum = rows[row].GetValueOrDefault(variable) + weight;
        if (Math.Abs(sum) < Zero / 100)
        {
            rows[row].Remove(variable);
            rowsOfColumn[variable].Remove(row);
        }
        else
        {
            rows[row][variable] = sum;
            rowsOfColumn[variable].Add(row);
        }
    }

    /// <summary>The values meet every limit even where the search was cut short.</summary>
    public (double[] Values, bool IsOptimal) Solve(CancellationToken cancel)
    {
        var pivots = 0;
        var stalls = 0;

        // Bland's rule, the first column that gains, cannot cycle, but is slow. So it is used only while nothing is gained.
        for (; pivots < MostPivots && Entering(first: stalls > MostStalls) is >= 0 and var column; pivots++)
        {
            cancel.ThrowIfCancellationRequested();
            var row = rowsOfColumn[column]
                .Where(row => rows[row][column] > Zero)
                .OrderBy(row => (limits[row] / rows[row][column], basis[row]))
                .First();
            stalls = limits[row] > Zero ? 0 : stalls + 1;
            Pivot(row, column);
        }

        var values = new double[gains.Count];
        foreach (var (row, variable) in basis.Index())
        {
            values[variable] = limits[row];
        }

        return (values, pivots < MostPivots);
    }

    private int Entering(bool first)
    {
        var best = -1;
        var gain = 100 * Zero;
        for (var column = 0; column < gains.Count && !(first && best >= 0); column++)
        {
            if (gains[column] > gain)
            {
                best = column;
                gain = gains[column];
            }
        }

        return best;
    }

    private void Pivot(int row, int column)
    {
        var divisor = rows[row][column];
        var gain = gains[column];
        var terms = rows[row].Select(term => (Column: term.Key, Weight: term.Value / divisor)).ToArray();
        (limits[row], basis[row]) = (limits[row] / divisor, column);
        foreach (var (other, weight) in terms)
        {
            rows[row][other] = weight;
            gains[other] -= gain * weight;
        }

        foreach (var changed in rowsOfColumn[column].Where(other => other != row).ToList())
        {
            var times = rows[changed][column];
            limits[changed] = limits[changed] - (times * limits[row]) is > Zero / 100 and var left ? left : 0;
            foreach (var (other, weight) in terms)
            {
                AddTerm(changed, other, -times * weight);
            }
        }
    }
}
