using System.Globalization;
using Capsettle.Market;

namespace Capsettle.Platform.Books;

/// <summary>
/// Turns texts into 32-bit cells and back. A short decimal is held in its cell, and any other text is kept once and
/// named by its place. FactBlock in store.proto describes the form, which is stored and so may not change.
/// </summary>
internal sealed class Cells
{
    private const int PlaceBits = 3;
    private const int MostPlaces = (1 << PlaceBits) - 1;
    private const int MostDigits = int.MaxValue >> PlaceBits;

    private readonly List<string> texts = [];
    private readonly Dictionary<string, int> places = [];

    // The day number of each text that has been read as a date, and 0 for the others.
    private readonly List<int> days = [];

    public IReadOnlyList<string> Texts => texts;

    public int OfText(string text)
    {
        if (!places.TryGetValue(text, out var place))
        {
            place = texts.Count;
            places.Add(text, place);
            texts.Add(text);
            days.Add(0);
        }

        return place;
    }

    public int OfText(ReadOnlySpan<char> text) =>
        places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var place)
            ? place
            : OfText(text.ToString());

    public int OfNumber(string text) => Packed(text) ?? OfText(text);

    public int OfNumber(long number) =>
        number is >= 0 and <= MostDigits
            ? ~((int)number << PlaceBits)
            : OfText(number.ToString(CultureInfo.InvariantCulture));

    public string Text(int cell) => cell >= 0 ? texts[cell] : Unpacked(cell).ToString(CultureInfo.InvariantCulture);

    /// <summary>Null for a blank.</summary>
    public decimal? Number(int cell) => cell >= 0 ? texts[cell].ToOptionalDecimal() : Unpacked(cell);

    public long WholeNumber(int cell) =>
        cell >= 0 ? long.Parse(texts[cell], CultureInfo.InvariantCulture) : ~cell >> PlaceBits;

    /// <summary>The day of a date, or of a time on the Eastern clock.</summary>
    public DateOnly Day(int cell)
    {
        if (days[cell] == 0)
        {
            days[cell] = texts[cell][..10].ToDate().DayNumber;
        }

        return DateOnly.FromDayNumber(days[cell]);
    }

    private static decimal Unpacked(int cell) =>
        new(~cell >> PlaceBits, 0, 0, isNegative: false, (byte)(~cell & MostPlaces));

    /// <summary>Null unless the text is a decimal that fits a cell and would be written back just as it is.</summary>
    private static int? Packed(string text)
    {
        var point = text.IndexOf('.');
        var wholeDigits = point < 0 ? text.Length : point;
        var places = point < 0 ? 0 : text.Length - point - 1;
        var hasLeadingZero = wholeDigits > 1 && text[0] == '0';
        if (wholeDigits == 0 || hasLeadingZero || places > MostPlaces || point == text.Length - 1)
        {
            return null;
        }

        var digits = 0L;
        for (var i = 0; i < text.Length; i++)
        {
            if (i == point)
            {
                continue;
            }

            digits = (digits * 10) + (text[i] - '0');
            if (!char.IsAsciiDigit(text[i]) || digits > MostDigits)
            {
                return null;
            }
        }

        return ~(((int)digits << PlaceBits) | places);
    }
}
