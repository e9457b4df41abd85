namespace Capsettle.Files.Tables;

public enum DateOrder
{
    MonthFirst,
    DayFirst,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>
/// The user's answers for files that cannot tell. A file that tells otherwise is refused, if any of its cells turns on
/// the answer.
/// </summary>
public sealed record ReadOptions
{
    public static ReadOptions Default { get; } = new();

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }
}
