using System.CommandLine;
using Capsettle.Cli.Alone;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Gateway;
using Capsettle.Gateway.Access;
using Capsettle.Gateway.WebConsole;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;

namespace Capsettle.Cli.Operating;

internal static class ServeCommand
{
    private const int SqliteBusy = 5;
    private const string UsualDatabase = "capsettle.db";

    private static readonly Argument<string?> Folder = new("CASE")
    {
        Description =
            "A case folder to open. Its files are never changed, and a market already in --database wins over them.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<bool> Example = new("--example") { Description = "Open the built-in example." };
    private static readonly Option<bool> ExampleEmergency = new("--example-emergency")
    {
        Description = "Open the built-in example of an emergency.",
    };
    private static readonly Option<string> Listen = new("--listen")
    {
        Description = "The address and port. Port 0 takes a free one.",
        DefaultValueFactory = _ => "127.0.0.1:8080",
    };
    private static readonly Option<string> DatabaseFile = new("--database")
    {
        Description =
            $"The SQLite file, made if need be. By default {UsualDatabase}; with a case or the example, one that is deleted at the end.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = new Command("serve", "Run all five services, their APIs and the web console in this process.")
        {
            Folder,
            Example,
            ExampleEmergency,
            DatabaseFile,
            Listen,
            SellerFlag.Flag,
        };
        ReadFlags.AddTo(command);
        command.Add(CaseFindings.Strict);
        command.SetAction(
            async (parsed, cancel) =>
            {
                var scratch = Directory.CreateTempSubdirectory("capsettle-");
                try
                {
                    return await RunAsync(parsed, scratch.FullName, cancel);
                }
                finally
                {
                    scratch.Delete(recursive: true);
                }
            }
        );
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, string scratch, CancellationToken cancel)
    {
        var stdout = parsed.InvocationConfiguration.Output;
        var stderr = parsed.InvocationConfiguration.Error;
        var findings = parsed.NewFindings();
        var address = Settings.ParseEndpoint(Listen.Name, parsed.GetRequiredValue(Listen));
        var access = new AccessControl(Settings.FromEnvironment, address);
        var builder = WebHost.CreateBuilder(address, redis: null);
        var seller = parsed.GetValue(SellerFlag.Flag);
        var input = CaseFolder(parsed, scratch) is { } folder
            ? Case.Read(new DiskPath(folder), ReadFlags.From(parsed), findings).OwnedBy(seller)
            : null;
        if (input is null && seller is not null)
        {
            throw new UsageException("--seller: give a case folder, or send the seller's facts with `load --seller`.");
        }

        var file = parsed.GetValue(DatabaseFile)
            ?? (input is null ? UsualDatabase : Path.Combine(scratch, UsualDatabase));

        EmbeddedServices? services = null;
        await using var app = GatewayHost.Build(
            builder,
            new Peers(service => services!.Peers.CallsTo(service)),
            broker: null,
            access
        );
        await using (services = await OpenAsync(file, app.Services, cancel))
        {
            if (input is not null && findings.Errors.Count == 0)
            {
                await OpenCaseAsync(
                    input,
                    services.Client(cancel),
                    isKept: parsed.GetValue(DatabaseFile) is not null,
                    stderr
                );
            }

            if (findings.Report(stderr))
            {
                await stderr.WriteLineAsync(
                    $"The case has {Summary.Count(findings.Errors.Count, "problem")}. It is not served."
                );
                return ExitStatus.BadInput;
            }

            await app.StartAsync(cancel);
            await stdout.WriteLineAsync($"CAPSETTLE_SERVER={app.Urls.First()}");
            await stderr.WriteLineAsync($"The console is at {app.Urls.First()}{ConsoleSite.Root}. Ctrl+C stops it.");
            await Task.Delay(Timeout.InfiniteTimeSpan, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await app.StopAsync(CancellationToken.None);
            return ExitStatus.Done;
        }
    }

    /// <summary>
    /// Only an empty market is loaded from the files. A stored one may have been corrected since, and loading the files
    /// again would undo that.
    /// </summary>
    private static async Task OpenCaseAsync(Case input, MarketClient market, bool isKept, TextWriter stderr)
    {
        var stored = await StoredMarket.ReadAsync(market);
        if (!stored.IsEmpty)
        {
            stored.ReportDifferences(input, stderr);
            return;
        }

        if (!isKept)
        {
            await input.LoadAsync(market);
            return;
        }

        // A case with errors must not reach the file, where it would win over the mended case at the next start.
        var cancel = market.Options.CancellationToken;
        await using (var trial = await Embedded.StartAsync(cancel))
        {
            await input.LoadAsync(trial.Client(cancel));
        }

        if (input.Findings.Errors.Count == 0)
        {
            await input.SendAsync(market);
            await market.CatchUpAsync();
        }
    }

    private static string? CaseFolder(ParseResult parsed, string scratch) =>
        (parsed.GetValue(Folder), parsed.GetValue(Example), parsed.GetValue(ExampleEmergency)) switch
        {
            (var folder, false, false) => folder,
            (null, true, false) => Help.ExampleCommand.Unpack(scratch),
            (null, false, true) => Help.ExampleCommand.Unpack(scratch, "emergency"),
            (_, true, false) => throw new UsageException("--example: give either a case folder or --example."),
            _ => throw new UsageException("--example-emergency: give it without a case folder or --example."),
        };

    private static async Task<EmbeddedServices> OpenAsync(string file, IServiceProvider host, CancellationToken cancel)
    {
        try
        {
            return await EmbeddedServices.StartAsync(
                Embedded.Modules,
                file,
                host.GetRequiredService<Cache>(),
                TimeProvider.System,
                host.Logger(),
                cancel
            );
        }
        catch (SqliteException error)
        {
            throw new UsageException(
                $"--database: '{file}' cannot be used. {(error.SqliteErrorCode == SqliteBusy ? "Another process has it open." : error.Message)}"
            );
        }
    }
}
