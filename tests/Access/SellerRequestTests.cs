using Capsettle.Contracts;
using Grpc.Core;

namespace Capsettle.Tests.Access;

[Collection(nameof(Rivals))]
public class SellerRequestTests(Rivals rivals)
{
    [Theory]
    [InlineData("""{"seller": "S2"}""", "seller: key:seller-S1 does not act for it")]
    [InlineData("""{"approved": true}""", "approved: only an operator")]
    [InlineData("""{"demonstrated": true}""", "demonstrated: only an operator")]
    [InlineData("""{"id": "THEIRS-R"}""", "id: another request has it")]
    [InlineData("""{"id": " THEIRS-R "}""", "id: another request has it")]
    [InlineData("""{"id": "MINE-R"}""", "has been approved")]
    [InlineData("""{"resource": "THEIRS-G"}""", "resource: no seller of key:seller-S1 owns")]
    [InlineData("""{"source": "THEIRS-SPARE"}""", "source: S1 does not hold it")]
    [InlineData("""{"sourceType": "buy_bid", "source": "THEIRS-BID"}""", "source: S1 does not hold it")]
    public async Task A_seller_may_not_file_this(string change, string cause)
    {
        var request = Request("NEW");
        request.MergeFrom(ReplacementFact.Parser.ParseJson(change));
        var refusal = await Assert.ThrowsAsync<RpcException>(() =>
            FileAsync("seller:S1", "live", request, revision: 2)
        );
        Assert.Equal(StatusCode.PermissionDenied, refusal.StatusCode);
        Assert.Contains(cause, refusal.Status.Detail);
        Assert.Equal(["MINE-R", "THEIRS-R"], (await FactsAsync("live", "replacements")).Select(row => row.Key));
    }

    [Fact]
    public async Task A_sellers_request_is_dated_by_the_gateway_and_can_be_sent_again_or_corrected()
    {
        await rivals.LoadAsync("dated");
        var before = DateTimeOffset.UtcNow.AddSeconds(-1);
        var filed = await FileAsync("seller:S1", "dated", Request("LATE"));
        Assert.Equal((Verdict.Rejected, "late"), (filed.Verdict.Status, filed.Verdict.Reasons[0].Code));
        Assert.Equal(Outcome.AlreadyHad, (await FileAsync("seller:S1", "dated", Request("LATE"))).Status);
        Assert.Contains(
            "the next one of this request is 2",
            (
                await Assert.ThrowsAsync<RpcException>(() =>
                    FileAsync("seller:S1", "dated", Request("LATE"), Outcome.HighestRevision)
                )
            )
                .Status
                .Detail
        );
        Assert.Equal(
            Outcome.Accepted,
            (await FileAsync("seller:S1", "dated", new(Request("LATE")) { UcapMw = "2" }, revision: 2)).Status
        );
        Assert.All((await FactsAsync("dated", "replacements")).Where(row => row.Key == "LATE"), row =>
        {
            Assert.Equal(("key:seller-S1", "S1"), (row.RecordedBy, row.Fact.Replacements.Seller));
            Assert.InRange(DateTimeOffset.Parse(row.Fact.Replacements.Submitted), before, DateTimeOffset.UtcNow);
        });

        // A market system may say when a request was made, and then the same one is in time.
        Assert.Equal(
            Verdict.Accepted,
            (await FileAsync("publisher", "dated", new(Request("EARLY")) { Seller = "S1" })).Verdict.Status
        );
    }

    [Fact]
    public async Task Each_fact_approval_and_close_records_who_made_it_whatever_name_the_call_claims()
    {
        await rivals.LoadAsync("named");
        var (user, claim) = (rivals.Provider.Token("user-3", ["operator"]), "capsettle-caller: somebody-else");
        const string Event =
            """{"specversion":"1.0","type":"capsettle.v1.holidays","source":"/s","id":"1","market":"named","data":{"revision":1,"date":"2030-07-04"}}""";
        await rivals.Gateway.SendAsync("POST", "/v1/events", Credentials.KeyOf("publisher"), Event, claim);
        await rivals.Gateway.SendAsync(
            "POST",
            "/v1/replacements/approve",
            user,
            """{"market": "named", "id": "MINE-R"}""",
            claim
        );
        var close = await rivals.Gateway.SendAsync(
            "POST",
            "/v1/closings",
            Credentials.KeyOf("billing"),
            """{"market": "named", "period": "2025-W27", "withGaps": true}""",
            claim
        );

        Assert.Equal("key:billing", ClosePeriodResponse.Parser.ParseJson(close.Body).Closing.ClosedBy);
        Assert.Equal(
            ["key:publisher"],
            (await FactsAsync("named", "holidays"))
                .Concat(await FactsAsync("named", "capacity"))
                .Select(row => row.RecordedBy)
                .Distinct()
        );
        Assert.Equal(
            ["MINE-R oidc:user-3", "THEIRS-R key:billing"],
            (await FactsAsync("named", "approvals")).Select(row => $"{row.Key} {row.RecordedBy}")
        );
    }

    private static ReplacementFact Request(string id) =>
        new()
        {
            Id = id,
            Resource = "MINE-G",
            SourceType = "resource",
            Source = "MINE-SPARE",
            UcapMw = "1",
            Start = "2025-07-01",
            End = "2025-07-31",
            Submitted = "2025-06-01",
        };

    private Task<Outcome> FileAsync(string role, string market, ReplacementFact request, long revision = 0) =>
        rivals
            .Gateway.As(role)
            .Market.RequestReplacementAsync(
                new()
                {
                    Market = market,
                    Request = request,
                    Revision = revision,
                }
            )
            .ResponseAsync;

    private async Task<IEnumerable<RecordedFact>> FactsAsync(string market, string table) =>
        (await rivals.Gateway.As("operator").Market.ListFactsAsync(new() { Market = market, Table = table })).Facts;
}
