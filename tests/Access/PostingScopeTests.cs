using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Elcc;
using Grpc.Core;
using static Capsettle.Tests.Elcc.StudyServer;
using Scenario = Capsettle.Tests.Support.Scenario;

namespace Capsettle.Tests.Access;

public class PostingScopeTests
{
    [Fact]
    public async Task A_seller_reaches_the_postings_offers_and_submissions_of_its_own_resources()
    {
        await using var server = await StartAsync();
        await using var gateway = await new Guarded(server.Peers, _ =>
            new() { ["API_KEYS"] = Credentials.Entries }
        ).StartAsync();
        await server.LoadAsync(new Scenario(2025).Unit("battery", 5, 5).Unit("sun", 5, 5, seller: "S2"));
        await server.RunAsync(Request(StudyJob.Outlook, Made.Mixed(1500), "one", Solar(400)));
        var (mine, theirs, all) = (gateway.As("seller:S1"), gateway.As("seller:S2"), gateway.As("operator"));
        Assert.Equal("key:operator", (await all.Postings.PostStudyAsync(new() { Study = "one" }, Options)).PostedBy);

        var submission = new SubmitInformationRequest
        {
            Resource = "battery",
            Parameter = "mw",
            Value = "50",
            ValidFrom = "2030/2031",
            ValidTo = "2030/2031",
        };
        var offer = new CheckOfferRequest
        {
            Resource = "battery",
            DeliveryYear = "2028/2029",
            OfferMw = "1",
        };
        await RefusedAsync(theirs.Postings.SubmitInformationAsync(submission, Options), StatusCode.PermissionDenied);
        await RefusedAsync(theirs.Postings.CheckOfferAsync(offer, Options), StatusCode.PermissionDenied);
        Assert.Equal("pending", (await mine.Postings.SubmitInformationAsync(submission, Options)).Verdict);
        Assert.True((await mine.Postings.CheckOfferAsync(offer, Options)).Allowed);
        Assert.Equal(
            [(true, true), (true, false), (false, true)],
            await Task.WhenAll(new[] { all, mine, theirs }.Select(ShownAsync))
        );
        Assert.Single((await mine.Postings.GetAdministrationAsync(new(), Options)).Submissions);

        static async Task<(bool Battery, bool Sun)> ShownAsync(MarketClient client)
        {
            var text =
                $"{await client.Postings.ListPostingsAsync(new(), Options)} {await client.Postings.GetPostingAsync(new() { Version = 1 }, Options)} {await client.Postings.GetAdministrationAsync(new(), Options)}";
            return (text.Contains("\"battery\""), text.Contains("\"sun\""));
        }
    }
}
