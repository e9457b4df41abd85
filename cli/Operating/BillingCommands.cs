using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Operating;

/// <summary>Closing periods, and reading their statements.</summary>
internal static class BillingCommands
{
    public static Command Close()
    {
        var period = new Argument<string>("PERIOD")
        {
            Description = "A week such as 2026-W27, or a month such as 2026-07.",
        };
        var withGaps = new Option<bool>("--with-gaps")
        {
            Description = "Close it though it has gaps. What depends on them is not billed.",
        };
        var early = new Option<bool>("--early") { Description = "Close it though it has not ended." };
        return Server.Calling(
            new Command("close", "Issue a billing period's statements. Closing again bills only what changed.")
            {
                period,
                withGaps,
                early,
            },
            async (parsed, market) =>
            {
                var order = new ClosePeriodRequest
                {
                    Market = market.Name,
                    Period = parsed.GetRequiredValue(period),
                    WithGaps = parsed.GetValue(withGaps),
                    Early = parsed.GetValue(early),
                };
                var reply = await market.Allocation.ClosePeriodAsync(order, market.Options);
                return parsed.Print(
                    reply,
                    output => Describe(output, order.Period, reply),
                    reply.Gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps
                );
            }
        );
    }

    public static Command Statements() =>
        new("statements", "Read what has been issued.") { List(), Show(), Closings() };

    private static void Describe(TextWriter output, string period, ClosePeriodResponse reply)
    {
        var closing = reply.Closing;
        output.WriteLine(
            reply.Status switch
            {
                ClosePeriodResponse.HasGaps =>
                    $"{period} was not closed: it has {Summary.Count(reply.Gaps.Count, "gap")}. Supply what they ask for, or close it --with-gaps.",
                ClosePeriodResponse.Unchanged =>
                    $"{period} has not changed since version {closing.Version}. Nothing was issued.",
                _ =>
                    $"Closed {period}, version {closing.Version}: {Summary.Count(closing.Statements, "statement")}{(closing.Statements > 0 ? $" from number {closing.FirstStatement}" : "")}. "
                        + TotalsOf(closing),
            }
        );
        if (reply.Gaps.Count > 0 && reply.Status != ClosePeriodResponse.HasGaps)
        {
            output.WriteLine("Withheld:");
        }

        Summary.WriteGaps(output, reply.Gaps, int.MaxValue);
    }

    private static string TotalsOf(Closing closing)
    {
        var charges = $"The period's charges are {Dollars(closing.Charged, closing.Partial)}";
        return closing.WhyNoCredits.Length > 0
            ? $"{charges}. {closing.WhyNoCredits}"
            : $"{charges} and its credits {Dollars(closing.Credited, closing.Partial)}.";
    }

    private static string Dollars(string amount, bool isPartial = false) =>
        Summary.Dollars(Money.Parse(amount), isPartial);

    /// <summary>A statement of release 0.1.0 says only whether anybody's amounts were withheld.</summary>
    private static bool IsPartial(Statement statement) =>
        statement.Wholeness is { } own ? !own.IsWhole : statement.Incomplete;

    private static Command List()
    {
        var after = new Option<long>("--after") { Description = "Only statements with a higher number." };
        var (period, seller, lse) = (Filter("period"), Filter("seller"), Filter("lse"));
        return Server.Calling(
            new Command("list", "List statements in the order issued.") { after, period, seller, lse },
            async (parsed, market) =>
            {
                var statements = new List<Statement>();
                var request = new ListStatementsRequest
                {
                    Market = market.Name,
                    After = parsed.GetValue(after),
                    Period = parsed.GetValue(period) ?? "",
                    Seller = parsed.GetValue(seller) ?? "",
                    Lse = parsed.GetValue(lse) ?? "",
                    TotalsOnly = !parsed.GetValue(Server.Json),
                };
                while (
                    await market.Allocation.ListStatementsAsync(request, market.Options)
                        is { Statements.Count: > 0 } page
                )
                {
                    statements.AddRange(page.Statements);
                    request.After = page.Cursor;
                }

                return parsed.PrintRows(
                    statements,
                    "number",
                    "period",
                    "role",
                    "party",
                    "version",
                    "total",
                    "billed_before",
                    "difference",
                    "incomplete",
                    "wholeness"
                );
            }
        );

        static Option<string> Filter(string name) => new($"--{name}") { Description = $"Only this {name}'s." };
    }

    private static Command Show()
    {
        var number = new Argument<long>("NUMBER") { Description = "The statement's number." };
        return Server.Calling(
            new Command("show", "Fetch one statement, just as it was issued.") { number },
            async (parsed, market) =>
            {
                var statement = await market.Allocation.GetStatementAsync(
                    new GetStatementRequest { Market = market.Name, Number = parsed.GetValue(number) },
                    market.Options
                );
                return parsed.Print(statement, output =>
                {
                    output.WriteLine(
                        $"Statement {statement.Number}: {statement.Role} {TextTable.Printable(statement.Party)}, {statement.Period}, version {statement.Version}, issued {statement.IssuedAt}"
                    );
                    output.WriteLine(
                        $"Total {Dollars(statement.Total, IsPartial(statement))}, billed before {Dollars(statement.BilledBefore)}, to bill now {Dollars(statement.Difference)}."
                    );
                    if (IsPartial(statement))
                    {
                        output.WriteLine(statement.Wholeness?.Notice ?? "The period was closed with gaps.");
                    }

                    output.WriteLine("Amounts of lines are dollars a day.");
                    foreach (
                        var rows in new IReadOnlyList<Google.Protobuf.IMessage>[]
                        {
                            statement.Charges,
                            statement.Lines,
                            statement.Credits,
                            statement.Forfeits,
                        }.Where(rows => rows.Count > 0)
                    )
                    {
                        output.WriteLine();
                        Replies.WriteTable(output, rows);
                    }
                });
            }
        );
    }

    private static Command Closings() =>
        Server.Calling(new Command("closings", "List every close that changed something."), async (parsed, market) =>
            parsed.PrintRows(
                await market.AllAsync(market.Allocation.ListClosingsAsync, reply =>
                    (reply.Closings, reply.NextPageToken)
                ),
                "period",
                "version",
                "closed_at",
                "closed_by",
                "first_statement",
                "statements",
                "charged",
                "credited",
                "partial",
                "why_no_credits"
            )
        );
}
