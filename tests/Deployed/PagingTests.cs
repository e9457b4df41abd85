using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Tests.Support;
using CsCheck;
using Grpc.Core;

namespace Capsettle.Tests.Deployed;

/// <summary>A list is read a page at a time while its market changes.</summary>
public class PagingTests
{
    [Fact]
    public void The_next_page_comes_just_when_the_earlier_rows_still_begin_the_list()
    {
        var lists = Gen.Int[0, 1].Select(number => new Credit { Amount = $"{number}" }).List;
        Gen.Select(lists[4, 6], lists[0, 6], Gen.Int[1, 3])
            .Sample(
                (before, after, size) =>
                {
                    var first = Page.Of(before, new ListRequest { PageSize = size }, version: 1);
                    var next = new ListRequest { PageToken = first.Next };
                    if (after.Take(size).SequenceEqual(first.Rows))
                    {
                        Assert.Equal(after, first.Rows.Concat(Page.Of(after, next, version: 2).Rows));
                    }
                    else
                    {
                        var refusal = Assert.Throws<RpcException>(() => Page.Of(after, next, version: 2));
                        Assert.Equal(StatusCode.Aborted, refusal.StatusCode);
                    }
                },
                iter: 500
            );
    }

    [Fact]
    public async Task A_correction_before_every_page_starves_no_list_unless_it_changes_a_row_already_given()
    {
        await using var services = await Embedded.StartAsync(TestContext.Current.CancellationToken);
        var market = services.Client(TestContext.Current.CancellationToken);
        await market.SubmitAsync(Bench.Corrections(Bench.Facts()));
        await market.CatchUpAsync();

        var request = new ListRequest { PageSize = 50 };
        var paged = new List<DailyCredits>();
        do
        {
            var page = await market.Allocation.ListCreditsAsync(request, market.Options);
            paged.AddRange(page.Days);
            request.PageToken = page.NextPageToken;
            if (paged.Count < 365)
            {
                await market.SubmitAsync([ObligationOfL2("2026-05-31", mw: paged.Count)]);
            }
        } while (request.PageToken.Length > 0);

        Assert.Equal((await market.Allocation.ListCreditsAsync(new ListRequest(), market.Options)).Days, paged);
        Assert.Equal(2, paged[^1].Credits.Count);

        request.PageToken = (await market.Allocation.ListCreditsAsync(request, market.Options)).NextPageToken;
        await AssertAbortedAsync(new ListRequest(request) { Start = "2025-06-02" });
        await market.SubmitAsync([ObligationOfL2("2025-06-10", mw: 5)]);
        await AssertAbortedAsync(request);

        async Task AssertAbortedAsync(ListRequest stale)
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(() =>
                market.Allocation.ListCreditsAsync(stale, market.Options).ResponseAsync
            );
            Assert.Equal(StatusCode.Aborted, refusal.StatusCode);
        }
    }

    private static Fact ObligationOfL2(string day, int mw) =>
        new()
        {
            Obligations = new()
            {
                Lse = "L2",
                Zone = "PECO",
                Start = day,
                End = day,
                UcapMw = $"{mw}",
            },
        };
}
