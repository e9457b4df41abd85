using Capsettle.Platform.Messaging;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;
using RabbitMQ.Client;

namespace Capsettle.BrowserTests;

/// <summary>The console of a deployment, with real servers and a process for each service.</summary>
public class GatewayTests(Chromium chromium, Deployment deployment) : IClassFixture<Deployment>
{
    [Fact]
    public async Task A_failed_message_can_be_discarded_and_a_service_that_is_down_shows_as_down()
    {
        var cancel = TestContext.Current.CancellationToken;
        await deployment.ReadyAsync();
        Assert.Equal(0, (await deployment.RunAsync("load", Repo.File("examples", "case"))).Status);
        await using (
            var connection = await new ConnectionFactory { Uri = deployment.Amqp }.CreateConnectionAsync(cancel)
        )
        await using (
            var channel = await connection.CreateChannelAsync(
                new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true),
                cancel
            )
        )
        {
            await channel.BasicPublishAsync(Broker.Facts, "", "{}"u8.ToArray(), cancel);
        }

        await Tools.EventuallyAsync(
            async () => (await deployment.RunAsync("errors", "list")).Output.Contains("specversion"),
            "the message has failed"
        );
        await deployment.RunAsync("load", Repo.File("examples", "case"), "--market", "scratch-shown");
        await using var tab = await chromium.OpenAsync(deployment.Url);
        await tab.SignInAsync(Tests.Access.Credentials.KeyOf("operator"));
        await tab.GoAsync("");
        await Expect(tab.Figure("Billed")).ToHaveTextAsync("$1,289,580.00");
        await tab.FollowAsync("Operations", tab.Page.Locator("#menu"));
        await Expect(tab.Card("Facts queue")).ToContainTextAsync("whose facts this market lacks: 1");
        await tab.Main.GetByText("All 5 faults").ClickAsync();
        await Expect(tab.Rows("Error queue").Locator("li")).ToHaveCountAsync(5);
        await tab.PressAsync("Replay");
        await Expect(tab.Main.Locator(".notice.bad")).ToContainTextAsync("failed again");
        await tab.PressAsync("Discard");
        await Expect(tab.Card("Error queue")).ToContainTextAsync("No message has failed.");
        await Expect(tab.Rows("Scratch markets")).ToContainTextAsync(["scratch-shownkey:operator"]);
        await tab.PressAsync("Delete");
        await Expect(tab.Card("Scratch markets")).ToContainTextAsync("Nobody has a scratch market.");

        // To the running replicas, this is a failover that lost commits.
        await deployment.SqlAsync("update charges.commits set id = -id, written_by = default where market = 'live'");
        await tab.GoAsync("");
        await Expect(tab.Page.Locator("#alerts")).ToContainTextAsync("No period can be closed");
        await tab.FollowAsync("In doubt", tab.Page.Locator("header"));
        await Expect(tab.Rows("Services").Filter(new() { HasText = "In doubt" }))
            .ToContainTextAsync(["The journal of charges has lost its commit"]);
        Assert.Equal(0, (await deployment.RunAsync("recover", "--billed-through", "0")).Status);

        await Task.WhenAll(
            deployment.Hosts.Where(host => host.Service == "allocation").Select(host => host.KillAsync())
        );
        await tab.GoAsync("");
        await Expect(tab.Main).ToContainTextAsync("service down");
        await Expect(tab.Main).Not.ToContainTextAsync("$");
        await tab.FollowAsync("allocation down", tab.Page.Locator("header"));
        await Expect(tab.Rows("Services").Filter(new() { HasText = "Down" }))
            .ToContainTextAsync(["allocationDownnot known"]);

        // What the other services hold is still shown.
        await tab.GoAsync("resource?id=RIVER");
        await Expect(tab.Rows("Positions")).ToHaveCountAsync(3);
        await Expect(tab.Main).ToContainTextAsync("Charges: service down");
    }
}
