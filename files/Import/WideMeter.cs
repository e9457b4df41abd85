using System.Text.RegularExpressions;
using Capsettle.Files.Tables;
using Capsettle.Market;
using NodaTime;

namespace Capsettle.Files.Import;

/// <summary>Which hour a column HE25 holds on the day that the clocks go back.</summary>
public enum He25
{
    Last,
    Repeated,
}

/// <summary>Reads a meter file with a row for each day and a column for each hour ending, HE1 to HE24.</summary>
internal sealed partial class WideMeter(DateTimeZone zone, SeriesOptions options, Findings findings)
{
    public const string He25Doubt =
        "HE25 could be the day's last hour or its repeated hour. It is read as the last. Give --he25 last or --he25 repeated to settle it.";

    // Cell n holds HEn.
    private const int DateCell = 0;
    private const int He24Cell = 24;
    private const int He25Cell = 25;
    private const int RepeatedCell = 26;
    private const int MeterCell = 27;
    private const string RepeatedHeading = "HE2X";

    private static readonly TableSchema Schema = Download.Schema(
        "meter",
        [
            Download.Column("date", CellKind.Date, true, "day", "operating date", "operating day", "reading date"),
            .. Enumerable
                .Range(1, He25Cell)
                .Select(n =>
                    Download.Column(
                        $"HE{n}",
                        CellKind.Number,
                        n < He24Cell,
                        $"HE{n:00}",
                        $"hour ending {n}",
                        $"hour ending {n:00}"
                    )
                ),
            Download.Column(RepeatedHeading, CellKind.Number, false),
            Download.Column("site", CellKind.Text, false, "site id", "meter", "meter id"),
        ]
    );

    private readonly He25? he25 = options.He25;

    public static bool IsHourHeading(string text) => HourHeading().IsMatch(Heading.Key(text));

    /// <summary>Whether the sheet has a header with a column for each hour.</summary>
    public static bool Fits(Sheet sheet) =>
        sheet.Rows.Take(Limits.RowsAboveHeader + 1).Any(row => row.Cells.Count(IsHourHeading) > 2);

    /// <summary>The sheet to read, of a file that has one that <see cref="Fits"/>. Null when it is refused.</summary>
    public static SeriesSheet? Choose(IReadOnlyList<Sheet> sheets, Findings findings)
    {
        if (TableReader.Choose(sheets, Schema, findings) is not { } sheet)
        {
            return null;
        }

        var header = Header.IndexIn(sheet, Schema);
        if (header < 0)
        {
            Header.Find(sheet, Schema, findings);
            return null;
        }

        var series = new SeriesSheet(sheet, header);
        return series.With(series.Rows, WithExtraHour(series.Headings));
    }

    /// <summary>The values are in the file's own unit.</summary>
    public List<Reading> Read(SeriesSheet sheet, ReadOptions readOptions)
    {
        var schema = options.SiteColumn is { } site
            ? Schema with
            {
                Columns = [.. Schema.Columns.Take(MeterCell), Download.Column(site, CellKind.Text, true)],
            }
            : Schema;
        var table = TableReader.Read(sheet.Sheet, schema, readOptions, findings);
        Download.RefuseIfEmpty(table, findings);
        return [.. table.Rows.Where(row => !row.Unreadable).SelectMany(row => Day(table, row))];
    }

    /// <summary>
    /// The extra hour goes by many headings, or by none: one row is just a cell longer than the rest.
    /// </summary>
    private static string[] WithExtraHour(string[] headings)
    {
        var cells = headings.Select(cell => RepeatedHour().IsMatch(cell) ? RepeatedHeading : cell).ToList();
        var last = cells.FindLastIndex(cell => cell.Length > 0);
        if (
            Heading.Key(cells[last]) is "he24" or "hourending24"
            && !cells.Exists(cell => Heading.Key(cell) is "he25" or "hourending25")
        )
        {
            cells = [.. cells[..(last + 1)], "HE25", .. cells.Skip(last + 2)];
        }

        return [.. cells];
    }

    private static bool IsUnused(string cell) => cell.ToOptionalDecimal() is null or 0;

    private IEnumerable<Reading> Day(Table table, Row row)
    {
        if (row.Cells[DateCell].ToOptionalDate() is not { } day)
        {
            findings.Error(new Finding(table.File, row.Line, table.Columns[DateCell], "a date is needed."));
            return [];
        }

        var start = Stamps.StartOf(day, zone);
        var end = Stamps.StartOf(day.AddDays(1), zone);
        var hours = (end - start).TotalHours;
        if (hours is not (23 or 24 or 25) || start.Ticks % TimeSpan.TicksPerHour != 0)
        {
            findings.Error(
                new Finding(
                    table.File,
                    row.Line,
                    table.Columns[DateCell],
                    $"the hours of {day:O} in {zone.Id} are not whole hours of UTC."
                )
            );
            return [];
        }

        foreach (var extra in new[] { He25Cell, RepeatedCell }.Where(cell => hours < 25 && !IsUnused(row.Cells[cell])))
        {
            findings.Error(
                new Finding(
                    table.File,
                    row.Line,
                    table.Columns[extra],
                    $"{day:O} has {hours} hours in {zone.Id}, so it has no such hour. Look for a cell that has slipped."
                )
            );
        }

        var change =
            hours == 24
                ? 0
                : (int)
                    (
                        zone.GetZoneInterval(Instant.FromDateTimeUtc(end.AddTicks(-1))).Start.ToDateTimeUtc() - start
                    ).TotalHours;
        var cells =
            hours == 24 ? Ordinary()
            : hours == 23 ? ShortDay(table, row, change)
            : LongDay(table, row, change);
        return Enumerable
            .Range(0, (int)hours)
            .Select(i =>
            {
                var reading = Download.ReadingAt(
                    start.AddHours(i),
                    row.Cells[MeterCell],
                    table,
                    row,
                    cells?[i] ?? He24Cell
                );
                return cells is null
                    ? reading with
                    {
                        Mw = null,
                        Cause = "the day's blanks leave it unclear which hour the clock skipped",
                    }
                    : reading;
            });
    }

    private static List<int> Ordinary() => [.. Enumerable.Range(1, He24Cell)];

    /// <summary>
    /// Files leave out HE3, or HE2, or close up and leave out HE24. Null when the row does not show which.
    /// </summary>
    private List<int>? ShortDay(Table table, Row row, int change)
    {
        var candidates = new[] { change, change + 1, He24Cell }
            .Where(cell => cell is >= 1 and <= He24Cell)
            .Distinct()
            .ToList();
        var skipped = candidates.FindAll(cell => row.Cells[cell] == "");
        if (skipped.Count == 0)
        {
            skipped = candidates.FindAll(cell => IsUnused(row.Cells[cell]));
            if (skipped.Count == 0)
            {
                findings.Error(
                    new Finding(
                        table.File,
                        row.Line,
                        table.Columns[candidates[^1]],
                        $"{row.Cells[DateCell]} has 23 hours in {zone.Id}, but the row has 24 values. Clear the skipped hour, or give --time-zone EST if the meter keeps standard time all year."
                    )
                );
                return null;
            }

            // Where the candidates are all zero, as for solar at night, the hour that the clock skips is the one to
            // drop.
            skipped = skipped.Contains(change + 1) ? [change + 1] : skipped;
            findings.Warn(
                new Finding(
                    table.File,
                    row.Line,
                    table.Columns[skipped[0]],
                    $"{row.Cells[DateCell]} has 23 hours, so this 0 is taken for the hour that the clock skipped."
                )
            );
        }

        // With HE2 and HE3 both blank, either choice puts every value in the same hour.
        return skipped.Count == 1 || !skipped.Contains(He24Cell)
            ? Ordinary().FindAll(cell => cell != skipped[0])
            : null;
    }

    private List<int> LongDay(Table table, Row row, int change)
    {
        var cells = Ordinary();
        var hasHe25 = row.Cells[He25Cell] != "";
        if (row.Cells[RepeatedCell] != "" && !IsUnused(row.Cells[He25Cell]))
        {
            findings.Error(
                new Finding(
                    table.File,
                    row.Line,
                    table.Columns[He25Cell],
                    "the row has 26 values, as it gives the repeated hour as well. Clear one of the two."
                )
            );
        }

        if (row.Cells[RepeatedCell] != "" || (!hasHe25 && he25 != He25.Last))
        {
            cells.Insert(change, RepeatedCell);
            return cells;
        }

        if (he25 is null)
        {
            findings.Warn(new Finding(table.File, row.Line, table.Columns[He25Cell], He25Doubt));
        }

        cells.Insert(he25 == He25.Repeated ? change : He24Cell, He25Cell);
        return cells;
    }

    [GeneratedRegex(@"^(he|hourending)[0-9]{1,2}x?\z")]
    private static partial Regex HourHeading();

    [GeneratedRegex(
        @"^(HE|hour[\s_]ending)[\s_]?0?2[\s_]?(\*|X|B|\(?DST\)?)\z",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex RepeatedHour();
}
