using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Nodes;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

/// <summary>The five services in this process, with some facts settled.</summary>
internal sealed class Loaded(EmbeddedServices services) : IAsyncDisposable
{
    public MarketClient Market { get; } = services.Client(TestContext.Current.CancellationToken);

    public InsightService.InsightServiceClient Insight => Market.Insight;

    public static Task<Loaded> OfAsync(Scenario scenario) => OfAsync(Generated.Facts(scenario.WriteTo));

    public static Task<Loaded> OfAsync(string folder) =>
        OfAsync(
            Generated.Facts(copy =>
                Directory
                    .GetFiles(folder, "*.csv")
                    .ToList()
                    .ForEach(file => File.Copy(file, Path.Combine(copy, Path.GetFileName(file))))
            )
        );

    public static async Task<Loaded> OfAsync(IEnumerable<Fact> facts)
    {
        var loaded = new Loaded(await Embedded.StartAsync(TestContext.Current.CancellationToken));
        await loaded.SubmitAsync(facts);
        return loaded;
    }

    public static IEnumerable<string> DaysOf(string start, string end) =>
        new DateSpan(start.ToDate(), end.ToDate()).EachDay().Select(day => day.ToText());

    /// <summary>Each as the next revision of its key.</summary>
    public async Task SubmitAsync(params IEnumerable<Fact> facts)
    {
        Assert.All(await Market.SubmitAsync(facts.Select(fact => new Fact(fact) { Revision = 0 })), outcome =>
            Assert.Empty(outcome.Faults)
        );
        await Market.CatchUpAsync();
    }

    public Task<Settlement> SettlementAsync() => Settlement.FetchAsync(Market, []);

    /// <summary>Each service's journal position and what it has sent: anything stored or published moves one of them.</summary>
    public async Task<string> JournalsAsync() => $"{await Market.Market.GetStatusAsync(new MarketRequest())}";

    public Task<Explanation> ExplainAsync(ChargeLine line, string day, long statement = 0) =>
        Insight
            .ExplainChargeAsync(
                new ExplainChargeRequest
                {
                    Date = day,
                    Charge = line.Charge,
                    Seller = line.Seller,
                    Resource = line.Resource,
                    Zone = line.Zone,
                    Product = line.Product,
                    Basis = line.Basis,
                    Statement = statement,
                }
            )
            .ResponseAsync;

    public Task<Explanation> ExplainAsync(MarketLine line, string day, long statement = 0)
    {
        var isByZone = LineKinds.Named(line.Line).Subject == LineSubject.Zone;
        if (line.Role == PartyRole.Seller.Name())
        {
            var ofSeller = new ExplainChargeRequest
            {
                Date = day,
                Charge = line.Line,
                Seller = line.Party,
                Row = line.Subject,
                Statement = statement,
            };
            return Insight.ExplainChargeAsync(ofSeller).ResponseAsync;
        }

        var ofLse = new ExplainCreditRequest
        {
            Date = day,
            Charge = line.Line,
            Lse = line.Party,
            Zone = isByZone ? line.Subject : "",
            Row = isByZone ? "" : line.Subject,
            Statement = statement,
        };
        return Insight.ExplainCreditAsync(ofLse).ResponseAsync;
    }

    public Task<ListMarketLinesResponse> MarketLinesAsync(ListRequest? filter = null) =>
        Market.Allocation.ListMarketLinesAsync(filter ?? new ListRequest()).ResponseAsync;

    public ValueTask DisposeAsync() => services.DisposeAsync();
}
