using System.Text.RegularExpressions;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>
/// Settles the unit of each value. A file may state it in a column, in the heading of the values or in a title such as
/// "Units: kWh". Every such statement must agree with the others, and with the unit that the user gave.
/// </summary>
internal sealed partial class StatedUnits
{
    private readonly SeriesSheet sheet;
    private readonly SeriesUnit? given;
    private readonly Findings findings;
    private readonly int unitPlace;
    private readonly Dictionary<int, string> cellByLine = [];
    private readonly Dictionary<(string Cell, string Heading, bool IsHourly), SeriesUnit?> settled = [];

    public StatedUnits(SeriesSheet sheet, SeriesUnit? given, Findings findings)
    {
        this.sheet = sheet;
        this.given = given;
        this.findings = findings;

        // A column headed "unit" may instead name generating units.
        unitPlace = sheet.Places.FirstOrDefault(
            place => IsUnitHeading(sheet.Headings[place]) && sheet.ValuesAt(place).Exists(IsUnit),
            -1
        );
        foreach (var row in unitPlace < 0 ? [] : sheet.Rows)
        {
            cellByLine[row.Line] = row[unitPlace];
        }
    }

    /// <summary>How messages name the unit that was given.</summary>
    public string GivenAs { get; init; } = "--unit";

    public bool IsTemperature { get; init; }

    public static bool IsUnitHeading(string heading) => UnitHeading().IsMatch(Heading.Key(heading));

    /// <summary>Null when an error says why the unit is in doubt. Each such error is given once.</summary>
    public SeriesUnit? Of(Reading reading)
    {
        // The columns of a day's hours share one unit.
        var heading = WideMeter.IsHourHeading(reading.Column) ? "" : reading.Column;
        var key = (cellByLine.GetValueOrDefault(reading.Line, ""), heading, reading.Minutes == 60);
        if (!settled.TryGetValue(key, out var unit))
        {
            unit = Settle(reading, key.Item1);
            settled[key] = unit;
        }

        return unit;
    }

    private static bool IsUnit(string text) => SeriesUnit.Named(text) is not null || OtherUnit().IsMatch(text);

    private SeriesUnit? Settle(Reading reading, string cell)
    {
        if (cell != "" && SeriesUnit.Named(cell) is null)
        {
            var column = sheet.Headings[unitPlace];
            return Refuse(
                new Finding(
                    reading.File,
                    reading.Line,
                    column,
                    $"{CellText.Quote(cell)} is no unit that can be imported. Delete such rows, or choose the others, as with --where {SeriesSheet.Typed($"{column}=kWh")}."
                )
            );
        }

        var statements = Statements(reading, cell);
        if (statements is not [var first, ..])
        {
            return Unstated(reading);
        }

        var isHourly = reading.Minutes == 60;
        foreach (var other in statements.Skip(1))
        {
            if (isHourly ? !first.Unit.AgreesOverAnHour(other.Unit) : first.Unit != other.Unit)
            {
                return Refuse(
                    first.At(
                        $"the file says {first.Unit.Symbol} here, but {other.Unit.Symbol} on line {other.Line}. Correct one of the two."
                    )
                );
            }
        }

        // "--unit kw" also stands for kWh, but "--unit kwh" is a claim that short intervals add up.
        if (
            given is not null
            && (!first.Unit.AgreesOverAnHour(given) || (!isHourly && given.IsEnergy && !first.Unit.IsEnergy))
        )
        {
            return Refuse(
                first.At(
                    $"the file says {first.Unit.Symbol}, but {GivenAs} says {given.Symbol}. Correct the one that is wrong."
                )
            );
        }

        return OfRightKind(first.Unit, reading);
    }

    private SeriesUnit? Unstated(Reading reading)
    {
        if (given is null)
        {
            var choices = IsTemperature
                ? "c or --unit f"
                : "mw or kw for average power, or mwh or kwh for the energy in each interval";
            return Refuse(sheet.Finding($"the file does not say what its values are in. Give --unit {choices}."));
        }

        if (reading.Minutes < 60 && !given.IsEnergy && !given.IsTemperature && EnergyWord().IsMatch(reading.Column))
        {
            return Refuse(
                reading.Finding(
                    $"the heading suggests the energy in each {reading.Minutes} minutes, but --unit says {given.Symbol}. Give --unit {given.Name}h, or put ({given.Symbol}) in the heading."
                )
            );
        }

        return OfRightKind(given, reading);
    }

    private SeriesUnit? OfRightKind(SeriesUnit unit, Reading reading)
    {
        if (unit.IsTemperature == IsTemperature)
        {
            return unit;
        }

        var remedy = IsTemperature ? "Give --value with the heading of the temperatures." : "Give --temperature.";
        return Refuse(reading.Finding($"the values are in {unit.Symbol}. {remedy}"));
    }

    private List<Statement> Statements(Reading reading, string cell)
    {
        var statements = new List<Statement>();
        if (SeriesUnit.Named(cell) is { } inCell)
        {
            statements.Add(new Statement(inCell, reading.File, reading.Line, sheet.Headings[unitPlace]));
        }

        if (SeriesUnit.InHeading(reading.Column) is { } inHeading)
        {
            statements.Add(new Statement(inHeading, reading.File, sheet.HeaderLine, reading.Column));
        }

        foreach (var title in sheet.Titles)
        {
            var words = title
                .Cells.SelectMany(text => text.Split([':', '='], StringSplitOptions.RemoveEmptyEntries))
                .ToList();
            var label = words.FindIndex(IsUnitHeading);
            if (label >= 0 && label + 1 < words.Count && SeriesUnit.Named(words[label + 1]) is { } inTitle)
            {
                statements.Add(new Statement(inTitle, reading.File, title.Line, null));
            }
        }

        return statements;
    }

    private SeriesUnit? Refuse(Finding finding)
    {
        findings.Error(finding);
        return null;
    }

    [GeneratedRegex(@"^((value|usage|energy|reading|meter|consumption)?(units?|uom)|units?ofmeasure(ment)?)\z")]
    private static partial Regex UnitHeading();

    [GeneratedRegex(@"^([km]?var?h?|therms?|[cm]cf|gal(lons)?|kelvin)\z", RegexOptions.IgnoreCase)]
    private static partial Regex OtherUnit();

    [GeneratedRegex("usage|consum|energy", RegexOptions.IgnoreCase)]
    private static partial Regex EnergyWord();

    private sealed record Statement(SeriesUnit Unit, string File, int Line, string? Column)
    {
        public Finding At(string message) => new(File, Line, Column, message);
    }
}
