using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Gateway;
using Capsettle.Platform.Hosting;
using Capsettle.Platform.Nodes;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Storage;
using Capsettle.Tests.Support;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Capsettle.Tests.Access;

/// <summary>A scratch market has a quota and an expiry, and gives way to the live market.</summary>
public sealed class ScratchTests : IAsyncLifetime
{
    private EmbeddedServices services = null!;
    private Guarded gateway = null!;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        services = await Embedded.StartAsync(Cancel);
        var settings = new Dictionary<string, string>
        {
            ["API_KEYS"] = Credentials.Entries,
            ["SCRATCH_ENTRIES"] = "100",
        };
        gateway = await new Guarded(services.Peers, _ => settings).StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await gateway.DisposeAsync();
        await services.DisposeAsync();
    }

    [Fact]
    public async Task A_quota_is_of_all_a_callers_markets_and_deleting_one_frees_its_part()
    {
        var first = await ScratchOfAsync("lse:L1", "first");
        var second = await ScratchOfAsync("lse:L1", "second");
        await first.SubmitAsync(Obligations(60));
        var held = (await first.Market.ListScratchMarketsAsync(new(), first.Options)).Markets[0].Entries;

        Assert.Contains($"have {held + 60} entries, and its quota is 100", await RefusalAsync(second, Obligations(60)));
        Assert.Contains($"have {held + 50} entries", await RefusalAsync(second, Obligations(1, end: "2075-05-31")));
        var series = SeriesTests.SeriesOf(Obligations(60));
        var ofSeries = await Assert.ThrowsAsync<RpcException>(() => SeriesTests.SubmitAsync(second, series));
        Assert.Contains($"have {held + 60} entries", ofSeries.Status.Detail);
        var wordy = Obligations(30).ConvertAll(fact => new Fact(fact) { Origin = new string('o', 1000) });
        Assert.Contains("bytes, and its quota is 30,000", await RefusalAsync(second, wordy));
        Assert.Equal([first.Name], await NamesAsync("lse:L1"));

        await (await ScratchOfAsync("lse:L2", "first")).SubmitAsync(Obligations(100));
        await gateway.As("operator", "scratch-large").SubmitAsync(Obligations(500));
        await first.Market.DropMarketAsync(new MarketRequest { Market = first.Name }, first.Options);
        Assert.Equal(Outcome.Accepted, (await second.SubmitAsync(Obligations(60)))[^1].Status);
    }

    [Fact]
    public async Task Calls_that_come_together_cannot_pass_the_quota_of_markets()
    {
        var calls = Enumerable
            .Range(1, 8)
            .Select(async number => await (await ScratchOfAsync("seller:S1", $"{number}")).SubmitAsync(Obligations(1)));

        var refusal = await Assert.ThrowsAsync<RpcException>(() => Task.WhenAll(calls));

        Assert.Contains("more than its quota of 5", refusal.Status.Detail);
        Assert.Equal(5, (await NamesAsync("seller:S1")).Count);
    }

    [Fact]
    public async Task Each_caller_is_shown_its_own_until_they_expire_and_an_operator_is_shown_all()
    {
        var own = await ScratchOfAsync("lse:L1", "own");
        await own.SubmitAsync(Obligations(3));
        await gateway.As("operator", "kept").SubmitAsync(Obligations(3));

        var listed = await own.Market.ListScratchMarketsAsync(new(), own.Options);
        var row = Assert.Single(listed.Markets);
        Assert.Equal((own.Name, "key:lse-L1", 100), (row.Market, row.MadeBy, listed.Quota.Entries));
        Assert.InRange(row.Entries, 3, 6);
        var expiry = DateTimeOffset.Parse(row.ExpiresAt);
        Assert.Equal(TimeSpan.FromDays(7), expiry - DateTimeOffset.Parse(row.ChangedAt));
        foreach (var other in new[] { "lse:L2", "seller:S1", "billing", "publisher" })
        {
            Assert.Empty(await NamesAsync(other));
        }

        var housekeeping = gateway.App.Services.GetServices<IHostedService>().OfType<Housekeeping>().Single();
        await housekeeping.TidyAsync(expiry.AddSeconds(-1), Cancel);
        Assert.Equal([own.Name], await NamesAsync("operator"));

        await housekeeping.TidyAsync(expiry.AddYears(1), Cancel);
        Assert.Empty(await NamesAsync("operator"));
        Assert.Contains("was deleted", (await Assert.ThrowsAsync<RpcException>(own.CatchUpAsync)).Status.Detail);
        Assert.Contains(
            "L1",
            (await gateway.SendAsync("GET", "/v1/obligations?market=kept", Credentials.KeyOf("operator"))).Body
        );
    }

    [Fact]
    public async Task The_command_line_lists_and_deletes()
    {
        await gateway.As("operator", "scratch-trial").SubmitAsync(Obligations(3));

        Assert.Matches(@"scratch-trial +key:operator +[3-6] ", (await RunAsync("list")).Output);
        Assert.Equal(2, (await RunAsync("delete", "scratch-trail")).Status);
        Assert.Equal(0, (await RunAsync("delete", "scratch-trial")).Status);
        Assert.Equal("None.", (await RunAsync("list")).Output.Trim());

        Task<Run> RunAsync(params string[] args) => Run.Of(["scratch", .. args, "--server", gateway.Url]);
    }

    [Fact]
    public async Task A_service_that_is_short_of_memory_refuses_the_scratch_market_and_closes_the_live_one()
    {
        var live = gateway.As("operator");
        var scratch = await ScratchOfAsync("lse:L1", "large");
        services.Nodes.Single(node => node.Name == Services.Charges).States.Scratch.MostHeapBytes = 0;

        await scratch.SubmitAsync(Bench.Corrections(Bench.Facts()));
        await live.SubmitAsync(Bench.Corrections(Bench.Facts()));

        var refusal = await Assert.ThrowsAsync<RpcException>(scratch.CatchUpAsync);
        Assert.StartsWith("charges has no memory to spare for scratch market", refusal.Status.Detail);
        await live.CloseAsync(Bench.Week);
        Assert.Equal(["lse L1 1680.00", "seller S1 1680.00"], Ledgers.Billed(await live.StatementsAsync()));
        await scratch.Market.DropMarketAsync(new MarketRequest { Market = scratch.Name }, scratch.Options);
        Assert.Empty(await NamesAsync("lse:L1"));
    }

    [Fact]
    public void A_setting_that_is_no_number_is_refused() =>
        Assert.Contains(
            "CAPSETTLE_SCRATCH_DAYS: '1w' is not a whole number",
            Assert
                .Throws<SettingException>(() => new Guarded(services.Peers, _ => new() { ["SCRATCH_DAYS"] = "1w" }))
                .Message
        );

    private static List<Fact> Obligations(int count, string end = "2026-05-31") =>
        [
            .. Enumerable
                .Range(1, count)
                .Select(lse => new Fact
                {
                    Obligations = new()
                    {
                        Lse = $"L{lse}",
                        Zone = "PECO",
                        Start = "2025-06-01",
                        End = end,
                        UcapMw = "1",
                    },
                }),
        ];

    private static async Task<string> RefusalAsync(MarketClient market, List<Fact> facts)
    {
        var refusal = await Assert.ThrowsAsync<RpcException>(() => market.SubmitAsync(facts));
        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
        return refusal.Status.Detail;
    }

    private async Task<MarketClient> ScratchOfAsync(string role, string name)
    {
        var me = await gateway.SendAsync("GET", "/v1/me", Credentials.KeyOf(role));
        return gateway.As(role, Identity.Parser.ParseJson(me.Body).ScratchPrefix + name);
    }

    private async Task<List<string>> NamesAsync(string role)
    {
        var reply = await gateway.SendAsync("GET", "/v1/scratch-markets", Credentials.KeyOf(role));
        return [.. ListScratchMarketsResponse.Parser.ParseJson(reply.Body).Markets.Select(row => row.Market)];
    }
}
