using Google.Protobuf.Collections;

namespace Capsettle.Contracts;

public sealed partial class FactSeries
{
    public const int MostRows = 10_000;

    private const int HighestLine = 999_999_999;

    // A fact's origin may have 1,000 characters, and the line takes up to nine of them.
    private const int LongestOrigin = 991;

    public int RowCount => Lines.Count;

    /// <summary>Why it cannot be read as rows at all, or null. The other methods need a series without such a fault.</summary>
    public string? FaultOfShape()
    {
        if (FactTable.Named(Table) is not { Rule.Dense: true } table)
        {
            var dense = FactTable.All.Where(one => one.Rule.Dense).Select(one => one.Name);
            return $"its table must be one of {string.Join(", ", dense)}";
        }

        if (RowCount > MostRows)
        {
            return $"it has {RowCount} rows, and one call takes at most {MostRows}";
        }

        if (Origin.Length > LongestOrigin)
        {
            return $"its origin is longer than {LongestOrigin} characters";
        }

        if (!AreWithin(Lines, 1, HighestLine))
        {
            return $"each of its lines must be from 1 to {HighestLine}";
        }

        var unnamed = table.Columns.ToDictionary(column => column.Name);
        foreach (var column in Columns)
        {
            if (!unnamed.Remove(column.Name, out var declared))
            {
                return $"its columns must be among {string.Join(", ", table.Columns.Select(one => one.Name))}, each once";
            }

            if (FaultOf(column, declared) is { } fault)
            {
                return $"its column {column.Name} {fault}";
            }
        }

        return null;
    }

    public Fact FactAt(int row)
    {
        var table = FactTable.Named(Table)!;
        var values = table.NewRow();
        foreach (var column in Columns)
        {
            table.Columns.First(one => one.Name == column.Name).Set(values, column.Texts[column.Places[row]]);
        }

        var fact = table.Wrap(values);
        fact.Origin = $"{Origin}{Lines[row]}";
        return fact;
    }

    private static bool AreWithin(RepeatedField<int> numbers, int least, int most) =>
        !numbers.ToArray().AsSpan().ContainsAnyExceptInRange(least, most);

    private string? FaultOf(SeriesColumn column, FactColumn declared)
    {
        if (column.Places.Count != RowCount)
        {
            return $"has {column.Places.Count} places for {RowCount} lines";
        }

        if (column.Texts.Count > RowCount)
        {
            return "has more texts than rows";
        }

        if (RowCount > 0 && (column.Texts.Count == 0 || !AreWithin(column.Places, 0, column.Texts.Count - 1)))
        {
            return "has a place that is outside its texts";
        }

        // One text can stand in every row, so a long one would take far more memory than the call's size shows.
        if (column.Texts.Any(text => text.Length > FactColumn.MaxLength))
        {
            return $"has a text of more than {FactColumn.MaxLength} characters";
        }

        var isBadFlag = declared.IsFlag && column.Texts.Any(text => text is not ("true" or "false" or ""));
        return isBadFlag ? "has a text that is not true, false or blank" : null;
    }
}
