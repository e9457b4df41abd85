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

    /// <summary>Each readable row of the files that starts with a whole hour.</summary>
    public static IEnumerable<(Table Table, Row Row, DateTime At)> StampedRows(
        IReadOnlyList<InputPath> paths,
        TableSchema schema,
        ReadOptions options,
        Findings findings
    )
    {
        foreach (var table in paths.Select(path => TableReader.ReadFile(path, schema, options, findings)))
        {
            RefuseIfEmpty(table, findings);
            foreach (var row in table.Rows.Where(row => !row.Unreadable))
            {
                if (Stamps.WholeHour(table, row, findings) is { } at)
                {
                    yield return (table, row, at);
                }
            }
        }
    }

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
}
