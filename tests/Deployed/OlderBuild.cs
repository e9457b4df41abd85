using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Deployed;

/// <summary>
/// A replica of charges from a build with older rules, which round each charge to the dollar. It shares the queue and
/// the database with the others, and is built and started once.
/// </summary>
public sealed class OlderBuild : IAsyncDisposable
{
    private readonly Scratch programs = new();
    private Host? charges;

    public async Task StartAsync(Deployment deployment)
    {
        if (charges is null)
        {
            await BuildAsync();
            charges = deployment.NewReplica(Services.Charges);
            charges.Programs = programs.Path;
        }

        // It is never ready if newer rules have written to the live market.
        charges.Start();
        await charges.ReadyAsync("live");
    }

    public async ValueTask DisposeAsync()
    {
        await (charges?.KillAsync() ?? Task.CompletedTask);
        programs.Dispose();
    }

    /// <summary>Both changes are in market/, so only that project is built again.</summary>
    private async Task BuildAsync()
    {
        using var build = new ChangedBuild();
        await build
            .Replace("market/RulesVersion.cs", $"=> {RulesVersion.Current};", $"=> {RulesVersion.Current - 1};")
            .Replace("market/Money.cs", ", 2, MidpointRounding", ", 0, MidpointRounding")
            .BuildAsync("market");
        foreach (var file in Directory.GetFiles(Host.Built))
        {
            File.Copy(file, programs[Path.GetFileName(file)]);
        }

        const string Changed = "Capsettle.Market.dll";
        File.Copy(Path.Combine(build.OutputOf("market"), Changed), programs[Changed], overwrite: true);
    }
}
