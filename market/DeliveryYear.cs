using System.Globalization;

namespace Capsettle.Market;

/// <summary>1 June to 31 May in Eastern calendar days, written 2025/2026.</summary>
public readonly record struct DeliveryYear(int StartYear) : IComparable<DeliveryYear>
{
    /// <summary>Years outside this range are typing errors. The bound also limits the work one fact can cause.</summary>
    public const int Earliest = 2000,
        Latest = 2099;

    public DateOnly FirstDay => new(StartYear, 6, 1);

    public DateOnly LastDay => new(StartYear + 1, 5, 31);

    public DateSpan Days => new(FirstDay, LastDay);

    public DeliveryYear Next => new(StartYear + 1);

    public static DeliveryYear Of(DateOnly day) => new(day.Month >= 6 ? day.Year : day.Year - 1);

    public static DeliveryYear Parse(string text) =>
        TryParse(text, out var year)
            ? year
            : throw new FormatException($"'{text}' is not a delivery year such as 2025/2026.");

    public static bool TryParse(ReadOnlySpan<char> text, out DeliveryYear year)
    {
        year = default;
        if (
            text.Length != 9
            || text[4] != '/'
            || !int.TryParse(text[..4], NumberStyles.None, CultureInfo.InvariantCulture, out var first)
            || !int.TryParse(text[5..], NumberStyles.None, CultureInfo.InvariantCulture, out var second)
            || second != first + 1
            || first is < Earliest or > Latest
        )
        {
            return false;
        }

        year = new DeliveryYear(first);
        return true;
    }

    public int CompareTo(DeliveryYear other) => StartYear.CompareTo(other.StartYear);

    public override string ToString() => $"{StartYear}/{StartYear + 1}";

    public static bool operator <(DeliveryYear left, DeliveryYear right) => left.StartYear < right.StartYear;

    public static bool operator >(DeliveryYear left, DeliveryYear right) => left.StartYear > right.StartYear;

    public static bool operator <=(DeliveryYear left, DeliveryYear right) => left.StartYear <= right.StartYear;

    public static bool operator >=(DeliveryYear left, DeliveryYear right) => left.StartYear >= right.StartYear;
}
