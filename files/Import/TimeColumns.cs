using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>
/// The columns that give each row's time: one of stamps, or one of dates and one of times of day. A file that gives
/// both ends of each interval also has an <paramref name="End"/>.
/// </summary>
internal sealed record TimeColumns(TimeColumn? Date, TimeColumn Time, TimeColumn? End)
{
    public IEnumerable<TimeColumn> All => new[] { Date, Time, End }.OfType<TimeColumn>();

    /// <summary>Null when an error says which flags are needed.</summary>
    public static TimeColumns? Choose(SeriesSheet sheet, SeriesOptions options, Findings findings)
    {
        var named = options.TimeColumns.Select(heading => sheet.PlaceNamedBy("--time", heading, findings)).ToList();
        if (named.Contains(-1))
        {
            return null;
        }

        var likely = sheet.Places.Where(place => TimeColumn.IsLikely(sheet.Headings[place])).ToList();
        var candidates = (named.Count > 0 ? named : likely).ConvertAll(place => TimeColumn.At(sheet, place));
        var times = Best(candidates.Where(column => column.Form == TimeForm.Stamp));
        List<TimeColumn> dates = [];
        if (times.Count == 0)
        {
            times = Best(candidates.Where(column => column.IsTimeOfDay));
            dates = Best(candidates.Where(column => column.Form == TimeForm.Date));
        }

        if (times is not [var time] || (time.IsTimeOfDay && dates.Count != 1))
        {
            findings.Error(sheet.Finding(Advice(sheet)));
            return null;
        }

        var ends = likely
            .Select(place => TimeColumn.At(sheet, place))
            .Where(end => end.Marks == StampPlace.End && end.Form == time.Form && end.Zone == time.Zone);
        return new TimeColumns(
            dates.FirstOrDefault(),
            time,
            time.Marks == StampPlace.Start ? ends.FirstOrDefault() : null
        );
    }

    /// <summary>The columns that leave the least doubt: UTC before a local clock, and a start before an end.</summary>
    private static List<TimeColumn> Best(IEnumerable<TimeColumn> columns) =>
        [
            .. columns
                .GroupBy(column =>
                    (!column.IsAbsolute, column.Marks is null, column.Marks, column.Zone is null, column.Form)
                )
                .OrderBy(group => group.Key)
                .FirstOrDefault()
                ?.AsEnumerable()
                ?? [],
        ];

    private static string Advice(SeriesSheet sheet)
    {
        var columns = sheet.Places.Select(place => TimeColumn.At(sheet, place)).ToList();
        var stamp = columns.Find(column => column.Form == TimeForm.Stamp);
        var date = columns.Find(column => column.Form == TimeForm.Date);
        var clock = columns.Find(column => column.IsTimeOfDay);
        const string Doubt = "it is not clear which column has the times.";
        var headings = $"The headings are {sheet.HeadingsAt(sheet.Places)}.";
        if (stamp is not null)
        {
            return $"{Doubt} Give its heading, as in --time {SeriesSheet.Typed(stamp.Name)}. {headings}";
        }

        return date is not null && clock is not null
            ? $"{Doubt} Give --time {SeriesSheet.Typed(date.Name)} --time {SeriesSheet.Typed(clock.Name)}, or the like. {headings}"
            : $"no column has both a date and a time of day, and no pair of columns has. The values must be hourly or finer. {headings}";
    }
}
