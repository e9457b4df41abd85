using System.Text.RegularExpressions;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>
/// Where a series is in its file: the rows, and the places of its columns. An absent column is at -1.
/// </summary>
internal sealed partial record SeriesLayout(SeriesSheet Sheet, TimeColumns Times, List<int> Values, int Site, int Zone)
{
    public static readonly string[] ZoneHeadings = ["time zone", "tz"];

    private static readonly string[] SiteHeadings = ["site", "site id", "meter", "meter id"];

    /// <summary>A utility's own numbers for a site, which <c>--site</c> overrides.</summary>
    private static readonly string[] UtilityHeadings =
    [
        "meter number",
        "service point id",
        "service point",
        "account number",
        "account",
    ];

    public bool IsTypicalYear { get; private init; }

    public TableSchema Schema =>
        Download.Schema(
            "series",
            [
                .. Times.All.Select(time => Download.Column(time.Name, KindOf(time), required: time != Times.End)),
                .. Values.Select(place => Download.Column(Sheet.Headings[place], CellKind.Number, required: true)),
                .. new[] { Site, Zone }
                    .Where(place => place >= 0)
                    .Select(place => Download.Column(Sheet.Headings[place], CellKind.Text, required: true)),
            ]
        );

    /// <summary>Null when an error says which flags are needed.</summary>
    public static SeriesLayout? Of(SeriesSheet sheet, ImportRun run, SeriesOptions options, SeriesUse use)
    {
        var isTypicalYear = SeriesShapes.IsTypicalYear(sheet);
        var reshaped = SeriesShapes.WithWholeDates(SeriesShapes.WithRowPerInterval(sheet), options.Years);
        var choice = new RowChoice(run, options, use);
        if (choice.Asked(reshaped) is not { } asked)
        {
            return null;
        }

        if (!asked.Rows.Any())
        {
            run.Refuse(
                sheet.Sheet.Place,
                options.Where.Count > 0 ? "no row meets every --where." : "there are no rows below the header."
            );
            return null;
        }

        var site = options.SiteColumn is null
            ? asked.PlaceOf(options.Site is null ? SiteHeadings.Concat(UtilityHeadings) : SiteHeadings)
            : asked.PlaceNamedBy("--site-column", options.SiteColumn, run.Findings);
        var times = TimeColumns.Choose(asked, options, run.Findings);
        if (times is null || (site < 0 && options.SiteColumn is not null))
        {
            return null;
        }

        int[] taken = [site, .. times.All.Select(time => time.Place)];
        var values = ValueColumns.Choose(asked, taken, options, use, run.Findings);
        if (values.Intersect(taken).Any() || times.All.Any(time => time.Place == site))
        {
            run.Findings.Error(asked.Finding("the time, the value and the site each need a column of their own."));
            return null;
        }

        if (values.Count == 0 || choice.OneSeries(asked, times, values, site) is not { } chosen)
        {
            return null;
        }

        chosen = chosen.WithCells(times.Time.Place, TimeColumn.WithMinutes);
        if (use.IsTemperature)
        {
            chosen = chosen.WithCells(values[0], cell => SuspectReading().IsMatch(cell) ? "suspect" : cell);
        }

        return new SeriesLayout(chosen, times, values, site, chosen.PlaceOf(ZoneHeadings))
        {
            IsTypicalYear = isTypicalYear,
        };
    }

    private static CellKind KindOf(TimeColumn time) =>
        time.Form switch
        {
            TimeForm.Stamp => CellKind.Instant,
            TimeForm.Date => CellKind.Date,
            _ => CellKind.Text,
        };

    // NOAA puts an s after a reading that it doubts.
    [GeneratedRegex(@"^-?[0-9.]+s\z")]
    private static partial Regex SuspectReading();
}
