using System.Text.RegularExpressions;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>A unit of power, of energy in an interval, or of temperature.</summary>
public sealed partial class SeriesUnit
{
    internal static readonly SeriesUnit Mw = new("MW", 1);

    private static readonly SeriesUnit Celsius = new("C", 0);
    private static readonly SeriesUnit Fahrenheit = new("F", 0);
    private static readonly SeriesUnit[] All =
    [
        Mw,
        new("kW", 0.001m),
        new("W", 0.000001m),
        new("GW", 1000),
        new("MWh", 1),
        new("kWh", 0.001m),
        new("Wh", 0.000001m),
        new("GWh", 1000),
        Celsius,
        Fahrenheit,
    ];

    private readonly decimal mwPerUnit;

    private SeriesUnit(string symbol, decimal mwPerUnit)
    {
        Symbol = symbol;
        this.mwPerUnit = mwPerUnit;
    }

    /// <summary>The units as <c>--unit</c> spells them.</summary>
    public static string[] Names => Array.ConvertAll(All, unit => unit.Name);

    internal string Symbol { get; }

    internal string Name => Symbol.ToLowerInvariant();

    internal bool IsEnergy => Symbol.EndsWith('h');

    internal bool IsTemperature => this == Celsius || this == Fahrenheit;

    /// <summary>The unit that this text is, such as "kWh", "megawatthours" or "deg F".</summary>
    internal static SeriesUnit? Named(string text)
    {
        var name = UnitWord().Replace(Heading.Key(text), word => word.Groups["drop"].Success ? "" : word.Value[..1]);
        return Array.Find(All, unit => unit.Name == name);
    }

    /// <summary>The unit that a heading names, as in "USAGE (kWh)", "AEP_MW" or "tmpf".</summary>
    internal static SeriesUnit? InHeading(string heading) =>
        UnitInHeading().Match(heading) is { Success: true } match ? Named(match.Value) : null;

    /// <summary>Whether an hour's figure is the same in both units, as it is in kW and kWh.</summary>
    internal bool AgreesOverAnHour(SeriesUnit other) =>
        this == other || (!IsTemperature && mwPerUnit == other.mwPerUnit);

    /// <summary>The average MW over an interval of this length, or else degrees Celsius.</summary>
    internal decimal Convert(decimal value, int minutes)
    {
        if (IsTemperature)
        {
            return this == Fahrenheit ? (value - 32) * 5 / 9 : value;
        }

        return IsEnergy ? value * mwPerUnit * (60 / minutes) : value * mwPerUnit;
    }

    [GeneratedRegex("(?<drop>^deg(rees?)?)|kilo|mega|giga|watts?|hours?|hrs?|celsius|fahrenheit")]
    private static partial Regex UnitWord();

    // A single letter counts only in brackets or at the end. A unit with a slash, such as W/m2 or $/kWh, is another unit.
    [GeneratedRegex(
        """
            (?<![/$]) ( (?<![a-z]) ([kmg][\s_]?w([-\s_]?h(rs?|ours?)?)? | wh | ((kilo|mega|giga)[-\s_]?)?watt(s|[-\s_]?hours?)?) (?![a-z/])
            | [km]wh(?!/) | [km]w\z
            | (?<=[(\[°])[wcf](?=[)\]]|\z) | (?<=_)w\z | (?<=(temp.*[_\s]|tmp|temp|deg))[cf](?=[)\]]|\z)
            | celsius | fahrenheit )
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex UnitInHeading();
}
