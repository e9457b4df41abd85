using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Access;

[CollectionDefinition(nameof(Rivals))]
public sealed class SharedRivals : ICollectionFixture<Rivals>;

/// <summary>A guarded gateway whose live market has two sellers and two LSEs. All that is S1's alone is named MINE, and all that is S2's THEIRS.</summary>
public sealed class Rivals : IAsyncLifetime
{
    private EmbeddedServices services = null!;

    public MockProvider Provider { get; private set; } = null!;

    public Guarded Gateway { get; private set; } = null!;

    public Peers Peers => services.Peers;

    /// <summary>The number of each party's second statement.</summary>
    public Dictionary<string, long> Statements { get; private set; } = [];

    public static Scenario Case()
    {
        var market = new Scenario(2025)
            .Add("obligations", "lse=L2 zone=PECO $all ucap_mw=300")
            .Unit("SHARED", 10, 12)
            .Owner("SHARED", "S2", 10, 14)
            .Unit("SHARED-2", 10, 8, "unlimited")
            .Owner("SHARED-2", "S2", 10, 8)
            .Tested("SHARED-2", 5, 5);
        foreach (var (name, seller) in new[] { ("MINE", "S1"), ("THEIRS", "S2") })
        {
            market
                .Unit($"{name}-G", 5, 10, seller: seller)
                .Unit($"{name}-SPARE", 20, 0, seller: seller)
                .Unit($"{name}-UNRATED", 5, 5, factor: null, seller: seller)
                .Unit($"{name}-DR", 5, 5, "demand", seller: seller)
                .Add("registrations", $"registration={name}-REG resource={name}-DR delivery_year=$year nominated_mw=5")
                .Add("sites", $"site={name}-SITE delivery_year=$year registration={name}-REG")
                .Add("meter_readings", $"site={name}-SITE time=2025-07-01T14:00 metered_mw=1")
                .Add("buy_bids", $"id={name}-BID seller={seller} delivery_year=$year lda=PECO ucap_mw=3")
                .Add("relief", $"id={name}-RELIEF resource={name}-DR seller={seller} start=2026-01-01 ucap_mw=1")
                .Add(
                    "replacements",
                    $"id={name}-R seller={seller} resource={name}-G source_type=buy_bid source={name}-BID ucap_mw=1 start=2025-07-01 end=2025-07-31 submitted=2025-05-01"
                )
                .Add(
                    "commitments",
                    $"id={name}-STRAY resource={name}-UNKNOWN seller={seller} delivery_year=$year auction=BRA ucap_mw=1"
                );
        }

        // S2 owes on days on which it has no row, so a gap on the shared resource names it.
        return market.Derate("SHARED", "2025-08-01", "2025-08-02", null, "S2");
    }

    public async ValueTask InitializeAsync()
    {
        (services, Provider) = (await Embedded.StartAsync(CancellationToken.None), await MockProvider.StartAsync());
        Gateway = await new Guarded(Peers, url => Guarded.Everything(url, Provider)).StartAsync();
        await LoadAsync("live");

        // A second version of every statement, caused by facts of both sellers and both LSEs.
        var (billing, close) = (
            Gateway.As("billing").Allocation,
            new ClosePeriodRequest { Period = "2025-W27", WithGaps = true }
        );
        await billing.ClosePeriodAsync(close);
        var changed = Case()
            .Change("capacity", "resource=MINE-G", "icap_mw=4")
            .Change("capacity", "resource=THEIRS-G", "icap_mw=3")
            .Change("capacity", "resource=SHARED seller=S2", "icap_mw=9")
            .Change("obligations", "lse=L1", "ucap_mw=110")
            .Change("obligations", "lse=L2", "ucap_mw=350");
        await LoadAsync("live", changed);
        await billing.ClosePeriodAsync(close);
        Statements = (await billing.ListStatementsAsync(new()))
            .Statements.Where(one => one.Version == 2)
            .ToDictionary(one => one.Party, one => one.Number);
        await LoadAsync("earlier");
    }

    public async Task LoadAsync(string market, Scenario? facts = null)
    {
        var publisher = Gateway.As("publisher", market);
        Assert.DoesNotContain(
            await publisher.SubmitAsync(
                Generated.Facts((facts ?? Case()).WriteTo).Select(fact => new Fact(fact) { Revision = 0 })
            ),
            outcome => outcome.Status == Outcome.Refused
        );
        await publisher.CatchUpAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Gateway.DisposeAsync();
        await Provider.DisposeAsync();
        await services.DisposeAsync();
    }
}
