using Capsettle.Files.Tables;
using NodaTime;
using NodaTime.TimeZones;

namespace Capsettle.Files.Studies;

/// <summary>
/// A table with one row an hour, in order of time. A row with a bad or doubled time is reported and left out.
/// </summary>
internal sealed class HourlyTable
{
    public const long HourSeconds = 3600;

    // Past this, a column has one fault many times over.
    private const int ErrorsListed = 20;

    private readonly Findings findings;
    private readonly Dictionary<string, int> errors = [];

    public HourlyTable(Table table, DateTimeZone zone, Findings findings)
    {
        Table = table;
        this.findings = findings;
        var times = new long[table.Rows.Count];
        var rows = new Row[table.Rows.Count];
        var sorted = true;
        var count = 0;
        ZoneInterval? interval = null;
        foreach (var row in table.Rows)
        {
            if (SecondsOf(row) is { } seconds)
            {
                var instant = Instant.FromUnixTimeSeconds(seconds);
                interval = interval?.Contains(instant) == true ? interval : zone.GetZoneInterval(instant);
                if ((seconds + interval.WallOffset.Seconds) % HourSeconds != 0)
                {
                    Refuse(row, "time", $"{row.Cells[0]} is misaligned: it is not the start of an hour in {zone.Id}.");
                    continue;
                }

                sorted &= count == 0 || times[count - 1] < seconds;
                times[count] = seconds;
                rows[count] = row;
                count++;
            }
        }

        HasEveryTime = count == table.Rows.Count && !table.Unreadable;
        Times = times[..count];
        Rows = rows[..count];
        if (!sorted)
        {
            var byTime = Times
                .Zip(Rows)
                .GroupBy(hour => hour.First, hour => hour.Second)
                .OrderBy(hour => hour.Key)
                .ToList();
            byTime.ForEach(hour =>
                hour.Skip(1)
                    .ToList()
                    .ForEach(row =>
                        Refuse(
                            row,
                            "time",
                            $"the hour {row.Cells[0]} is doubled: it is also on line {hour.First().Line}."
                        )
                    )
            );
            Times = [.. byTime.Select(hour => hour.Key)];
            Rows = [.. byTime.Select(hour => hour.First())];
        }
    }

    public Table Table { get; }

    /// <summary>Seconds from 1970, rising.</summary>
    public long[] Times { get; }

    public Row[] Rows { get; }

    /// <summary>False when a row's time was refused. The gap that it leaves is then no second error.</summary>
    public bool HasEveryTime { get; }

    public static string Text(long seconds) => $"{DateTimeOffset.FromUnixTimeSeconds(seconds):s}Z";

    /// <summary>The place of each of the load's hours in this table, or -1 where it is missing.</summary>
    public int[] AlignTo(HourlyTable load)
    {
        var places = new int[load.Times.Length];
        var next = 0;
        var used = 0;
        for (var i = 0; i < places.Length; i++)
        {
            while (next < Times.Length && Times[next] < load.Times[i])
            {
                next++;
            }

            places[i] = next < Times.Length && Times[next] == load.Times[i] ? next : -1;
            used += places[i] >= 0 ? 1 : 0;
            if (places[i] < 0 && HasEveryTime && (i == 0 || places[i - 1] >= 0))
            {
                var run = load.Times.Skip(i).TakeWhile(time => next == Times.Length || time < Times[next]).Count();
                Refuse(
                    Rows.ElementAtOrDefault(Math.Min(next, Rows.Length - 1)),
                    "time",
                    $"{Missing(load.Times[i], run)}; {load.Table.File} has {(run == 1 ? "it" : "them")} from line {load.Rows[i].Line}."
                );
            }
        }

        if (used == places.Length && used < Times.Length && load.HasEveryTime)
        {
            findings.Warn(
                new Finding(
                    Table.File,
                    null,
                    "time",
                    $"{Times.Length - used:N0} of its hours are not in {load.Table.File}, and are not used."
                )
            );
        }

        return places;
    }

    public static string Missing(long first, long hours) =>
        hours == 1 ? $"the hour {Text(first)} is missing" : $"{hours:N0} hours from {Text(first)} are missing";

    /// <summary>A column's numbers at these places. One that is refused is 0 here, and stops the study.</summary>
    public double[] Numbers(int column, int[] places, double least, double most, string range)
    {
        var values = new double[places.Length];
        for (var i = 0; i < values.Length; i++)
        {
            if (places[i] < 0 || Rows[places[i]] is not { Unreadable: false } row)
            {
                continue;
            }

            if (row.Cells[column].Length == 0)
            {
                Refuse(row, Table.Columns[column], "this cell is blank. A missing value is never taken as zero.");
            }
            else if (double.Parse(row.Cells[column]) is var value && value >= least && value <= most)
            {
                values[i] = value;
            }
            else
            {
                Refuse(row, Table.Columns[column], $"{row.Cells[column]} is not {range}.");
            }
        }

        return values;
    }

    public void Refuse(Row? row, string column, string message)
    {
        var count = errors.GetValueOrDefault(column) + 1;
        errors[column] = count;
        if (count <= ErrorsListed + 1)
        {
            findings.Error(
                count <= ErrorsListed
                    ? new Finding(Table.File, row?.Line, column, message)
                    : new Finding(
                        Table.File,
                        null,
                        column,
                        $"only the first {ErrorsListed} problems of this column are listed."
                    )
            );
        }
    }

    /// <summary>
    /// Reads the canonical yyyy-MM-ddTHH:mm:ss and its offset in place, since the general parser takes most of a
    /// study's reading time.
    /// </summary>
    private long? SecondsOf(Row row)
    {
        var text = row.Cells[0];
        int Digits(int start) => (text[start] - '0') * 10 + text[start + 1] - '0';
        if (text.Length < 20)
        {
            if (!row.Unreadable)
            {
                Refuse(
                    row,
                    "time",
                    text.Length == 0
                        ? "this cell is blank, and needs the start of the hour."
                        : $"{text} has no offset, so its hour is in doubt. Write it as 2025-07-01T14:00:00-04:00, or with Z for UTC."
                );
            }

            return null;
        }

        var year = Digits(0) * 100 + Digits(2);
        if (year is < 1900 or > 2200)
        {
            Refuse(row, "time", $"{text} is not in a year from 1900 to 2200.");
            return null;
        }

        var local = new DateTimeOffset(year, Digits(5), Digits(8), Digits(11), Digits(14), Digits(17), TimeSpan.Zero);
        return local.ToUnixTimeSeconds()
            - (text[19] == 'Z' ? 0 : (text[19] == '-' ? -60 : 60) * (Digits(20) * 60 + Digits(23)));
    }
}
