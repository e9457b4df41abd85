using System.CommandLine;

namespace Capsettle.Cli.Tables;

internal enum DateOrder
{
    MonthFirst,
    DayFirst,
}

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>The user's answers for files that cannot tell. A file that tells otherwise is refused, if any of its cells turns on the answer.</summary>
internal sealed record ReadOptions
{
    private static readonly Option<string> DateOrderFlag = new Option<string>("--date-order")
    {
        Description = "How to read 7/1/2025 in a file that cannot tell. Month-first, with a warning, unless given.",
    }.AcceptOnlyFromAmong("month-first", "day-first");

    private static readonly Option<string> DecimalMarkFlag = new Option<string>("--decimal-mark")
    {
        Description = "The decimal mark of a file that cannot tell, as when its only clue is 1,234.",
    }.AcceptOnlyFromAmong("point", "comma");

    public static ReadOptions Default { get; } = new();

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public static void AddTo(Command command)
    {
        command.Options.Add(DateOrderFlag);
        command.Options.Add(DecimalMarkFlag);
    }

    public static ReadOptions From(ParseResult result) =>
        new()
        {
            DateOrder = result.GetValue(DateOrderFlag) switch
            {
                null => null,
                "day-first" => Tables.DateOrder.DayFirst,
                _ => Tables.DateOrder.MonthFirst,
            },
            DecimalMark = result.GetValue(DecimalMarkFlag) switch
            {
                null => null,
                "comma" => Tables.DecimalMark.Comma,
                _ => Tables.DecimalMark.Point,
            },
        };
}
