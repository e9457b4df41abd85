using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Operating;

/// <summary>Reading the statements that closes have issued.</summary>
internal static class BillingCommands
{
    public static Command Statements() =>
        new("statements", "Read what has been issued.") { List(), Show(), Closings() };

    private static string Dollars(string amount, bool isPartial = false) =>
        Summary.Dollars(Money.Parse(amount), isPartial);

    /// <summary>A statement of release 0.1.0 says only whether anybody's amounts were withheld.</summary>
    private static bool IsPartial(Statement statement) =>
        statement.Wholeness is { } own ? !own.IsWhole : statement.Incomplete;

    private static Command List()
    {
        var after = new Option<long>("--after") { Description = "Only statements with a higher number." };
        var period = Filter("period");
        var seller = Filter("seller");
        var lse = Filter("lse");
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
                    WithSuccessor = !parsed.GetValue(Server.Json),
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
                    "wholeness",
                    "superseded_by"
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
                    new GetStatementRequest
                    {
                        Market = market.Name,
                        Number = parsed.GetValue(number),
                        WithSuccessor = !parsed.GetValue(Server.Json),
                    },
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

                    if (statement.CarriedOver.Count > 0)
                    {
                        output.WriteLine("What was billed before and is now withheld stays billed.");
                    }

                    if (statement.SupersededBy > 0)
                    {
                        output.WriteLine($"It is superseded by statement {statement.SupersededBy}.");
                    }

                    output.WriteLine("Amounts of lines are dollars a day.");
                    foreach (
                        var rows in new IReadOnlyList<Google.Protobuf.IMessage>[]
                        {
                            statement.Charges,
                            statement.Lines,
                            statement.Credits,
                            statement.Forfeits,
                            statement.Instalments,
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
