using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>A cell that holds a day of readings: numbers with spaces between them, where x is a blank.</summary>
public static class NumberList
{
    public const string Blank = "x";

    /// <summary>The five-minute intervals of the day on which the clocks go back.</summary>
    public const int MostValues = 300;

    /// <summary>The number of values in a canonical text.</summary>
    public static int CountOf(string text) => text.Length == 0 ? 0 : text.AsSpan().Count(' ') + 1;

    /// <summary>Reads some values of a canonical text, from one place on. A list of one has that value in every place.</summary>
    public static void Read(string text, int first, Span<decimal?> values)
    {
        if (!text.Contains(' '))
        {
            values.Fill(ValueOf(text));
            return;
        }

        var place = 0;
        foreach (var range in text.AsSpan().Split(' '))
        {
            if (place >= first)
            {
                values[place - first] = ValueOf(text.AsSpan(range));
            }

            if (++place == first + values.Length)
            {
                return;
            }
        }
    }

    /// <summary>The size of the value that is farthest from zero.</summary>
    public static decimal LargestOf(string text)
    {
        var largest = 0m;
        foreach (var range in text.AsSpan().Split(' '))
        {
            largest = Math.Max(largest, Math.Abs(ValueOf(text.AsSpan(range)) ?? 0));
        }

        return largest;
    }

    private static decimal? ValueOf(ReadOnlySpan<char> text) =>
        text is "" or Blank ? null : decimal.Parse(text, CanonicalText.PlainDecimal);
}
