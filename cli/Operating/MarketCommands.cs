using System.CommandLine;
using Capsettle.Cli.Alone;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Operating;

/// <summary>Putting facts into a running market, and seeing how it stands.</summary>
internal static class MarketCommands
{
    public static Command Load()
    {
        var withdraw = new Option<bool>("--withdraw") { Description = "Take these facts back." };
        var command = new Command(
            "load",
            "Send a case's facts to a server. A row that differs from the one held corrects it."
        )
        {
            SettleCommand.CaseFolder,
            withdraw,
            SellerFlag.Flag,
        };
        ReadFlags.AddTo(command);
        command.Add(CaseFindings.Strict);
        return Server.Calling(command, async (parsed, market) =>
        {
            var stderr = parsed.InvocationConfiguration.Error;
            var findings = parsed.NewFindings();
            var input = Case.Read(
                    new DiskPath(parsed.GetRequiredValue(SettleCommand.CaseFolder)),
                    ReadFlags.From(parsed),
                    findings
                )
                .OwnedBy(parsed.GetValue(SellerFlag.Flag));
            if (findings.IsStrict && !parsed.GetValue(withdraw))
            {
                await input.CheckAloneAsync(market.Options.CancellationToken);
            }

            if (findings.Errors.Count > 0)
            {
                findings.Report(stderr);
                await stderr.WriteLineAsync(
                    $"The case has {Summary.Count(findings.Errors.Count, "problem")}. Nothing was sent."
                );
                return ExitStatus.BadInput;
            }

            var sender = new CaseSender(input, market, input.Report);
            var reply = new SubmitResponse();
            Action<Outcome>? keep = parsed.GetValue(Server.Json) ? reply.Outcomes.Add : null;
            if (parsed.GetValue(withdraw))
            {
                await sender.SendEachAsync(input.Facts.Select(fact => new Fact(fact) { Withdrawn = true }), keep);
            }
            else if (keep is not null)
            {
                await sender.SendEachAsync(input.Facts, keep);
            }
            else
            {
                await sender.SendAsync();
            }

            try
            {
                await market.CatchUpAsync();
                await input.CheckSentAsync(market);
            }
            finally
            {
                // A row that was refused is named even where a service then fails to answer.
                findings.Report(stderr);
            }

            var hasRefusals = findings.Errors.Count > 0;
            var gaps = await market.GapsAsync();
            return parsed.Print(
                reply,
                Describe,
                hasRefusals ? ExitStatus.BadInput
                    : gaps.Count > 0 ? ExitStatus.Gaps
                    : ExitStatus.Done
            );

            void Describe(TextWriter output)
            {
                output.WriteLine(
                    $"{Count(Outcome.Accepted):N0} accepted, {Count(Outcome.AlreadyHad):N0} already had, {Count(Outcome.Refused):N0} refused. The market has {Summary.Count(gaps.Count, "gap")}."
                );
                Summary.WriteGaps(output, gaps, most: 5);
            }

            int Count(string status) => sender.CountOf(status);
        });
    }

    public static Command Status() =>
        Server.Calling(
            new Command("status", "Show which services answer, and how far each is behind."),
            async (parsed, market) =>
            {
                var status = await market.Market.GetStatusAsync(
                    new MarketRequest { Market = market.Name },
                    market.Options
                );
                var rows = status.Services.Select(service =>
                    service.Progress is { } progress
                        ?
                        [
                            service.Service,
                            $"{progress.Version:N0}",
                            $"{service.Lag:N0}",
                            $"{progress.Unsent:N0}",
                            $"{progress.OldestUnsentSeconds:N0}",
                            $"{progress.RulesVersion}",
                            progress.Failure.Length > 0 ? progress.Failure : "up",
                        ]
                        : new[] { service.Service, "", "", "", "", "", $"down: {service.Down}" }
                );
                return parsed.Print(
                    status,
                    output =>
                    {
                        TextTable.Write(
                            output,
                            ["Service", ">Journal", ">Parcels behind", ">Unsent", ">Oldest (s)", "Rules", "State"],
                            rows
                        );
                        WriteFactsQueue(output, status.FactsQueue);
                        WriteOutOfDate(output, status);
                        if (status.Doubts.Count > 0)
                        {
                            output.WriteLine($"No period can be closed. {Doubt.Describe(status.Doubts)}");
                        }
                    },
                    status.Doubts.Count == 0
                    && status.Services.All(service => service.Progress is { Failure: "" })
                    && status.FactsQueue?.State is not (FactsQueueStatus.Unread or FactsQueueStatus.Unknown)
                        ? ExitStatus.Done
                        : ExitStatus.Failed
                );
            }
        );

    private static void WriteOutOfDate(TextWriter output, MarketStatus status)
    {
        if (status.OutOfDateUnknown.Length > 0)
        {
            output.WriteLine(
                $"{output.NewLine}It is not known whether a closed period is out of date. {status.OutOfDateUnknown}"
            );
        }
        else if (status.OutOfDate.Count > 0)
        {
            output.WriteLine();
            CloseCommands.WriteOutOfDate(output, status.OutOfDate);
        }
    }

    public static Command Gaps() =>
        Server.Calling(new Command("gaps", "List what a running market lacks."), async (parsed, market) =>
        {
            await market.CatchUpAsync();
            var gaps = await market.GapsAsync();
            parsed.PrintRows(gaps, "subject", "missing", "start", "end", "message");
            return gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps;
        });

    public static Command Approve()
    {
        var id = new Argument<string>("ID") { Description = "The request's id." };
        var revision = new Option<long?>("--revision")
        {
            Description =
                "The revision that you saw, as `list verdicts` shows it. If another stands, nothing is approved.",
        };
        return Server.Calling(
            new Command("approve", "Make an accepted replacement final.") { id, revision },
            async (parsed, market) =>
            {
                var seen = parsed.GetValue(revision);
                if (seen < 1)
                {
                    throw new UsageException("--revision: revisions count from 1.");
                }

                var order = new ApproveReplacementRequest
                {
                    Market = market.Name,
                    Id = parsed.GetRequiredValue(id),
                    Revision = seen ?? 0,
                };
                var verdict = await market.Market.ApproveReplacementAsync(order, market.Options);
                if (seen is null)
                {
                    await parsed.InvocationConfiguration.Error.WriteLineAsync(
                        $"warning: revision {verdict.Revision} stood, and is the one approved. Give --revision to be sure of which."
                    );
                }

                return parsed.Print(verdict, output => output.WriteLine($"Request {verdict.Id} is {verdict.Status}."));
            }
        );
    }

    private static void WriteFactsQueue(TextWriter output, FactsQueueStatus? queue)
    {
        if (queue is null)
        {
            return;
        }

        output.WriteLine();
        output.WriteLine($"Facts queue: {queue.State}. {queue.Cause}".TrimEnd());
        if (queue.Refused > 0)
        {
            output.WriteLine(
                $"The market lacks the facts of {Summary.Count((int)queue.Refused, "refused message")}. See capsettle errors list."
            );
        }
    }
}
