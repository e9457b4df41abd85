using System.CommandLine;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using static Capsettle.Cli.Insight.Subject;

namespace Capsettle.Cli.Insight;

internal static class MonthEndCommand
{
    private static readonly Option<string> Seller = Flag("--seller", "S", "Only this seller's bills.");
    private static readonly Option<string> Lse = Flag("--lse", "L", "Only this LSE's bills.");

    public static Command Create()
    {
        var command = new Command(
            "month-end",
            "Split each line of the monthly bills into billed, accrued and forecast, as of today or another day."
        )
        {
            Seller,
            Lse,
        };
        PeriodFlags.AddTo(command);
        return Asking(command, async (parsed, market) =>
        {
            var request = RequestOf(market, PeriodFlags.AsOf(parsed), PeriodFlags.Days(parsed));
            request.Seller = parsed.Text(Seller);
            request.Lse = parsed.Text(Lse);
            var monthEnd = await market.Insight.GetMonthEndAsync(request, market.Options);
            return parsed.Print(
                monthEnd,
                output => MonthEndOutput.WriteRows(output, monthEnd),
                monthEnd.Gaps.Count > 0 ? ExitStatus.Gaps : ExitStatus.Done
            );
        });
    }

    public static MonthEndRequest RequestOf(MarketClient market, DateOnly? asOf, DateSpan days) =>
        new()
        {
            Market = market.Name,
            AsOf = asOf?.ToText() ?? "",
            Start = days.StartText(),
            End = days.EndText(),
        };
}
