using System.CommandLine;
using Capsettle.Files.Tables;

namespace Capsettle.Cli;

/// <summary>The flags that fill in <see cref="ReadOptions"/>. Every command that reads a table has them.</summary>
internal static class ReadFlags
{
    private static readonly Option<string> DateOrderFlag = new Option<string>("--date-order")
    {
        Description = "How to read 7/1/2025 in a file that cannot tell. Month-first, with a warning, unless given.",
    }.AcceptOnlyFromAmong("month-first", "day-first");

    private static readonly Option<string> DecimalMarkFlag = new Option<string>("--decimal-mark")
    {
        Description = "The decimal mark of a file that cannot tell, as when its only clue is 1,234.",
    }.AcceptOnlyFromAmong("point", "comma");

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
                "day-first" => DateOrder.DayFirst,
                _ => DateOrder.MonthFirst,
            },
            DecimalMark = result.GetValue(DecimalMarkFlag) switch
            {
                null => null,
                "comma" => DecimalMark.Comma,
                _ => DecimalMark.Point,
            },
        };
}
