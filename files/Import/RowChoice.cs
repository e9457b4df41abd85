using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Chooses the rows of one series from a file that holds several, such as one for each fuel or area.</summary>
internal sealed class RowChoice(ImportRun run, SeriesOptions options, SeriesUse use)
{
    /// <summary>The names of a total, which must not be added to its parts.</summary>
    public static readonly string[] Totals = ["RTO", "PJM RTO", "PJM", "Total"];

    /// <summary>Columns whose values each name a series of its own, even where their times do not overlap.</summary>
    private static readonly string[] SeriesNames =
    [
        "respondent",
        "balancing authority",
        "subba",
        "load_area",
        "area",
        "zone",
        "fuel_type",
        "station",
        "flow direction",
    ];

    /// <summary>The rows that <c>--where</c> asks for. Null when an error says why there are none.</summary>
    public SeriesSheet? Asked(SeriesSheet sheet)
    {
        if (options.Where.FirstOrDefault(condition => !condition.Contains('=')) is { } malformed)
        {
            run.Refuse("--where", $"{CellText.Quote(malformed)} is not a heading and a value, such as fuel_type=Wind.");
            return null;
        }

        var whole = sheet;
        foreach (
            var column in options
                .Where.Select(condition => condition.Split('=', 2, StringSplitOptions.TrimEntries))
                .GroupBy(pair => Heading.Key(pair[0]))
        )
        {
            var place = sheet.PlaceNamedBy("--where", column.First()[0], run.Findings);
            if (place < 0)
            {
                return null;
            }

            var wanted = column.Select(pair => pair[1]).ToList();
            var present = whole.ValuesAt(place);
            if (wanted.Except(present, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } absent)
            {
                run.Findings.Error(
                    sheet.Finding(
                        $"no row has {CellText.Quote(absent)}. Give --where with one of {SeriesSheet.Listed(present)}.",
                        sheet.Headings[place]
                    )
                );
                return null;
            }

            sheet = Keep(sheet, place, wanted);
        }

        return sheet;
    }

    /// <summary>
    /// Leaves each site one series. Where a column parts the rows into several, the usual one is taken and the summary
    /// says so. Null when there is no usual one, and an error says which flags are needed.
    /// </summary>
    public SeriesSheet? OneSeries(SeriesSheet sheet, TimeColumns times, List<int> values, int site)
    {
        while (PartingColumn(sheet, times, values, site) is >= 0 and var place)
        {
            var heading = sheet.Headings[place];
            var present = sheet.ValuesAt(place);
            var usual = Usual()
                .Select(name => present.Find(value => value.Equals(name, StringComparison.OrdinalIgnoreCase)))
                .FirstOrDefault(value => value is not null);
            if (usual is null)
            {
                run.Findings.Error(
                    sheet.Finding(
                        $"the file has a series for each of {SeriesSheet.Listed(present)}. Choose one, as with --where {SeriesSheet.Typed($"{heading}={present[0]}")}, or give --site-column {SeriesSheet.Typed(heading)} if each is a site or a part of a sum.",
                        heading
                    )
                );
                return null;
            }

            run.Summary.Add(
                $"{sheet.Sheet.Place}: only the rows whose {heading} is {usual} are read. --where chooses others."
            );
            sheet = Keep(sheet, place, [usual]);
        }

        return sheet;
    }

    /// <summary>
    /// What the rows say that they are of, as in "fuel_type Gas". It shows the user a wrong download.
    /// </summary>
    public static IEnumerable<string> Subjects(SeriesSheet sheet) =>
        from name in SeriesNames.Concat(["type", "type-name"])
        let place = sheet.PlaceOf(name)
        where place >= 0
        let values = sheet.ValuesAt(place)
        where values.Count == 1
        select $"{sheet.Headings[place]} {CellText.Shorten(values[0])}";

    private static SeriesSheet Keep(SeriesSheet sheet, int place, List<string> values) =>
        sheet.With(sheet.Rows.Where(row => values.Contains(row[place], StringComparer.OrdinalIgnoreCase)));

    private static int PartingColumn(SeriesSheet sheet, TimeColumns times, List<int> values, int site)
    {
        var timed = sheet.Rows.Where(row => row[times.Time.Place] != "").ToList();
        var bySite = timed.GroupBy(row => row[site]).ToList();
        foreach (
            var place in SeriesNames
                .Select(name => sheet.PlaceOf(name))
                .Where(place => place >= 0 && !values.Contains(place))
        )
        {
            if (bySite.Exists(rows => Differ(rows, place)))
            {
                return place;
            }
        }

        // A clock change repeats a few times. Another series repeats most of them.
        var zone = sheet.PlaceOf(SeriesLayout.ZoneHeadings);
        var byTime = timed
            .GroupBy(row => (row[site], row[times.Date?.Place ?? -1], row[times.Time.Place], row[zone]))
            .ToList();
        var repeated = byTime.FindAll(rows => rows.Count() > 1);
        if (repeated.Count * 2 <= byTime.Count)
        {
            return -1;
        }

        return sheet
            .Places.Except(values)
            .Where(place => !TimeColumn.IsLikely(sheet.Headings[place]))
            .OrderBy(sheet.HoldsNumbers)
            .FirstOrDefault(place => repeated.Count(rows => Differ(rows, place)) * 2 > repeated.Count, -1);

        bool Differ(IEnumerable<SheetRow> rows, int place) =>
            rows.Select(row => row[place])
                .Where(cell => cell != "" && cell != sheet.Headings[place])
                .Distinct(StringComparer.OrdinalIgnoreCase)
                .Skip(1)
                .Any();
    }

    private string[] Usual() =>
        use switch
        {
            { Fuel: Fuel.Wind } => ["Wind", "WND", .. Totals],
            { Fuel: Fuel.Solar } => ["Solar", "SUN", .. Totals],
            { IsSystemLoad: true } => ["D", "Demand", .. Totals],
            _ => ["Electric usage"],
        };
}
