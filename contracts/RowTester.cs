using Google.Protobuf;

namespace Capsettle.Contracts;

/// <summary>Tells the sound rows of a long table from the others, without making an object of each.</summary>
public sealed class RowTester(FactTable table)
{
    private readonly FactColumn[] columns = [.. table.Columns];
    private readonly string?[] held = new string?[table.Columns.Count];
    private readonly IMessage draft = table.NewRow();
    private readonly List<Fault> faults = [];

    /// <summary>Gives a column of the row its canonical text. False for null, which is a text that it cannot hold.</summary>
    public bool TrySet(int column, string? text)
    {
        // Rows that follow each other mostly repeat a column's text.
        if (text is not null && !ReferenceEquals(held[column], text))
        {
            held[column] = text;
            columns[column].Set(draft, text);
        }

        return text is not null;
    }

    /// <summary>Whether the columns, which must all have been set, make sense together.</summary>
    public bool IsSound()
    {
        faults.Clear();
        table.CheckTogether(draft, faults);
        return faults.Count == 0;
    }
}
