using Capsettle.Allocation;
using Capsettle.Contracts;
using Capsettle.Tests.Deployed;

namespace Capsettle.Tests.Storage;

/// <summary>A replica's books catch up with what another replica stored.</summary>
[Collection(nameof(Deployment))]
public class ReplicaTests(Deployment deployment)
{
    [Fact]
    public async Task A_loaded_book_learns_of_rows_that_came_changed_and_left_its_year()
    {
        await using var bench = await Bench.StartAsync(deployment);
        await bench.Market.SubmitAsync(YearTests.FiveYears().Where(fact => fact.Commitments?.Id != "C2025"));
        await bench.Market.CatchUpAsync();
        var other = new AllocationService.AllocationServiceClient(
            bench.NewReplica(new AllocationModule()).CallLocally()
        );
        Assert.Equal(["L1 240.00"], await CreditsAsync());

        await bench.Market.SubmitAsync([
            YearTests.Obligation("L2", "2028-05-31", "2029-07-09", "100"),
            YearTests.Obligation("L3", "2029-07-09", "2029-07-09", "200"),
        ]);
        Assert.Equal(["L1 60.00", "L2 60.00", "L3 120.00"], await CreditsAsync());

        await bench.Market.SubmitAsync([
            YearTests.Obligation("L2", "2028-05-31", "2028-05-31", "100"),
            YearTests.Obligation("L3", "2029-07-09", "2029-07-09", "300"),
        ]);
        Assert.Equal(["L1 60.00", "L3 180.00"], await CreditsAsync());

        async Task<IEnumerable<string>> CreditsAsync()
        {
            var day = new ListRequest
            {
                Market = bench.Market.Name,
                Start = "2029-07-09",
                End = "2029-07-09",
            };
            var reply = await other.ListCreditsAsync(day, bench.Market.Options);
            return Assert.Single(reply.Days).Credits.Select(credit => $"{credit.Lse} {credit.Amount}");
        }
    }
}
