using System.CommandLine;
using Capsettle.Cli.Generating;
using Capsettle.Cli.Help;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Settling;
using Capsettle.Cli.Studies;
using Capsettle.Platform;
using Capsettle.Platform.Hosting;
using Grpc.Core;

namespace Capsettle.Cli;

internal static class Program
{
    /// <summary>Built once: commands share their options, and each new tree would add to every such option's list of parents.</summary>
    public static RootCommand Commands { get; } =
        ExamplesHelp.AddTo(
            new("Settles PJM capacity penalty charges and their credits.")
            {
                ExampleCommand.Create(),
                Init.InitCommand.Create(),
                Import.ImportCommand.Create(),
                SettleCommand.Settle(),
                SettleCommand.Validate(),
                Insight.ExplainCommand.Create(),
                Insight.WhatIfCommand.Create(),
                Insight.AdviseCommand.Create(),
                Insight.ReconcileCommand.Create(),
                Insight.MonthEndCommand.Create(),
                Insight.DiffCommand.Create(),
                Comparing.CompareCommand.Create(),
                Alone.CreditsCommand.Create(),
                GenerateCommand.Create(),
                ServeCommand.Create(),
                MarketCommands.Load(),
                MarketCommands.Status(),
                RecoverCommand.Create(),
                MarketCommands.Gaps(),
                ListCommand.Create(),
                MarketCommands.Approve(),
                CloseCommands.Close(),
                CloseCommands.Reclose(),
                BillingCommands.Statements(),
                ErrorCommands.Create(),
                ScratchCommands.Create(),
                KeyCommand.Create(),
                AdequacyCommand.Create(),
                ElccCommand.Create(),
                RiskCommand.Create(),
                OutlookCommand.Create(TimeProvider.System),
                PostingsCommand.Create(TimeProvider.System),
                StudyJobCommands.Create(),
                CompletionCommand.Create(),
            }
        );

    public static async Task<int> RunAsync(
        string[] args,
        TextWriter stdout,
        TextWriter stderr,
        CancellationToken cancel = default
    )
    {
        // An argument that starts with @ is a name, not a file of more arguments.
        var parsed = Commands.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            await stderr.WriteLineAsync(
                $"{string.Concat(parsed.Errors.Select(error => $"error: {error.Message}{stderr.NewLine}"))}See {ExamplesHelp.PathOf(parsed.CommandResult.Command)} --help."
            );
            return ExitStatus.BadInput;
        }

        try
        {
            var streams = new InvocationConfiguration
            {
                Output = stdout,
                Error = stderr,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
            };
            return await parsed.InvokeAsync(streams, cancel);
        }
        catch (Exception error) when (Explain(error) is var (status, message))
        {
            await stderr.WriteLineAsync(message);
            return status;
        }
    }

    private static Task<int> Main(string[] args) => RunAsync(args, Console.Out, Console.Error);

    /// <summary>Null for a fault in the program, whose stack trace is worth having.</summary>
    private static (int Status, string Message)? Explain(Exception error) =>
        error switch
        {
            OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } => (
                ExitStatus.Interrupted,
                "Interrupted."
            ),
            UsageException or SettingException => (ExitStatus.BadInput, $"error: {error.Message}"),
            RpcException
            {
                StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.FailedPrecondition
            } refusal => (ExitStatus.BadInput, $"error: {refusal.Status.Detail}"),
            RpcException failure => (ExitStatus.Failed, $"error: {failure.Status.Detail} ({failure.StatusCode})"),
            _ when Outage.IsOutOfMemory(error) => (
                ExitStatus.Failed,
                $"error: the input needs more than the {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20:N0} MB of memory that this program may use. "
                    + "Give it more, or take the input in parts, such as a delivery year at a time."
            ),
            IOException or UnauthorizedAccessException => (ExitStatus.Failed, $"error: {error.Message}"),
            _ => null,
        };
}
