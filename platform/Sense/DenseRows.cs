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
    private readonly List<List<int>> subjects;

    public DenseRows(CheckedTable table, Series series)
    {
        this.table = table;
        this.series = series;
        subjects = [.. series.Subjects];
        Groups = subjects.ConvertAll(rows => new RowGroup(
            RowAt(series.FirstOf(rows)),
            rows.Count,
            RowAt(series.LastOf(rows))
        ));
    }

    /// <summary>One for each subject.</summary>
    public List<RowGroup> Groups { get; }

    /// <summary>All the rows of each subject that may have a slip.</summary>
    public IEnumerable<List<StoredRow>> Suspects(Func<StoredRow, bool> isSlip)
    {
        var numbers = Array.ConvertAll(table.Numbers, number => series.Column(number.Column.Name));
        foreach (var (rows, group) in subjects.Zip(Groups))
        {
            var extremes = numbers.SelectMany(column => ExtremesOf(rows, column)).Distinct().Select(RowAt);
            if (extremes.Append(group.First).Any(isSlip))
            {
                yield return rows.ConvertAll(RowAt);
            }
        }
    }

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
