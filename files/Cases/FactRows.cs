using Capsettle.Contracts;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Cases;

/// <summary>A table's rows in the canonical form of facts. A fact is made only when it is asked for.</summary>
internal sealed class FactRows : IEqualityComparer<int>
{
    /// <summary>Between the file and the line in a fact's origin.</summary>
    public const string LineMark = ", line ";

    private readonly FactTable schema;
    private readonly FactColumn[] columns;
    private readonly int[] keyColumns;
    private readonly TableRows rows;
    private readonly string originStart;

    // For each column, the canonical form of each of its texts. Null where the column cannot hold it.
    private readonly string?[][] values;

    // Cells that stand in place of what the file has.
    private readonly Dictionary<(int Row, int Column), string> supplied = [];

    // For each key column, the hash of each of its canonical texts.
    private readonly int[][] hashes;
    private readonly RowTester tester;
    private readonly int[]?[] seriesPlaces;

    public FactRows(FactTable schema, Table table)
    {
        this.schema = schema;
        columns = [.. schema.Columns];
        keyColumns = [.. schema.KeyColumns.Select(column => Array.IndexOf(columns, column))];
        rows = table.Rows;
        originStart = table.File + LineMark;
        tester = new RowTester(schema);
        seriesPlaces = new int[columns.Length][];
        values = new string?[columns.Length][];
        for (var i = 0; i < columns.Length && rows.Count > 0; i++)
        {
            var column = columns[i];
            values[i] = Array.ConvertAll(rows.ValuesOf(i), text => text is null ? null : column.Canonical(text));
        }

        hashes = Array.ConvertAll(keyColumns, column =>
            Array.ConvertAll(values[column] ?? [], text => text?.GetHashCode() ?? 0)
        );
    }

    public int ColumnOf(string name) => Array.FindIndex(columns, column => column.Name == name);

    /// <summary>Whether a row has no fault by itself. The other methods take only such rows, but for the comparing of keys.</summary>
    public bool IsSound(int row)
    {
        if (rows.IsUnreadable(row))
        {
            return false;
        }

        for (var i = 0; i < columns.Length; i++)
        {
            if (!tester.TrySet(i, values[i][rows.NumberAt(row, i)]))
            {
                return false;
            }
        }

        return tester.IsSound();
    }

    /// <summary>How many different texts a column has, as they are written.</summary>
    public int TextCountOf(int column) => (values[column]?.Length ?? 1) - 1;

    public string TextAt(int row, int column) =>
        supplied.Count > 0 && supplied.TryGetValue((row, column), out var text)
            ? text
            : values[column][rows.NumberAt(row, column)]!;

    public void Supply(int row, int column, string text) => supplied[(row, column)] = text;

    public bool SayTheSame(int row, int other) =>
        Enumerable.Range(0, columns.Length).All(column => TextAt(row, column) == TextAt(other, column));

    public Fact FactAt(int row)
    {
        var message = schema.NewRow();
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i].Set(message, TextAt(row, i));
        }

        var fact = schema.Wrap(message);
        fact.Origin = $"{originStart}{rows.LineOf(row)}";
        return fact;
    }

    /// <summary>The same facts for many rows, column by column. No cell of them may have been supplied.</summary>
    public FactSeries SeriesOf(int[] some)
    {
        var series = new FactSeries { Table = schema.Name, Origin = originStart };
        series.Lines.AddRange(Array.ConvertAll(some, rows.LineOf));
        for (var i = 0; i < columns.Length; i++)
        {
            series.Columns.Add(SeriesColumnOf(i, some));
        }

        return series;
    }

    private SeriesColumn SeriesColumnOf(int column, int[] some)
    {
        // For each text of the column, a place in some series. It is this one's only if it leads back to the text.
        var placeOfNumber = seriesPlaces[column] ??= new int[values[column].Length];
        var numbers = new List<int>();
        var places = new int[some.Length];
        for (var i = 0; i < some.Length; i++)
        {
            var number = rows.NumberAt(some[i], column);
            if (placeOfNumber[number] >= numbers.Count || numbers[placeOfNumber[number]] != number)
            {
                placeOfNumber[number] = numbers.Count;
                numbers.Add(number);
            }

            places[i] = placeOfNumber[number];
        }

        return new SeriesColumn
        {
            Name = columns[column].Name,
            Texts = { numbers.ConvertAll(number => values[column][number]!) },
            Places = { places },
        };
    }

    /// <summary>Two rows are equal where they have one key.</summary>
    bool IEqualityComparer<int>.Equals(int x, int y)
    {
        foreach (var column in keyColumns)
        {
            if (TextAt(x, column) != TextAt(y, column))
            {
                return false;
            }
        }

        return true;
    }

    int IEqualityComparer<int>.GetHashCode(int row)
    {
        var hash = default(HashCode);
        for (var i = 0; i < keyColumns.Length; i++)
        {
            var column = keyColumns[i];
            hash.Add(supplied.Count > 0 ? TextAt(row, column).GetHashCode() : hashes[i][rows.NumberAt(row, column)]);
        }

        return hash.ToHashCode();
    }
}
