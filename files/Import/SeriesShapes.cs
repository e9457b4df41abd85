using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Rewrites two other shapes of series as rows that each have a date, a time of day and a value.</summary>
internal static class SeriesShapes
{
    private const int FewestClockColumns = 23;

    /// <summary>A typical year, as PVWatts gives, has months and days but no year, and keeps standard time.</summary>
    public static bool IsTypicalYear(SeriesSheet sheet) => HasDateInParts(sheet) && sheet.PlaceOf("year") < 0;

    /// <summary>For a row for each day, with a column for each time of day such as 00:15.</summary>
    public static SeriesSheet WithRowPerInterval(SeriesSheet sheet)
    {
        var clocks = sheet.Places.Where(place => DateText.TimeOfDay(sheet.Headings[place]) is not null).ToList();
        if (clocks.Count < FewestClockColumns)
        {
            return sheet;
        }

        // A day's total would pass for the values.
        var others = sheet
            .Places.Except(clocks)
            .Where(place => !sheet.Headings[place].Contains("total", StringComparison.OrdinalIgnoreCase))
            .ToList();
        return sheet.With(
            sheet.Rows.SelectMany(Intervals),
            [.. others.Select(place => sheet.Headings[place]), "time", "value"]
        );

        IEnumerable<SheetRow> Intervals(SheetRow row)
        {
            var isData = row.Cells.Count(cell => cell != "") > 1 && !row.Cells.SequenceEqual(sheet.Headings);
            var isTotal = Heading.Key(Array.Find(row.Cells, cell => cell != "") ?? "") is "total" or "totals";
            if (row.Cells.Skip(sheet.Headings.Length).Any(cell => cell != ""))
            {
                throw new RefusedFileException(
                    $"the row has {row.Cells.Length} cells, but the header has {sheet.Headings.Length}.",
                    row.Line,
                    sheet.Sheet.Name
                );
            }

            foreach (var clock in isData && !isTotal ? clocks : [])
            {
                yield return new SheetRow(
                    row.Line,
                    [.. others.Select(place => row[place]), sheet.Headings[clock], row[clock]],
                    [.. others.Select(row.IsStoredNumber), false, row.IsStoredNumber(clock)]
                );
            }
        }
    }

    /// <summary>For the columns Year, Month, Day, Hour and Minute. The date takes the place of the month.</summary>
    public static SeriesSheet WithWholeDates(SeriesSheet sheet, IReadOnlyList<int> years)
    {
        if (!HasDateInParts(sheet))
        {
            return sheet;
        }

        var year = sheet.PlaceOf("year");
        var month = sheet.PlaceOf("month");
        var day = sheet.PlaceOf("day");
        var hour = sheet.PlaceOf("hour");
        var minute = sheet.PlaceOf("minute");
        if (year < 0 && years.Count == 0)
        {
            throw new RefusedFileException(
                "the rows have a month and a day, but no year. Give --year with each calendar year to lay them out in.",
                sheet.HeaderLine,
                sheet.Sheet.Name
            );
        }

        var headings = sheet
            .Headings.Select((text, place) => place == year || place == day || place == minute ? "" : text)
            .ToArray();
        headings[month] = "date";
        var rows =
            year < 0
                ? years.Distinct().SelectMany(given => sheet.Rows.Select(row => Joined(row, $"{given}")))
                : sheet.Rows.Select(row => Joined(row, row[year]));
        return sheet.With(rows, headings);

        SheetRow Joined(SheetRow row, string inYear)
        {
            if (!int.TryParse(row[month], out _))
            {
                return row.Cells.SequenceEqual(sheet.Headings) ? row with { Cells = headings } : row;
            }

            string[] cells = [.. row.Cells];
            cells[month] = $"{inYear}-{row[month]}-{row[day]}";
            if (minute >= 0 && hour >= 0 && hour < cells.Length)
            {
                cells[hour] = $"{row[hour]}:{row[minute].PadLeft(2, '0')}";
            }

            return row with
            {
                Cells = cells,
            };
        }
    }

    private static bool HasDateInParts(SeriesSheet sheet) =>
        sheet.PlaceOf("month") >= 0
        && sheet.PlaceOf("day") >= 0
        && !sheet.Places.Any(place =>
            TimeColumn.IsLikely(sheet.Headings[place])
            && TimeColumn.At(sheet, place).Form is TimeForm.Stamp or TimeForm.Date
        );
}
