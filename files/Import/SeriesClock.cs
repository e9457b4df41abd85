using Capsettle.Files.Tables;
using NodaTime;

namespace Capsettle.Files.Import;

/// <summary>
/// Settles the zone of one file's times, and which end of an interval they mark. Neither is guessed, because a wrong
/// answer moves every value to another hour and shows nowhere.
/// </summary>
internal sealed class SeriesClock(SeriesSheet sheet, TimeColumns columns, SeriesOptions options, Findings findings)
{
    /// <summary>The EIA's API gives the end of each hour, in UTC unless it has an offset.</summary>
    private readonly bool isFromEia =
        Heading.Key(columns.Time.Name) == "period" && sheet.PlaceOf("respondent", "subba") >= 0;

    /// <summary>
    /// A typical year keeps standard time all year, whatever its zone does, and gives each hour's start.
    /// </summary>
    public bool IsTypicalYear { get; init; }

    /// <summary>The zone that the user gave, or the one assumed. Null when there is neither.</summary>
    public static DateTimeZone? Given(SeriesOptions options)
    {
        if (options.TimeZone is not null)
        {
            return Stamps.ZoneNamed(options.TimeZone);
        }

        return options.AssumesEasternTime ? Stamps.Eastern : null;
    }

    /// <summary>Null when an error asks for the flag.</summary>
    /// <param name="inRow">What the rows' own column of time zones says, if there is one.</param>
    public DateTimeZone? Zone(string inRow, IEnumerable<TimedRow> rows)
    {
        if (rows.All(row => row.Time.Kind == DateTimeKind.Utc))
        {
            return DateTimeZone.Utc;
        }

        var stated = columns.Time.Zone ?? columns.Date?.Zone ?? (isFromEia ? "UTC" : inRow);
        var given = Given(options);
        if (Stamps.ZoneNamed(stated) is { } zone)
        {
            if (options.TimeZone is not null && zone.Id != given?.Id)
            {
                findings.Warn(Finding($"the file says that its times are in {zone.Id}, so --time-zone is not used."));
            }

            return zone;
        }

        if (given is null || (stated != "" && options.TimeZone is null))
        {
            findings.Error(
                Finding(
                    $"the file names no clock that is known. Give --time-zone {SeriesOptions.EasternTime} for Eastern prevailing time, EST for standard time all year, or UTC."
                )
            );
            return null;
        }

        return IsTypicalYear ? DateTimeZone.ForOffset(Stamps.StandardOffset(given)) : given;
    }

    /// <summary>Null when an error asks for the flag.</summary>
    public StampPlace? Stamp(List<TimedRow> rows, bool isObservation)
    {
        if (columns.End is not null)
        {
            return StampPlace.Start;
        }

        var runsTo24 = rows.Exists(row => row.Clock >= TimeSpan.FromHours(24));
        var stated = columns.Time.Marks ?? (isFromEia || runsTo24 ? StampPlace.End : null);
        if (stated is not null && options.Stamp is not null && stated != options.Stamp)
        {
            findings.Error(
                Finding($"the file says that each time is the {Name(stated.Value)} of its interval, against --stamp.")
            );
            return null;
        }

        var countsFromZero = columns.Time.Form == TimeForm.HourNumber && rows.Exists(row => row.Clock == TimeSpan.Zero);
        var stamp = stated
            ?? options.Stamp
            ?? (isObservation || IsTypicalYear || countsFromZero ? StampPlace.Start : null);
        if (stamp is null)
        {
            findings.Error(
                Finding($"the file does not say whether a time is the start or the end of its interval. {Advice(rows)}")
            );
        }

        return stamp;
    }

    private static string Name(StampPlace stamp) => stamp == StampPlace.Start ? "start" : "end";

    /// <summary>A download of whole days has midnight as its first start, or as its last end.</summary>
    private static string Advice(List<TimedRow> rows)
    {
        var first = rows.Min(row => row.Time);
        var last = rows.Max(row => row.Time);
        var span = $"The times run from {first:s} to {last:s}";
        return (first.TimeOfDay == TimeSpan.Zero, last.TimeOfDay == TimeSpan.Zero, first.Kind) switch
        {
            (true, false, DateTimeKind.Unspecified) =>
                $"{span}, which suggests --stamp start. Give that, or --stamp end.",
            (false, true, DateTimeKind.Unspecified) =>
                $"{span}, which suggests --stamp end. Give that, or --stamp start.",
            _ => "Give --stamp start or --stamp end.",
        };
    }

    private Finding Finding(string message) => sheet.Finding(message, columns.Time.Name);
}
