using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Sense;

/// <summary>Finds a number that is out of scale with what it is about, or else outside its column's usual range.</summary>
internal static class NumberChecks
{
    private const string Mistyped = "a mistyped number";

    // MW are traded in tenths, so even the smallest resource may be rounded up to one.
    private const decimal SmallestTrade = 0.1m;

    // The multiples of a size among which corrected MW are believable.
    private static readonly Bounds NearItsSize = new(0.02m, 1.5m);

    public static Slip? Of(StoredRow row, NumberColumn number, SenseChecks service)
    {
        // Zero is the same in every unit, and an explicit zero is data.
        var text = row[number.Column];
        if (text is "" or "0")
        {
            return null;
        }

        // A signed number is judged by its size, and a list by its largest.
        var value = number.Column.Rule.List ? NumberList.LargestOf(text) : Math.Abs(text.ToDecimal());
        if (value == 0)
        {
            return null;
        }

        return OutOfScale(row, number, value, service) ?? OutOfRange(number, value);
    }

    private static Slip? OutOfScale(StoredRow row, NumberColumn number, decimal value, SenseChecks service)
    {
        var column = number.Column;
        if (number.Times is not { } times || service.SizeOf(row, column) is not { Mw: > 0 } size)
        {
            return null;
        }

        var isAbove = value > Math.Max(times.High * size.Mw, SmallestTrade);
        var isBelow = value < times.Low * size.Mw && !size.MayBeFarSmaller;
        if (!isAbove && !isBelow)
        {
            return null;
        }

        var seen = $"{value.ToText()} is far {(isAbove ? "above" : "below")} what fits {size}";
        var slip = new Slip(Slip.Scale, column.Name, seen, Mistyped)
        {
            Advice = "If the number is right, check that size",
            Sellers = size.Sellers,
        };
        var likely = column.Rule.Holds == Holds.Mw ? NearItsSize : times;
        return UnitSlips.Explained(slip, value, column.Rule.Holds, likely.Times(size.Mw));
    }

    private static Slip? OutOfRange(NumberColumn number, decimal value)
    {
        if (number.Usual is not { } usual || usual.Contains(value))
        {
            return null;
        }

        var seen = $"{value.ToText()} is outside the usual range, {usual}";
        var slip = new Slip(Slip.Range, number.Column.Name, seen, Mistyped);
        return UnitSlips.Explained(slip, value, number.Column.Rule.Holds, usual);
    }
}
