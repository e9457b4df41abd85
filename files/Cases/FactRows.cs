using Capsettle.Contracts;
using Capsettle.Files.Tables;
using Google.Protobuf;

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

    // Used again for each row that is checked.
    private readonly IMessage draft;
    private readonly List<Fault> faults = [];

    public FactRows(FactTable schema, Table table)
    {
        this.schema = schema;
        columns = [.. schema.Columns];
        keyColumns = [.. schema.KeyColumns.Select(column => Array.IndexOf(columns, column))];
        rows = table.Rows;
        originStart = table.File + LineMark;
        draft = schema.NewRow();
        values = new string?[columns.Length][];
        for (var i = 0; i < columns.Length && rows.Count > 0; i++)
        {
            var column = columns[i];
            values[i] = Array.ConvertAll(rows.ValuesOf(i), text => text is null ? null : column.Canonical(text));
        }
    }

    public int ColumnOf(string name) => Array.FindIndex(columns, column => column.Name == name);

    /// <summary>Whether a row has no fault by itself. The other methods take only such rows.</summary>
    public bool IsSound(int row)
    {
        if (rows.IsUnreadable(row))
        {
            return false;
        }

        for (var i = 0; i < columns.Length; i++)
        {
            if (values[i][rows.NumberAt(row, i)] is not { } text)
            {
                return false;
            }

            columns[i].Set(draft, text);
        }

        faults.Clear();
        schema.CheckTogether(draft, faults);
        return faults.Count == 0;
    }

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
        foreach (var column in keyColumns)
        {
            hash.Add(TextAt(row, column).GetHashCode());
        }

        return hash.ToHashCode();
    }
}
