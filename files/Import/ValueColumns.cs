using System.Text.RegularExpressions;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Chooses the columns that hold a series' values.</summary>
internal static partial class ValueColumns
{
    public static bool IsLikely(string heading) => IsPower(heading) || IsTemperature(heading);

    /// <summary>The places of the columns. There are none when an error says which flags are needed.</summary>
    public static List<int> Choose(
        SeriesSheet sheet,
        IEnumerable<int> taken,
        SeriesOptions options,
        SeriesUse use,
        Findings findings
    )
    {
        if (options.ValueColumns.Count > 0)
        {
            var named = options
                .ValueColumns.Select(heading => sheet.PlaceNamedBy("--value", heading, findings))
                .Distinct()
                .ToList();
            return named.Contains(-1) ? [] : named;
        }

        var free = sheet
            .Places.Except(taken)
            .Where(place =>
                !TimeColumn.IsLikely(sheet.Headings[place]) && !StatedUnits.IsUnitHeading(sheet.Headings[place])
            )
            .ToList();
        var numbers = free.FindAll(sheet.HoldsNumbers);
        var measured = numbers.FindAll(place => !NotMeasured().IsMatch(sheet.Headings[place]));

        // The first of these tests that any column passes is the one that chooses.
        Predicate<string>[] tests = use.IsTemperature
            ? [heading => AirTemperature().IsMatch(Heading.Key(heading)), IsTemperature, _ => true]
            :
            [
                heading => IsOutputOf(use.Fuel, heading),
                heading => Heading.Key(heading) == "acsystemoutputw",
                IsPower,
                _ => true,
            ];
        var found = tests
            .Select(test => measured.FindAll(place => test(sheet.Headings[place])))
            .FirstOrDefault(places => places.Count > 0, []);
        if (found.Count == 1)
        {
            return found;
        }

        var choices = found.Count > 0 ? found : numbers;
        findings.Error(
            sheet.Finding(
                choices.Count == 0
                    ? $"no column holds numbers. Give --value with one of {sheet.HeadingsAt(sheet.Places)}."
                    : $"it is not clear which column has the values. Give one of {sheet.HeadingsAt(choices)}, as in --value {SeriesSheet.Typed(sheet.Headings[choices[0]])}. Repeat --value if each column is a site."
            )
        );
        return [];
    }

    /// <summary>Warns of each unread column that looks like a correction of the one that is read.</summary>
    public static void NameCorrections(SeriesSheet sheet, string used, Func<string, bool> isRead, Findings findings)
    {
        var subject = Subject(used);
        foreach (var place in sheet.Places)
        {
            var heading = sheet.Headings[place];
            var isAbout = subject == "" || Subject(heading) == "" || Subject(heading) == subject;
            if (
                Corrected().IsMatch(heading)
                && !Corrected().IsMatch(used)
                && isAbout
                && !isRead(heading)
                && sheet.HoldsNumbers(place)
            )
            {
                findings.Warn(
                    sheet.Finding(
                        $"this column seems to correct {used}, but is not read. To read it instead, use import series with --value {SeriesSheet.Typed(heading)}.",
                        heading
                    )
                );
            }
        }
    }

    private static string Subject(string heading) =>
        Qualifier().Replace(Corrected().Replace(Heading.Key(heading), ""), "");

    private static bool IsOutputOf(Fuel fuel, string heading) =>
        fuel != Fuel.Other
        && Qualifier().Replace(Heading.Key(heading), "").Equals($"{fuel}", StringComparison.OrdinalIgnoreCase);

    private static bool IsPower(string heading) =>
        SeriesUnit.InHeading(heading) is { IsTemperature: false } || PowerWord().IsMatch(heading);

    private static bool IsTemperature(string heading) =>
        SeriesUnit.InHeading(heading) is { IsTemperature: true }
        || heading.Contains("temp", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("value|usage|consumption|load|demand|generation|output|energy|power", RegexOptions.IgnoreCase)]
    private static partial Regex PowerWord();

    [GeneratedRegex(@"^(hourly)?(air|ambient|drybulb)?(temperature|temp|tmp)(2m|air)?(deg)?[cf]?\z")]
    private static partial Regex AirTemperature();

    // A register counts up from the day that the meter was fitted, so it is no interval's energy.
    [GeneratedRegex(@"forecast|cost|price|lmp|percent|factor|kva|register|cumulative|[$%]", RegexOptions.IgnoreCase)]
    private static partial Regex NotMeasured();

    [GeneratedRegex("(?<!un)(adjusted|corrected|cleaned|revised|imputed|edited)", RegexOptions.IgnoreCase)]
    private static partial Regex Corrected();

    [GeneratedRegex("raw|original|generation|[km]wh?")]
    private static partial Regex Qualifier();
}
