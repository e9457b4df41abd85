using Capsettle.Files.Tables;
using NodaTime;

namespace Capsettle.Files.Import;

/// <summary>A row of a series with its time as written: on the local clock, unless its kind is UTC.</summary>
internal sealed record TimedRow(Row Row, string Site, DateTime Time)
{
    public int Minutes { get; init; } = 60;

    /// <summary>The time of day, in a file that has a column for it. It may be 24:00, or an hour 25.</summary>
    public TimeSpan? Clock { get; init; }

    public DateTime Day => Time - (Clock ?? Time.TimeOfDay);
}

/// <summary>Reads the time and the length of each row of one file.</summary>
internal sealed class SeriesTimes(Table table, TimeColumns columns, SeriesOptions options, Findings findings)
{
    private const int MinutesPerDay = 24 * 60;

    private readonly StraySeconds strays = new(findings);
    private readonly ListedErrors errors = new(findings);

    /// <summary>Null when an error says why the row has no time. An observation may be made at any moment.</summary>
    public TimedRow? Read(Row row, string site, bool isObservation)
    {
        var date = columns.Date is null ? null : Cell(row, columns.Date);
        var time = date == "" ? null : Written(row, columns.Time, date);
        if (time is null)
        {
            var column = date == "" ? columns.Date! : columns.Time;
            var cell = Cell(row, column);
            errors.Add(
                At(row, column, cell == "" ? "a time is needed." : $"{CellText.Quote(cell)} is not a time of day.")
            );
            return null;
        }

        var whole = isObservation ? time.Value : strays.Drop(time.Value, table, row, columns.Time.Name);
        return new TimedRow(row, site, whole) { Clock = date is null ? null : whole - DateTime.Parse(date) };
    }

    /// <summary>One site's rows with their lengths, and with each way of writing an end brought to one.</summary>
    public List<TimedRow> WithLengths(List<TimedRow> rows, StampPlace stamp, DateTimeZone zone)
    {
        if (stamp == StampPlace.End)
        {
            rows = rows.ConvertAll(row => row.Time.Minute % 5 == 4 ? Later(row, TimeSpan.FromMinutes(1)) : row);
        }

        var stated = rows.ConvertAll(StatedLength);
        var usual = stated.Exists(length => length is not null)
            ? Intervals.Commonest(stated.OfType<int>())
            : options.Minutes ?? Step(rows);
        if (!Intervals.Lengths.Contains(usual) || usual != (options.Minutes ?? usual))
        {
            errors.Add(At(rows[0].Row, columns.Time, LengthProblem(usual)));
            return [];
        }

        rows = [.. rows.Zip(stated, (row, length) => WithLength(row, length ?? usual, usual))];
        if (stamp == StampPlace.End && columns.Date is not null)
        {
            rows = [.. rows.Select((row, i) => EndsItsOwnDay(rows, i) ? Later(row, TimeSpan.FromDays(1)) : row)];
        }

        return columns.Time.Form == TimeForm.HourNumber && stamp == StampPlace.End
            ? [.. rows.GroupBy(row => row.Day).SelectMany(day => WithCountedHours([.. day], zone))]
            : rows;
    }

    private static TimedRow Later(TimedRow row, TimeSpan by) =>
        row with
        {
            Time = row.Time + by,
            Clock = row.Clock + by,
        };

    /// <summary>
    /// Some files end a day's last interval at 00:00 of that same day. It then lies beside the evening's rows.
    /// </summary>
    private static bool EndsItsOwnDay(List<TimedRow> rows, int index)
    {
        var row = rows[index];
        var evening = row.Time.AddMinutes(MinutesPerDay - row.Minutes);
        return row.Clock == TimeSpan.Zero
            && (
                rows.ElementAtOrDefault(index - 1)?.Time == evening
                || rows.ElementAtOrDefault(index + 1)?.Time == evening
            );
    }

    private int Step(List<TimedRow> rows) =>
        columns.Time.Form == TimeForm.HourNumber ? 60 : Intervals.CommonestStep(rows.Select(row => row.Time));

    private string LengthProblem(int minutes)
    {
        if (Intervals.Lengths.Contains(minutes))
        {
            return $"the file's intervals are {minutes} minutes long, but --minutes says {options.Minutes}.";
        }

        var problem =
            minutes == 0
                ? "one row does not show the length of its interval"
                : $"the rows are {minutes:N0} minutes apart";
        return $"{problem}. Intervals must be 5, 15, 30 or 60 minutes long. If they are, give --minutes.";
    }

    /// <summary>
    /// From the row's start to its end. An end such as 00:14 or 00:59 is the last minute of the interval.
    /// </summary>
    private int? StatedLength(TimedRow row)
    {
        if (
            columns.End is null
            || Written(row.Row, columns.End, columns.Date is null ? null : Cell(row.Row, columns.Date)) is not { } end
        )
        {
            return null;
        }

        var minutes = (int)(StraySeconds.Dropped(end) - row.Time).TotalMinutes;
        minutes += columns.Date is not null && minutes < -60 ? MinutesPerDay : 0;
        return (minutes + 1) % 5 == 0 ? minutes + 1 : minutes;
    }

    private TimedRow WithLength(TimedRow row, int minutes, int usual)
    {
        // Across a clock change, an interval seems an hour longer or shorter.
        var spansChange = Math.Abs(minutes - usual) == 60 && row.Time.Kind != DateTimeKind.Utc && row.Time.Hour == 1;
        if (!Intervals.Lengths.Contains(minutes) && !spansChange)
        {
            errors.Add(
                At(row.Row, columns.End!, $"the interval is {minutes:N0} minutes long, but must be 5, 15, 30 or 60.")
            );
        }

        return row with
        {
            Minutes = Intervals.Lengths.Contains(minutes) ? minutes : usual,
        };
    }

    /// <summary>Some files count a day's hours from 1 to 23 or 25, where others follow the clock.</summary>
    private List<TimedRow> WithCountedHours(List<TimedRow> rows, DateTimeZone zone)
    {
        var day = DateOnly.FromDateTime(rows[0].Day);
        var midnight = Stamps.StartOf(day, zone);
        var length = (int)(Stamps.StartOf(day.AddDays(1), zone) - midnight).TotalHours;
        var hours = rows.Select(HourOf).ToHashSet();
        var extra = rows.Find(row => HourOf(row) == 25);
        if (extra is not null && length < 25)
        {
            errors.Add(At(extra.Row, columns.Time, $"{day:O} has {length} hours in {zone.Id}, so it has no hour 25."));
            return [];
        }

        if (extra is null && !(length == 23 && hours.IsSupersetOf([2, 3]) && !hours.Contains(24)))
        {
            return rows;
        }

        if (extra is not null && options.He25 is null)
        {
            findings.Warn(At(extra.Row, columns.Time, WideMeter.He25Doubt));
        }

        return rows.ConvertAll(row => row with { Time = midnight.AddHours(Count(HourOf(row))) });

        int Count(int hour) =>
            (extra is not null && options.He25 == He25.Repeated, hour) switch
            {
                (true, 25) => 3,
                (true, >= 3) => hour + 1,
                _ => hour,
            };

        static int HourOf(TimedRow row) => (int)row.Clock!.Value.TotalHours;
    }

    private DateTime? Written(Row row, TimeColumn column, string? date)
    {
        var cell = Cell(row, column);
        if (cell == "")
        {
            return null;
        }

        return date is null ? Stamps.AsWritten(cell) : DateTime.Parse(date) + column.TimeOfDay(cell);
    }

    private string Cell(Row row, TimeColumn column) => Download.Cell(table, row, column.Name);

    private Finding At(Row row, TimeColumn column, string message) => new(table.File, row.Line, column.Name, message);
}
