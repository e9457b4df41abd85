using System.Globalization;
using Capsettle.Market;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Contracts;

/// <summary>One column of a table of facts: how its text is checked, and its canonical form.</summary>
public sealed class FactColumn
{
    public const int MaxLength = 200;

    private static readonly DateSpan KnownDays = new(
        new DeliveryYear(DeliveryYear.Earliest).FirstDay,
        new DeliveryYear(DeliveryYear.Latest).LastDay
    );

    private readonly FieldDescriptor field;

    internal FactColumn(FieldDescriptor field)
    {
        this.field = field;
        Rule = field.GetOptions().GetExtension(SchemaExtensions.Col);
        Choices = Rule.Holds switch
        {
            Holds.Product => [.. Enum.GetValues<Product>().Select(Terms.Name)],
            Holds.SharedKind => [.. LineKinds.Billed.Where(kind => kind.IsSharedByLses).Select(kind => kind.Name)],
            _ => Rule.Choices.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        };
        Blank = Rule.Holds == Holds.Product ? Product.Cp.Name() : Rule.Blank;
    }

    public string Name => @field.Name;

    public ColumnRule Rule { get; }

    public IReadOnlyList<string> Choices { get; }

    public string Blank { get; }

    public bool IsFlag => @field.FieldType == FieldType.Bool;

    /// <summary>Whether it holds a time on a five-minute mark.</summary>
    public bool IsMark => Rule.Marks != Marks.Unspecified;

    /// <summary>The largest value of a number; null for other columns, and for a list of numbers.</summary>
    public decimal? Maximum => Rule.List ? null : LargestNumber;

    private decimal? LargestNumber =>
        Rule.Holds switch
        {
            Holds.Mw => 1_000_000,
            Holds.Fraction => 1,
            Holds.Factor => 10,
            Holds.Price => 100_000,
            Holds.Dollars => 1_000_000_000_000,
            Holds.Count => Outcome.HighestRevision,
            _ => null,
        };

    public string Get(IMessage row) =>
        field.Accessor.GetValue(row) switch
        {
            bool flag => flag ? "true" : "false",
            var text => (string)text,
        };

    public void Set(IMessage row, string text) => field.Accessor.SetValue(row, IsFlag ? text == "true" : text);

    /// <summary>A text in canonical form, or null where this column cannot hold it.</summary>
    public string? Canonical(string text)
    {
        if (IsFlag)
        {
            return text == "true" ? "true" : "false";
        }

        var canonical = text.Trim();
        if (Check(ref canonical) is not null)
        {
            return null;
        }

        return canonical == text ? text : canonical;
    }

    /// <summary>Returns what is wrong with the value, or null.</summary>
    internal string? Normalise(IMessage row)
    {
        if (IsFlag)
        {
            return null;
        }

        var given = Get(row);
        var text = given.Trim();
        var cause = Check(ref text);
        if (text != given)
        {
            Set(row, text);
        }

        return cause;
    }

    private string? Check(ref string text)
    {
        if (text.Length == 0)
        {
            text = Blank;
            return Rule.Optional ? null : "a value is needed";
        }

        if (Rule.List)
        {
            return CheckList(ref text);
        }

        if (text.Length > MaxLength)
        {
            return $"it is longer than {MaxLength} characters";
        }

        if (HasAnyBelow(text, Rule.Key ? ' ' : '\t'))
        {
            return "it holds a control character";
        }

        if (Choices.Count > 0)
        {
            return Choices.Contains(text) ? null : $"'{text}' is not one of {string.Join(", ", Choices)}";
        }

        if (Maximum is { } maximum)
        {
            return CheckNumber(ref text, maximum);
        }

        switch (Rule.Holds)
        {
            case Holds.Lda:
                text = LdaTree.Spell(text);
                return null;
            case Holds.Year:
                return DeliveryYear.TryParse(text, out _) ? null : $"'{text}' is not a delivery year such as 2025/2026";
            case Holds.Time:
                return text == "24:00" || TimeOnly.TryParseExact(text, "HH:mm", out _)
                    ? null
                    : $"'{text}' is not a time such as 14:30";
            case Holds.Date:
                return DateOnly.TryParseExact(text, "O", out var day)
                    ? CheckDay(day)
                    : $"'{text}' is not a date such as 2025-07-01";
            case Holds.Instant:
                return CheckInstant(ref text);
            default:
                return null;
        }
    }

    /// <summary>The framework's range search allocates on each call until it is compiled for speed, which a short run never reaches.</summary>
    private static bool HasAnyBelow(string text, char lowest)
    {
        foreach (var character in text)
        {
            if (character < lowest)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// True for the likes of 1234.5: below 100,000, and with no zero to spare. Most MW and prices are such, and so need
    /// not be parsed.
    /// </summary>
    private static bool IsShortAndCanonical(string text)
    {
        const int MostWholeDigits = 5;
        const int MostCharacters = 20;
        var wholeDigits = text.Length;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '.' && wholeDigits == text.Length)
            {
                wholeDigits = i;
            }
            else if (!char.IsAsciiDigit(text[i]))
            {
                return false;
            }
        }

        var startsWell = wholeDigits == 1 || (wholeDigits > 1 && text[0] != '0');
        var endsWell = wholeDigits == text.Length || text[^1] is not ('0' or '.');
        return startsWell && endsWell && wholeDigits <= MostWholeDigits && text.Length <= MostCharacters;
    }

    private static string? CheckDay(DateOnly day) => KnownDays.Contains(day) ? null : $"{day:O} is outside {KnownDays}";

    private string? CheckList(ref string text)
    {
        var values = text.Split(' ', NumberList.MostValues + 1, StringSplitOptions.RemoveEmptyEntries);
        if (values.Length > NumberList.MostValues)
        {
            return $"it has more than {NumberList.MostValues} values";
        }

        for (var i = 0; i < values.Length; i++)
        {
            if (values[i].Length > MaxLength)
            {
                return $"value {i + 1} is longer than {MaxLength} characters";
            }

            if (values[i] != NumberList.Blank && CheckNumber(ref values[i], LargestNumber!.Value) is { } cause)
            {
                return $"value {i + 1}: {cause}";
            }
        }

        text = string.Join(' ', values);
        return null;
    }

    private string? CheckInstant(ref string text)
    {
        if (IsMark && MarkChecks.IsCanonical(text, KnownDays))
        {
            return null;
        }

        if (!EasternTime.TryParse(text, out var time))
        {
            return $"'{text}' is not a date or a time such as 2025-07-01T14:30:00-04:00";
        }

        if (CheckDay(time.Day) is { } outside)
        {
            return outside;
        }

        if (IsMark)
        {
            return MarkChecks.Check(ref text, time, Rule);
        }

        return Rule.Key ? CheckHour(ref text, time.Clock) : null;
    }

    /// <summary>A time in a key names an hour. It is rewritten on the Eastern clock, so that one hour has one key.</summary>
    private static string? CheckHour(ref string text, DateTimeOffset clock)
    {
        if (clock.Ticks % TimeSpan.TicksPerHour != 0)
        {
            return $"'{text}' is not the start of an hour";
        }

        text = clock.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);
        return null;
    }

    private string? CheckNumber(ref string text, decimal maximum)
    {
        if (Rule.Holds is Holds.Mw or Holds.Price && IsShortAndCanonical(text))
        {
            return null;
        }

        if (!decimal.TryParse(text, CanonicalText.PlainDecimal, CultureInfo.InvariantCulture, out var number))
        {
            return $"'{text}' is not a decimal number such as 12.5";
        }

        text = number.ToText();
        if (Rule.Signed && number < 0)
        {
            return number < -maximum ? $"{text} is out of range: the least is {-maximum:N0}" : null;
        }

        return number < 0 ? $"{text} is negative"
            : number > maximum
                ? $"{text} is out of range: the most is {maximum:N0}{(Rule.Holds == Holds.Fraction ? " (write 38% as 0.38)" : "")}"
            : Rule.Holds == Holds.Dollars && number != Math.Round(number, 2) ? $"{text} is not whole cents"
            : Rule.Holds == Holds.Count && number != Math.Round(number) ? $"{text} is not a whole number"
            : null;
    }
}
