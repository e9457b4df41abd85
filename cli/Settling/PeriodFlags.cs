using System.CommandLine;
using Capsettle.Market;

namespace Capsettle.Cli.Settling;

/// <summary>The day at which results are split, and the days that they are kept to.</summary>
internal static class PeriodFlags
{
    private static readonly Option<string> AsOfFlag = new("--as-of")
    {
        Description =
            "Split each line at this day into billed, accrued and forecast. A test that is not yet due is taken to pass.",
        HelpName = "DATE",
    };
    private static readonly Option<string> YearFlag = new("--delivery-year")
    {
        Description = "Keep the results to the days of this year.",
        HelpName = "2025/2026",
    };
    private static readonly Option<string> MonthFlag = new("--month")
    {
        Description = "Keep the results to the days of this month, whichever bill carries them.",
        HelpName = "2026-01",
    };

    public static void AddTo(Command command)
    {
        command.Add(AsOfFlag);
        command.Add(YearFlag);
        command.Add(MonthFlag);
    }

    /// <summary>Null without the flag.</summary>
    public static DateOnly? AsOf(ParseResult parsed)
    {
        if (parsed.GetValue(AsOfFlag) is not { } text)
        {
            return null;
        }

        return DateOnly.TryParseExact(text, "O", out var day) && IsKnown(day)
            ? day
            : throw new UsageException($"--as-of: '{text}' is not a date such as 2026-01-31.");
    }

    /// <summary>All days, without either flag.</summary>
    public static DateSpan Days(ParseResult parsed) =>
        (parsed.GetValue(YearFlag), parsed.GetValue(MonthFlag)) switch
        {
            (null, null) => Spans.Always,
            ({ } year, null) => DeliveryYear.TryParse(year, out var read)
                ? read.Days
                : throw new UsageException($"--delivery-year: '{year}' is not a year such as 2025/2026."),
            (null, { } month) => DateOnly.TryParseExact($"{month}-01", "O", out var first) && IsKnown(first)
                ? BillMonth.Of(first).Days
                : throw new UsageException($"--month: '{month}' is not a month such as 2026-01."),
            _ => throw new UsageException("Give --delivery-year or --month, not both."),
        };

    private static bool IsKnown(DateOnly day) => day.Year is >= DeliveryYear.Earliest and <= DeliveryYear.Latest;
}
