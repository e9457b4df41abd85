using System.CommandLine;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;

namespace Capsettle.Cli.Operating;

/// <summary>A connection to a deployment, and the flags that every command for one shares.</summary>
internal sealed class Server : IDisposable
{
    /// <summary>Long enough for a database or a service to restart.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly RemoteCalls calls;

    public Server(string url) =>
        calls =
            Uri.TryCreate(url, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
                ? RemoteCalls.ToServer(address, Credential, Patience)
                : throw new UsageException($"--server: '{url}' is not an address such as http://127.0.0.1:8080.");

    public static Option<string> Url { get; } =
        new("--server") { Description = "The gateway's address.", HelpName = "URL" };

    public static Option<string> Market { get; } =
        new("--market") { Description = "Which of the server's markets.", DefaultValueFactory = _ => Markets.Live };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON, as the API gives it." };

    /// <summary>Never a flag, which would show in the list of processes.</summary>
    private static string? Credential =>
        Bearer.FromSetting(Settings.FromEnvironment, "TOKEN")
        ?? Bearer.FromSetting(Settings.FromEnvironment, "API_KEY");

    /// <summary>Makes a command talk to the server that --server names, or else CAPSETTLE_SERVER.</summary>
    public static Command Calling(Command command, Func<ParseResult, MarketClient, Task<int>> run)
    {
        command.Add(Url);
        command.Add(Market);
        command.Add(Json);
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var server = new Server(
                    parsed.GetValue(Url)
                        ?? Settings.FromEnvironment.Optional("SERVER")
                        ?? throw new UsageException("Give --server URL, or set CAPSETTLE_SERVER.")
                );
                return await run(parsed, server.Client(parsed.GetRequiredValue(Market), cancel));
            }
        );
        return command;
    }

    public async Task<Identity> IdentityAsync(CancellationToken cancel) =>
        await new AccessService.AccessServiceClient(calls.Invoker).GetIdentityAsync(
            new GetIdentityRequest(),
            cancellationToken: cancel
        );

    public MarketClient Client(string market, CancellationToken cancel) => new(calls.Invoker, market, cancel);

    public void Dispose() => calls.Dispose();
}
