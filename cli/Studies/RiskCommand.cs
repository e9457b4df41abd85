using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Insight;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Studies;
using Capsettle.Insight;
using Grpc.Core;

namespace Capsettle.Cli.Studies;

/// <summary>Joins a case and a study: simulated emergencies, priced by the settlement's rules.</summary>
internal static class RiskCommand
{
    private static readonly Argument<string> CaseFolder = new("case") { Description = "The case's folder." };

    private static readonly Option<string> Seller = Subject.Flag(
        "--seller",
        "S",
        "The seller whose charges are priced.",
        required: true
    );

    /// <summary>This and the ratio are also flags of a job on a server.</summary>
    public static Option<string> Year { get; } =
        Subject.Flag("--year", "DY", "For risk: the delivery year, where the seller holds resources in several.");

    public static Option<decimal?> BalancingRatio { get; } =
        new("--balancing-ratio")
        {
            HelpName = "B",
            Description = "For risk: the Balancing Ratio of every emergency, in place of working it out hour by hour.",
            Validators =
            {
                result =>
                {
                    if (
                        result.Tokens is [var token]
                        && decimal.TryParse(token.Value, out var ratio)
                        && ratio is < 0 or > 1
                    )
                    {
                        result.AddError("--balancing-ratio must be from 0 to 1.");
                    }
                },
            },
        };

    public static Command Create()
    {
        var command = new Command("risk", "Prices a seller's Non-Performance Charges over a study's simulated years.")
        {
            CaseFolder,
            Seller,
            Year,
            BalancingRatio,
            RulesFlag.Flag,
            CaseFindings.Strict,
        };
        var options = new StudyOptions(command, "the mean charges is at most this share of them, such as 0.02");
        options.Setting<double?>(
            "rating_load_scale",
            "Multiplies the load of every hour, in place of calibrating it to the target.",
            (settings, value) => settings with { RatingLoadScale = value },
            flag: "--load-scale"
        );
        command.SetAction((parsed, cancel) => RunAsync(parsed, options, cancel));
        return command;
    }

    /// <summary>The case is settled while the study is read.</summary>
    private static async Task<int> RunAsync(ParseResult parsed, StudyOptions options, CancellationToken cancel)
    {
        var loading = Task.Run(() => LoadAsync(parsed, cancel), cancel);
        try
        {
            return await Task.Run(
                () =>
                    StudyCommand.Run(
                        parsed,
                        options,
                        (_, folder) => Start(parsed, folder, loading.GetAwaiter().GetResult()),
                        cancel
                    ),
                CancellationToken.None
            );
        }
        finally
        {
            await ((Task)loading).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>There is no exposure where the case has errors.</summary>
    private static async Task<(Case Input, Exposure? Exposure)> LoadAsync(ParseResult parsed, CancellationToken cancel)
    {
        var starting = Embedded.StartAsync(cancel);
        var input = Case.Read(
                new DiskPath(parsed.GetRequiredValue(CaseFolder)),
                ReadFlags.From(parsed),
                parsed.NewFindings()
            )
            .Under(parsed.GetValue(RulesFlag.Flag));
        await using var services = await starting;
        await Subject.LoadAsync(input, services.Client(cancel), parsed.Text(Seller));
        if (input.Findings.Errors.Count > 0)
        {
            return (input, null);
        }

        var whose = new ExposureRequest { Seller = parsed.Text(Seller), DeliveryYear = parsed.Text(Year) };
        try
        {
            return (
                input,
                await SellerExposure.OfAsync(services.Peers, whose, new CallOptions(cancellationToken: cancel))
            );
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            // The refusal starts with a field of the request, which is a flag here.
            throw new UsageException(
                $"--{refusal.Status.Detail.Replace("delivery_year:", "year:", StringComparison.Ordinal)}"
            );
        }
    }

    private static (StudyRun<SellerRiskResult>, Func<SellerRiskResult, IStudyOutput>)? Start(
        ParseResult parsed,
        StudyFolder folder,
        (Case Input, Exposure? Exposure) loaded
    )
    {
        var (input, exposure) = loaded;
        StudyRun<SellerRiskResult>? run = null;
        try
        {
            run = exposure is null ? null : Analyses.Risk(folder.Study, exposure, parsed.GetValue(BalancingRatio));
        }
        catch (StudyException refused) when (refused.Problems[0].Table == StudyProblem.CaseResources)
        {
            input.Report(refused.Problems.Select(problem => InCase(input, problem)));
        }

        if (input.IsRefused(parsed.InvocationConfiguration.Error) || run is null)
        {
            return null;
        }

        return (run, result => new SellerRiskOutput(folder, result));
    }

    private static Problem InCase(Case input, StudyProblem problem) =>
        new()
        {
            Table = problem.Table,
            Column = problem.Column,
            Message = problem.Message.TrimEnd('.'),
            Origin = input.Listed.Last(fact => fact.Resources?.Resource == problem.Key).Origin,
        };
}
