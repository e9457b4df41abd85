using Capsettle.Cli.Operating;
using Capsettle.Contracts;
using Grpc.Core;

namespace Capsettle.Cli.Settling;

/// <summary>A market that lasts for one run: in this process, or a scratch market on a server, which leaves the live one alone.</summary>
internal sealed class Workspace(MarketClient market, Func<ValueTask> close) : IAsyncDisposable
{
    public MarketClient Market => market;

    public static async Task<Workspace> OpenAsync(string? url, TextWriter stderr, CancellationToken cancel)
    {
        if (url is null)
        {
            var services = await Embedded.StartAsync(cancel);
            return new Workspace(services.Client(cancel), services.DisposeAsync);
        }

        var server = new Server(url);

        // Asked while the case is read, so the connection is ready for it, and a wrong address fails before anything is sent.
        var caller = await Task.Run(() => server.IdentityAsync(cancel), cancel);
        var market = server.Client($"{caller.ScratchPrefix}{Guid.NewGuid():N}", cancel);
        return new Workspace(market, async () =>
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(20));
            try
            {
                await market.Market.DropMarketAsync(
                    new MarketRequest { Market = market.Name },
                    cancellationToken: limit.Token
                );
            }
            catch (Exception error) when (error is RpcException or OperationCanceledException)
            {
                await stderr.WriteLineAsync(
                    $"warning: the server still holds market {market.Name}. `capsettle scratch delete {market.Name}` removes it."
                );
            }

            server.Dispose();
        });
    }

    public ValueTask DisposeAsync() => close();
}
