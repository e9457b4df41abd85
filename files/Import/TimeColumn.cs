using System.Text.RegularExpressions;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

internal enum TimeForm
{
    None,

    /// <summary>A date with a time of day.</summary>
    Stamp,
    Date,

    /// <summary>A time of day, such as 14:30.</summary>
    Clock,

    /// <summary>A time of day in digits, such as 1430.</summary>
    ClockDigits,

    /// <summary>An hour of the day, from 0 to 25.</summary>
    HourNumber,
}

/// <summary>A column that may hold times: the form of its cells, and what its heading says of them.</summary>
internal sealed partial record TimeColumn(int Place, string Name, TimeForm Form)
{
    private const int LongestHeading = 60;

    public StampPlace? Marks { get; private init; }

    /// <summary>The zone that the heading names.</summary>
    public string? Zone { get; private init; }

    /// <summary>Whether the times are in UTC or have offsets, so that no clock change blurs them.</summary>
    public bool IsAbsolute { get; private init; }

    public bool IsTimeOfDay => Form is TimeForm.Clock or TimeForm.ClockDigits or TimeForm.HourNumber;

    /// <summary>Whether the heading is made of words about time alone, as "UTC Time at End of Hour" is.</summary>
    public static bool IsLikely(string heading)
    {
        var words = WordsOf(heading);
        return words.Groups["time"].Success || words.Groups["start"].Success || words.Groups["end"].Success;
    }

    public static TimeColumn At(SeriesSheet sheet, int place)
    {
        var name = sheet.Headings[place];
        var sample = sheet.SampleAt(place);
        var words = WordsOf(name);
        var zone = words.Groups["zone"].Success ? words.Groups["zone"].Value : null;
        var form = FormOf(name, sample);
        return new TimeColumn(place, name, form)
        {
            Marks = (words.Groups["start"].Success, words.Groups["end"].Success) switch
            {
                (true, false) => StampPlace.Start,
                (false, true) => StampPlace.End,
                _ => null,
            },
            Zone = zone,
            IsAbsolute =
                zone is "utc" or "gmt" || (form == TimeForm.Stamp && Stamps.HasOffset(DateIn(sample[0]) ?? "")),
        };
    }

    /// <summary>The canonical text of a date or stamp in either date order, or null.</summary>
    public static string? DateIn(string text) =>
        DateText.Read(WithMinutes(text), DateOrder.MonthFirst) ?? DateText.Read(text, DateOrder.DayFirst);

    /// <summary>The EIA writes an hour as 2025-07-01T14, with no minutes.</summary>
    public static string WithMinutes(string text) => BareHour().Replace(text, "$0:00");

    /// <summary>Null when the cell is no time of day in this column's form.</summary>
    public TimeSpan? TimeOfDay(string cell) =>
        (Form, Digits(cell)) switch
        {
            (TimeForm.HourNumber, { } hour and <= 25) => TimeSpan.FromHours(hour),
            (TimeForm.ClockDigits, { } digits and <= 2400) when digits % 100 < 60 => new TimeSpan(
                digits / 100,
                digits % 100,
                0
            ),
            (TimeForm.Clock, 0) => TimeSpan.Zero,
            (TimeForm.Clock, _) => DateText.TimeOfDay(cell),
            _ => null,
        };

    private static Match WordsOf(string heading) =>
        heading.Length > LongestHeading ? Match.Empty : Words().Match(Heading.Key(heading));

    private static TimeForm FormOf(string heading, List<string> sample)
    {
        var dates = sample.Select(DateIn).OfType<string>().ToList();
        if (dates.Count * 2 > sample.Count)
        {
            // A workbook shows a stamp at midnight as its date alone.
            var hasTimes = dates.Exists(date => date.Length > DateText.DateLength && !date.Contains("T00:00:00"));
            return hasTimes ? TimeForm.Stamp : TimeForm.Date;
        }

        if (sample.Count(cell => DateText.TimeOfDay(cell) is not null) * 2 > sample.Count)
        {
            return TimeForm.Clock;
        }

        var numbers = sample.Select(Digits).OfType<int>().ToList();
        if (numbers.Count * 2 <= sample.Count)
        {
            return TimeForm.None;
        }

        if (
            numbers.Count(number => number >= 100) * 2 > numbers.Count
            && numbers.TrueForAll(number => number % 5 is 0 or 4)
        )
        {
            return TimeForm.ClockDigits;
        }

        // Under another heading, the numbers may count quarter hours.
        return HourWord().IsMatch(Heading.Key(heading)) ? TimeForm.HourNumber : TimeForm.None;
    }

    private static int? Digits(string cell) =>
        HourDigits().Match(cell) is { Success: true } match ? int.Parse(match.Groups["digits"].Value) : null;

    [GeneratedRegex(
        """
            ^( (?<time>date|time|stamp|interval|period|hour|hr|day|valid)
             | (?<start>start(ing)?|begin(ning)?|from|hb) | (?<end>end(ing)?|to|he)
             | (?<zone>utc|gmt|[ec][psd]?t|eastern|central)
             | local|prevailing|at(?=end|start|begin)|of|and|read(ing)?|usage|operating|data|meter|market|number|observation
             )+\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Words();

    [GeneratedRegex("hour|^hr|^h[eb]")]
    private static partial Regex HourWord();

    // A star or an X marks the hour that the clock repeats.
    [GeneratedRegex(@"^(HE\s?)?(?<digits>[0-9]{1,4})(\.0+)?[*X]?\z", RegexOptions.IgnoreCase)]
    private static partial Regex HourDigits();

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}(?=\z|[-+Z])")]
    private static partial Regex BareHour();
}
