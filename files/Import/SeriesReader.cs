using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Reads any files with times and values into each site's hours, in MW or in degrees Celsius.</summary>
internal sealed class SeriesReader(ImportRun run, SeriesOptions options, SeriesUse use)
{
    private const int RisesOfRegister = 20;

    private readonly SeriesUnit? givenUnit = options.Unit is null ? null : SeriesUnit.Named(options.Unit);
    private readonly Findings findings = run.Findings;
    private readonly ListedErrors errors = new(run.Findings);

    public List<Reading> Read()
    {
        if (options.TimeZone is not null && SeriesClock.Given(options) is null)
        {
            run.Refuse(
                "--time-zone",
                $"{CellText.Quote(options.TimeZone)} is not a time zone such as America/Chicago, EST or UTC."
            );
            return [];
        }

        var readings = run
            .Downloads.SelectMany(ReadFile)
            .Select(reading => reading.Area == "" ? reading with { Area = options.Site ?? "" } : reading)
            .ToList();
        if (readings.Count == 0 && !run.HasFailed)
        {
            run.Refuse(run.Downloads[0].Name, "no row has a time that can be imported.");
        }

        return use.IsTemperature ? Intervals.MeanByHour(readings) : Intervals.AverageByHour(readings, findings);
    }

    private List<Reading> ReadFile(InputPath path)
    {
        var header = new SeriesHeader(options);
        var sheets = SheetFile.Read(path, header.IsHeading, findings, otherFormat: (file, text) =>
            GreenButtonFile.Read(file, text) ?? JsonRecords.Read(file, text)
        );
        if (sheets is null)
        {
            return [];
        }

        if (sheets.Any(WideMeter.Fits))
        {
            return ReadDays(sheets);
        }

        try
        {
            var layout = header.Find(sheets, findings) is { } sheet ? SeriesLayout.Of(sheet, run, options, use) : null;
            return layout is null ? [] : ReadIntervals(layout);
        }
        catch (RefusedFileException refusal)
        {
            findings.Error(refusal.In(path.Name));
            return [];
        }
    }

    /// <summary>A row for each day, with the columns HE1 to HE24.</summary>
    private List<Reading> ReadDays(IReadOnlyList<Sheet> sheets)
    {
        if (
            WideMeter.Choose(sheets, findings) is not { } whole
            || new RowChoice(run, options, use).Asked(whole) is not { } sheet
        )
        {
            return [];
        }

        if (
            options.TimeColumns.Count + options.ValueColumns.Count > 0
            || options.Stamp == StampPlace.Start
            || options.Minutes is not (null or 60)
        )
        {
            findings.Error(
                sheet.Finding(
                    "the columns HE1 to HE24 give each hour by its end, so --time, --value, --stamp and --minutes do not apply."
                )
            );
            return [];
        }

        var meter = new WideMeter(SeriesClock.Given(options) ?? Stamps.Eastern, options, findings);
        return Converted(meter.Read(sheet, run.Options), UnitsOf(sheet));
    }

    private List<Reading> ReadIntervals(SeriesLayout layout)
    {
        var sheet = layout.Sheet;
        var table = TableReader.Read(sheet.Sheet, layout.Schema, run.Options, findings);
        Download.RefuseIfEmpty(table, findings);
        var times = new SeriesTimes(table, layout.Times, options, findings);
        var rows = table
            .Rows.Where(row => !row.Unreadable)
            .Select(row => times.Read(row, CellAt(row, layout.Site), use.IsTemperature))
            .OfType<TimedRow>()
            .ToList();
        if (rows.Count == 0)
        {
            return [];
        }

        var clock = new SeriesClock(sheet, layout.Times, options, findings) { IsTypicalYear = layout.IsTypicalYear };
        var stamp = clock.Stamp(rows, use.IsTemperature);
        var units = UnitsOf(sheet);
        var valueHeadings = layout.Values.ConvertAll(place => sheet.Headings[place]);
        valueHeadings.ForEach(heading =>
            ValueColumns.NameCorrections(sheet, heading, valueHeadings.Contains, findings)
        );

        var readings = new List<Reading>();
        foreach (var site in rows.GroupBy(row => (row.Site, Zone: CellAt(row.Row, layout.Zone))))
        {
            var zone = clock.Zone(site.Key.Zone, site);
            if (zone is null || stamp is null)
            {
                // The user should learn of every flag that is needed in one go.
                valueHeadings.ForEach(heading => units.Of(ValueOf(site.First(), heading)));
                continue;
            }

            var timed = use.IsTemperature ? [.. site] : times.WithLengths([.. site], stamp.Value, zone);
            var local = new LocalClock(zone, stamp.Value, findings);
            foreach (var heading in valueHeadings)
            {
                readings.AddRange(local.Place(timed.ConvertAll(row => ValueOf(row, heading))).Where(IsAligned));
            }
        }

        if (stamp is not null && readings is [var first, ..] && units.Of(first) is { } unit)
        {
            Describe(layout, unit, first.Minutes, stamp.Value);
            WarnOfRegisters(readings);
        }

        return Converted(readings, units);

        string CellAt(Row row, int place) => place < 0 ? "" : Download.Cell(table, row, sheet.Headings[place]);

        Reading ValueOf(TimedRow row, string heading)
        {
            var site = valueHeadings.Count > 1 ? $"{row.Site} {heading}".Trim() : row.Site;
            var reading = Download.ReadingAt(row.Time, site, table, row.Row, Download.IndexOf(table, heading));
            return reading with { Minutes = row.Minutes };
        }
    }

    /// <summary>Tells the user how the file was read, so that a wrong choice shows.</summary>
    private void Describe(SeriesLayout layout, SeriesUnit unit, int minutes, StampPlace stamp)
    {
        var sheet = layout.Sheet;
        var direction = stamp == StampPlace.Start ? "from" : "to";
        var when = use.IsTemperature ? "observed at" : $"over {minutes} minutes {direction}";
        var times = string.Join(
            " and ",
            layout.Times.All.Where(time => time != layout.Times.End).Select(time => time.Name)
        );
        var subjects = string.Join(", ", RowChoice.Subjects(sheet));
        run.Summary.Add(
            $"{sheet.Sheet.Place}: {sheet.HeadingsAt(layout.Values)} is read as {unit.Symbol}, {when} the time in {times}."
                + (subjects == "" ? "" : $" The rows have {subjects}.")
        );
    }

    /// <summary>A meter's register counts up for ever, where an interval's value rises and falls.</summary>
    private void WarnOfRegisters(List<Reading> readings)
    {
        foreach (var site in readings.Where(reading => reading.Mw is not null).GroupBy(reading => reading.Area))
        {
            var values = site.OrderBy(reading => reading.Start).Select(reading => reading.Mw).ToList();
            var steps = values.Zip(values.Skip(1), (earlier, later) => later - earlier).ToList();
            if (!steps.Exists(step => step < 0) && steps.Count(step => step > 0) >= RisesOfRegister)
            {
                findings.Warn(
                    site.First()
                        .Finding(
                            "the values never fall, as if they were a meter's running total. Each is read as the value of its own interval."
                        )
                );
            }
        }
    }

    private StatedUnits UnitsOf(SeriesSheet sheet) =>
        new(sheet, givenUnit, findings) { IsTemperature = use.IsTemperature };

    private bool IsAligned(Reading reading)
    {
        if (use.IsTemperature || reading.Start.Ticks % (reading.Minutes * TimeSpan.TicksPerMinute) == 0)
        {
            return true;
        }

        errors.Add(
            reading.Finding(
                $"an interval of {reading.Minutes} minutes cannot start at {Stamps.Text(reading.Start)}. Correct the time, or give --minutes."
            )
        );
        return false;
    }

    private List<Reading> Converted(List<Reading> readings, StatedUnits units)
    {
        var converted = new List<Reading>(readings.Count);
        foreach (var reading in readings)
        {
            if (units.Of(reading) is not { } unit)
            {
                continue;
            }

            // Read as an export, a logger's mark for no reading would earn a site its full reduction.
            var isMark = reading.Mw is -999 or -999.9m or -9999 or -99999 or -999999;
            converted.Add(
                reading with
                {
                    Mw = reading.Mw is { } value && !isMark ? unit.Convert(value, reading.Minutes) : null,
                    Cause = isMark ? $"{reading.Mw} marks a missing reading" : reading.Cause,
                    Unit = use.IsTemperature ? "°C" : "MW",
                }
            );
        }

        return converted;
    }
}
