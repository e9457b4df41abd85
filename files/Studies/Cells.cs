using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Studies;

/// <summary>One row's cells by column name. A blank where a value is needed is an error, never a zero.</summary>
internal sealed class Cells(Table table, Row row, Findings findings)
{
    /// <summary>False once any cell of the row has been refused.</summary>
    public bool IsSound { get; private set; } = !row.Unreadable;

    public string? OptionalText(string column)
    {
        var place = 0;
        while (table.Columns[place] != column)
        {
            place++;
        }

        return row.Cells[place] is { Length: > 0 } text ? text : null;
    }

    public string Text(string column)
    {
        if (OptionalText(column) is null && !row.Unreadable)
        {
            Refuse(column, "this cell is blank, and needs a value.");
        }

        return OptionalText(column) ?? "";
    }

    public double Number(string column) => Text(column) is { Length: > 0 } text ? double.Parse(text) : double.NaN;

    public double? OptionalNumber(string column) => OptionalText(column) is { } text ? double.Parse(text) : null;

    public int? OptionalWhole(string column)
    {
        var number = OptionalNumber(column);
        if (number is { } value && (!double.IsInteger(value) || Math.Abs(value) > 1e6))
        {
            Refuse(column, $"{value} is not a whole number of a usable size.");
            return null;
        }

        return (int?)number;
    }

    public int Whole(string column) => Text(column).Length > 0 ? OptionalWhole(column) ?? 0 : 0;

    public DeliveryYear Year(string column) =>
        Text(column) is { Length: > 0 } text ? DeliveryYear.Parse(text) : default;

    public DateOnly Date(string column) => Text(column).Length > 0 ? OptionalDate(column)!.Value : default;

    public DateOnly? OptionalDate(string column)
    {
        DateOnly? day = OptionalText(column) is { } text ? DateOnly.ParseExact(text, "O") : null;
        if (day?.Year is < 1900 or > 2200)
        {
            Refuse(column, $"{day:O} is not in a year from 1900 to 2200.");
        }

        return day;
    }

    /// <summary>The term that <paramref name="name"/>, from this column, spells.</summary>
    public T Choice<T>(string column, string name)
        where T : struct, Enum
    {
        try
        {
            return name.Length > 0 ? SettingsFile.Choice<T>(name) : default;
        }
        catch (FormatException e)
        {
            Refuse(column, e.Message);
            return default;
        }
    }

    public bool Flag(string column) => OptionalText(column) == "true";

    public void Refuse(string column, string message)
    {
        findings.Error(new Finding(table.File, row.Line, column, message));
        IsSound = false;
    }
}
