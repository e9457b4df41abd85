using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>What the readers of hourly downloads share.</summary>
internal static class Download
{
    /// <summary>Far above any spike, and low enough that no sum of such values can overflow.</summary>
    private const decimal LargestValue = 1e18m;

    public static Column Column(string name, CellKind kind, bool required, params string[] aliases) =>
        new(name, kind, required) { Aliases = aliases };

    public static TableSchema Schema(string name, params Column[] columns) => new(name, columns) { IsDownload = true };

    /// <summary>The sheet of a download that is in a known layout, or null when an error says why it is not.</summary>
    public static SeriesSheet? Open(InputPath path, TableSchema schema, Findings findings)
    {
        if (TableReader.Open(path, schema, findings) is not { } sheet)
        {
            return null;
        }

        var header = Header.IndexIn(sheet, schema);
        if (header < 0)
        {
            Header.Find(sheet, schema, findings);
            SuggestSeries(sheet, findings);
            return null;
        }

        return new SeriesSheet(sheet, header);
    }

    /// <summary>
    /// Reads a download in a known layout, whose values are MW in the column <paramref name="value"/>.
    /// </summary>
    public static Table Read(SeriesSheet sheet, TableSchema schema, int value, ReadOptions options, Findings findings)
    {
        var table = TableReader.Read(sheet.Sheet, schema, options, findings);
        RefuseIfEmpty(table, findings);
        if (!Header.HasRequired(new SheetRow(sheet.HeaderLine, sheet.Headings), schema))
        {
            SuggestSeries(sheet.Sheet, findings);
        }

        ValueColumns.NameCorrections(sheet, schema.Columns[value].Name, Header.Recogniser(schema), findings);
        var units = new StatedUnits(sheet, SeriesUnit.Mw, findings) { GivenAs = "this kind of download" };
        foreach (var row in table.Rows)
        {
            units.Of(new Reading(default, "", null, table.File, row.Line, table.Columns[value]));
        }

        return table;
    }

    /// <summary>
    /// Each readable row that has a whole hour in the column <paramref name="time"/>, with that hour as written.
    /// </summary>
    public static IEnumerable<(Row Row, DateTime At)> StampedRows(Table table, int time, Findings findings)
    {
        var strays = new StraySeconds(findings);
        var column = table.Columns[time];
        foreach (var row in table.Rows.Where(row => !row.Unreadable))
        {
            if (row.Cells[time].Length == 0)
            {
                findings.Error(new Finding(table.File, row.Line, column, "a time is needed."));
                continue;
            }

            var at = strays.Drop(Stamps.AsWritten(row.Cells[time]), table, row, column);
            if (at.Ticks % TimeSpan.TicksPerHour == 0)
            {
                yield return (row, at);
            }
            else
            {
                findings.Error(
                    new Finding(
                        table.File,
                        row.Line,
                        column,
                        $"{row.Cells[time]} is not on the hour. Download hourly data, or use capsettle import series."
                    )
                );
            }
        }
    }

    public static int IndexOf(Table table, string column) => table.Columns.TakeWhile(name => name != column).Count();

    public static string Cell(Table table, Row row, string column) => row.Cells[IndexOf(table, column)];

    public static void RefuseIfEmpty(Table table, Findings findings)
    {
        if (table is { Unreadable: false, Rows.Count: 0 })
        {
            findings.Error(new Finding(table.File, null, null, "there are no rows below the header."));
        }
    }

    public static Reading ReadingAt(DateTime start, string area, Table table, Row row, int column)
    {
        var value = row.Cells[column].ToOptionalDecimal();
        var reading = new Reading(start, area, value, table.File, row.Line, table.Columns[column]);
        return value is > LargestValue or < -LargestValue
            ? reading with
            {
                Mw = null,
                Cause = $"{value} is no measurement",
            }
            : reading;
    }

    public static Finding NoSuchArea(string file, string column, string area, IEnumerable<string> present) =>
        new(
            file,
            null,
            column,
            $"there is no area {CellText.Quote(area)}. Give --area with one of {string.Join(", ", present.Distinct().Order(StringComparer.Ordinal))}."
        );

    private static void SuggestSeries(Sheet sheet, Findings findings)
    {
        if (sheet.Rows.Count > 0)
        {
            findings.Error(
                new Finding(
                    sheet.Place,
                    null,
                    null,
                    "this is not the usual layout. capsettle import series reads any file with a time and a value."
                )
            );
        }
    }
}
