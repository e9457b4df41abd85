using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf.Collections;

namespace Capsettle.Cli.Operating;

/// <summary>Closing a period, looking at a close beforehand, and closing again all that are out of date.</summary>
internal static class CloseCommands
{
    private const int MostWarnings = 20;

    private static readonly Option<bool> WithGaps = new("--with-gaps")
    {
        Description =
            "Close it though it has gaps. What depends on them is not billed, or stays as it was billed before.",
    };

    private static readonly Option<bool> Preview = new("--preview")
    {
        Description = "Only show what would be billed. Nothing is approved or issued.",
    };

    public static Command Close()
    {
        var period = new Argument<string>("PERIOD")
        {
            Description = "A week such as 2026-W27, or a month such as 2026-07.",
        };
        var early = new Option<bool>("--early") { Description = "Close it though it has not ended." };
        var command = new Command(
            "close",
            "Issue a billing period's statements. Closing again bills only what changed."
        )
        {
            period,
            WithGaps,
            early,
            Preview,
        };
        return Server.Calling(command, (parsed, market) =>
        {
            var name = parsed.GetRequiredValue(period);
            return parsed.GetValue(Preview)
                ? PreviewAsync(parsed, market, name)
                : CloseAsync(parsed, market, name, parsed.GetValue(early));
        });
    }

    public static Command Reclose()
    {
        var command = new Command("reclose", "Close again every period that later facts have left out of date.")
        {
            WithGaps,
            Preview,
        };
        return Server.Calling(command, async (parsed, market) =>
        {
            var found = await market.Allocation.ListOutOfDateAsync(
                new MarketRequest { Market = market.Name },
                market.Options
            );
            if (found.Periods.Count == 0 || parsed.GetValue(Preview))
            {
                return parsed.Print(found, output => WriteOutOfDate(output, found.Periods));
            }

            // Each was closed before, so it may be closed again though it has not ended. One with gaps does not stop the rest.
            var status = ExitStatus.Done;
            foreach (var bill in found.Periods)
            {
                status = Math.Max(status, await CloseAsync(parsed, market, bill.Period, early: true));
            }

            return status;
        });
    }

    public static void WriteOutOfDate(TextWriter output, IReadOnlyList<PendingBill> periods)
    {
        if (periods.Count == 0)
        {
            output.WriteLine("No closed period is out of date.");
            return;
        }

        TextTable.Write(
            output,
            ["Out of date", ">Charges to bill", ">Credits to bill", ""],
            periods.Select(bill =>
                new[]
                {
                    bill.Period,
                    ToBill(bill.ChargesDifference),
                    ToBill(bill.CreditsDifference),
                    bill.Wholeness.IsWhole ? "" : "more is withheld",
                }
            )
        );
        output.WriteLine("`capsettle reclose` bills these.");
    }

    private static async Task<int> CloseAsync(ParseResult parsed, MarketClient market, string period, bool early)
    {
        var order = new ClosePeriodRequest
        {
            Market = market.Name,
            Period = period,
            WithGaps = parsed.GetValue(WithGaps),
            Early = early,
        };
        var reply = await market.Allocation.ClosePeriodAsync(order, market.Options);
        WriteWarnings(parsed, reply.Warnings);
        return parsed.Print(
            reply,
            output => Describe(output, period, reply),
            reply.Gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps
        );
    }

    private static async Task<int> PreviewAsync(ParseResult parsed, MarketClient market, string period)
    {
        var preview = await market.Allocation.PreviewCloseAsync(
            new PreviewCloseRequest { Market = market.Name, Period = period },
            market.Options
        );
        WriteWarnings(parsed, preview.Warnings);
        return parsed.Print(
            preview,
            output => Describe(output, preview),
            preview.Gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps
        );
    }

    private static void WriteWarnings(ParseResult parsed, RepeatedField<Problem> warnings)
    {
        var errors = parsed.InvocationConfiguration.Error;
        foreach (var warning in warnings.Take(MostWarnings))
        {
            var place = warning.Origin.Length > 0 ? warning.Origin : $"{warning.Table} {warning.Key}".TrimEnd();
            errors.WriteLine(
                TextTable.Printable(
                    $"warning: {place}{(warning.Column.Length > 0 ? $", column {warning.Column}" : "")}: {warning.Message}."
                )
            );
        }

        if (warnings.Count > MostWarnings)
        {
            errors.WriteLine($"and {warnings.Count - MostWarnings:N0} more warnings; --json gives all");
        }
    }

    private static void Describe(TextWriter output, string period, ClosePeriodResponse reply)
    {
        output.WriteLine(
            reply.Status switch
            {
                ClosePeriodResponse.HasGaps =>
                    $"{period} was not closed: it has {Summary.Count(reply.Gaps.Count, "gap")}. "
                        + "Supply what they ask for, or close it --with-gaps.",
                ClosePeriodResponse.Unchanged =>
                    $"{period} has not changed since version {reply.Closing.Version}. Nothing was issued.",
                _ => InWords(reply.Closing),
            }
        );
        if (reply.Gaps.Count > 0 && reply.Status != ClosePeriodResponse.HasGaps)
        {
            output.WriteLine("Withheld:");
        }

        Summary.WriteGaps(output, reply.Gaps, int.MaxValue);
    }

    private static string InWords(Closing closing)
    {
        var first = closing.Statements > 0 ? $" from number {closing.FirstStatement}" : "";
        var statements = Summary.Count(closing.Statements, "statement");
        var credits =
            closing.WhyNoCredits.Length > 0
                ? $". {closing.WhyNoCredits}"
                : $" and its credits {Dollars(closing.Credited, closing.Partial)}.";
        return $"Closed {closing.Period}, version {closing.Version}: {statements}{first}. "
            + $"The period's charges are {Dollars(closing.Charged, closing.Partial)}{credits}";
    }

    private static void Describe(TextWriter output, ClosePreview preview)
    {
        var bill = preview.Bill;

        output.WriteLine(
            $"Closing {bill.Period} would issue {Summary.Count(bill.Statements.Count, "statement")}. "
                + $"Charges to bill: {ToBill(bill.ChargesDifference)}. Credits to bill: {ToBill(bill.CreditsDifference)}."
        );
        Summary.WriteNotice(output, bill.Wholeness);
        if (bill.Statements.Count > 0)
        {
            output.WriteLine();
            Replies.WriteTable(output, bill.Statements);
        }

        if (preview.Approvals.Count > 0)
        {
            output.WriteLine($"{output.NewLine}It would approve {Summary.Count(preview.Approvals.Count, "request")}:");
            Replies.WriteTable(output, preview.Approvals, "id", "revision", "seller", "resource", "start", "end");
        }

        if (preview.ApprovalsChangeVerdicts)
        {
            output.WriteLine("Those approvals would change another request's verdict, so it may bill other amounts.");
        }

        if (preview.NeedsEarly)
        {
            output.WriteLine("The period has not ended, so it would need --early.");
        }

        if (preview.Gaps.Count > 0)
        {
            output.WriteLine($"It has {Summary.Count(preview.Gaps.Count, "gap")}, so it would need --with-gaps:");
            Summary.WriteGaps(output, preview.Gaps, int.MaxValue);
        }
    }

    /// <summary>What a close would bill is known exactly, even where it leaves something withheld.</summary>
    private static string ToBill(string difference) => Summary.Dollars(Money.Parse(difference));

    private static string Dollars(string amount, bool isPartial) => Summary.Dollars(Money.Parse(amount), isPartial);
}
