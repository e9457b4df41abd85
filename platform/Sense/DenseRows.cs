using Capsettle.Platform.Books;

namespace Capsettle.Platform.Sense;

/// <summary>
/// Lets the checks of sense run on a dense table without making an object of every row. The rows of one subject and
/// year are measured against one size, so if its smallest and largest numbers pass, all of them do.
/// </summary>
internal sealed class DenseRows
{
    private readonly CheckedTable table;
    private readonly Series series;
    private readonly List<List<int>> suspects = [];

    /// <summary>A subject's rows lie far apart in memory, so all is asked of them in one visit.</summary>
    public DenseRows(CheckedTable table, Series series, Func<StoredRow, bool> isSlip)
    {
        this.table = table;
        this.series = series;
        var numbers = Array.ConvertAll(table.Numbers, number => series.Column(number.Column.Name));
        foreach (var rows in series.Subjects)
        {
            var first = RowAt(series.FirstOf(rows));
            Groups.Add(new RowGroup(first, rows.Count, RowAt(series.LastOf(rows))));
            var extremes = numbers.SelectMany(column => ExtremesOf(rows, column)).Distinct().Select(RowAt);
            if (extremes.Append(first).Any(isSlip))
            {
                suspects.Add(rows);
            }
        }
    }

    /// <summary>One for each subject.</summary>
    public List<RowGroup> Groups { get; } = [];

    /// <summary>All the rows of each subject that may have a slip.</summary>
    public IEnumerable<List<StoredRow>> Suspects => suspects.Select(rows => rows.ConvertAll(RowAt));

    /// <summary>The rows with the smallest and the largest number in a column, other than zero.</summary>
    private int[] ExtremesOf(List<int> rows, int column)
    {
        (int Row, decimal Value)? least = null;
        (int Row, decimal Value)? most = null;
        foreach (var row in rows)
        {
            if (series.Number(row, column) is not { } value || value == 0)
            {
                continue;
            }

            if (least is null || value < least.Value.Value)
            {
                least = (row, value);
            }

            if (most is null || value > most.Value.Value)
            {
                most = (row, value);
            }
        }

        return least is null ? [] : [least.Value.Row, most!.Value.Row];
    }

    private StoredRow RowAt(int row) => new(table, series.KeyOf(row), series.FactAt(row)) { SeriesRow = row };
}
