using System.Text.Json.Nodes;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Npgsql;

namespace Capsettle.Tests.Deployed;

[Collection(nameof(Deployment))]
public class DeploymentTests(Deployment deployment)
{
    [Theory]
    [MemberData(nameof(WorkedCase.Small), MemberType = typeof(WorkedCase))]
    [InlineData("pjm-2024")]
    [InlineData("pjm-2026")]
    public async Task A_worked_case_gives_the_same_files_through_the_running_services(string name)
    {
        var folder = WorkedCase.Folder(name);
        var (deployed, embedded) = (
            await Run.Settle(folder, "--server", (await deployment.ReadyAsync()).Url),
            await Run.Settle(folder)
        );
        Assert.Equal(
            (embedded.Status, embedded.Output, embedded.Errors),
            (deployed.Status, deployed.Output, deployed.Errors)
        );
        Generated.AssertSameFiles(embedded.Files, deployed.Files);
        Assert.Equal(
            0L,
            await deployment.SqlAsync("select count(*) from commitments.journal where market like 'scratch-%'")
        );
    }

    [Fact]
    public async Task A_client_that_is_not_dotnet_publishes_facts_and_bills_a_statement()
    {
        await deployment.ReadyAsync();
        Tools.Require(
            File.Exists("/usr/bin/python3")
                && (await Tools.RunAsync("/usr/bin/python3", ["-c", "import pika"])).Status == 0,
            "Python with pika"
        );
        var settings = new Dictionary<string, string>
        {
            ["CAPSETTLE_SERVER"] = deployment.Url,
            ["CAPSETTLE_AMQP"] = $"{deployment.AmqpAs("publisher")}",
            ["CAPSETTLE_BILLING_AMQP"] = $"{deployment.AmqpAs("billing")}",
        };
        var (status, output) = await Tools.RunAsync(
            "/usr/bin/python3",
            [Repo.File("examples", "amqp", "publish_and_bill.py")],
            settings
        );
        Assert.True(status == 0, output);

        // 2 MW x $300 x 7 days.
        Assert.Subset(
            output.Split('\n').ToHashSet(),
            new HashSet<string> { "capacity accepted", "2025-W27 closed", "seller BREEZE 4200.00", "lse TOWN 4200.00" }
        );
    }

    [Fact]
    public async Task A_corrected_test_bills_the_difference_and_leaves_version_1_as_it_was()
    {
        await using var billing = await Outsider.JoinAsync(deployment, "corrected");
        var (market, facts) = (deployment.Client("corrected"), Generated.Market(6));
        await market.SubmitAsync(Generated.Facts(facts.WriteTo));
        await market.CloseAsync("2026-06");
        var first = await market.StatementsAsync();
        Assert.Equal(Ledgers.Owed(await facts.Settle(), IsRatingTest), Ledgers.Billed(first));

        facts.Tables["rating_tests"][1] =
            facts.Tables["rating_tests"][1][..facts.Tables["rating_tests"][1].LastIndexOf(',')] + ",1";
        var outcomes = await market.SubmitAsync(
            Generated.Facts(facts.WriteTo).Select(fact => new Fact(fact) { Revision = 0 })
        );
        Assert.Equal(2, Assert.Single(outcomes, outcome => outcome.Status == Outcome.Accepted).Revision);
        await market.CloseAsync("2026-06");

        var all = await market.StatementsAsync();
        Assert.Equal(first, all[..first.Count]);
        Assert.Contains(all, statement =>
            statement is { Version: 2, Role: "seller" } && statement.Difference != "0.00"
        );
        Assert.Equal(Ledgers.Owed(await facts.Settle(), IsRatingTest), Ledgers.Billed(all));
        await billing.HearUntilAsync(
            () => billing.Data("statement").Count() >= all.Count && billing.Data("closing").Count() >= 2,
            "billing has every statement"
        );
        Assert.Equal(
            all,
            billing
                .Data("statement")
                .Select(data => Statement.Parser.ParseJson(data.ToJsonString()))
                .OrderBy(statement => statement.Number)
        );

        static bool IsRatingTest(Dictionary<string, string> row) => row["charge"] == "rating_test";
    }

    [Fact]
    public async Task Fifty_racing_requests_and_twenty_racing_closes_leave_one_result()
    {
        var market = (await deployment.ReadyAsync()).Client("races");
        await market.SubmitAsync(Generated.Facts(new Scenario(2025).Unit("G", 0, 100).Unit("H", 10, 0).WriteTo));
        var replies = await Task.WhenAll(Enumerable.Range(0, 50).Reverse().Select(i => RequestAsync(market, i)));
        Assert.All(replies, reply =>
            Assert.Contains(reply.Verdict.Status, new[] { Verdict.Accepted, Verdict.Rejected })
        );

        var closes = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => market.CloseAsync("2025-W27")));
        Assert.Equal(
            [("closed", 1), ("unchanged", 19)],
            closes.CountBy(close => close.Status).Select(status => (status.Key, status.Value)).Order()
        );
        var verdicts = await market.AllAsync(market.Commitments.ListVerdictsAsync, reply =>
            (reply.Verdicts, reply.NextPageToken)
        );
        Assert.Equal(
            ["R00 approved"],
            verdicts
                .Where(verdict => verdict.Status != Verdict.Rejected)
                .Select(verdict => $"{verdict.Id} {verdict.Status}")
        );

        // 100 MW on 30 June and 90 on six days of July, at $240.
        Assert.Equal(
            ["S1 153600.00", "L1 153600.00"],
            (await market.StatementsAsync()).Select(statement => $"{statement.Party} {statement.Difference}")
        );
    }

    [Fact]
    public async Task Closes_that_race_with_requests_approve_one_and_bill_it_once()
    {
        var market = (await deployment.ReadyAsync()).Client("crossing");
        await market.SubmitAsync(Generated.Facts(new Scenario(2025).Unit("G", 0, 100).Unit("H", 10, 0).WriteTo));
        await Task.WhenAll(
            Enumerable
                .Range(0, 10)
                .Reverse()
                .SelectMany(i => new Task[] { RequestAsync(market, i), market.CloseAsync("2025-W27") })
        );
        await market.CloseAsync("2025-W27");

        var verdicts = await market.AllAsync(market.Commitments.ListVerdictsAsync, reply =>
            (reply.Verdicts, reply.NextPageToken)
        );
        Assert.Equal(
            [Verdict.Approved],
            verdicts.Select(verdict => verdict.Status).Where(status => status != Verdict.Rejected)
        );
        Assert.All((await market.StatementsAsync()).GroupBy(statement => statement.Party), party =>
            Assert.Equal(153_600m, party.Sum(statement => decimal.Parse(statement.Difference)))
        );
    }

    [Fact]
    public async Task A_fact_waits_as_a_gap_for_the_one_it_names_and_a_request_gets_its_verdict_as_a_reply_and_an_event()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "waiting");
        var facts = Generated.Facts(
            new Scenario(2025)
                .Unit("G", 9, 10)
                .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=3")
                .Add(
                    "replacements",
                    "id=R seller=S1 resource=G source_type=buy_bid source=B ucap_mw=1 $all submitted=2025-05-01"
                )
                .WriteTo
        );
        await outsider.PublishAsync(facts.Where(fact => fact.Resources is null));
        await outsider.HearOutcomesAsync();
        var gaps = await deployment.RunAsync("gaps", "--market", "waiting");
        Assert.Equal((3, true), (gaps.Status, gaps.Output.Contains("'G' is not in resources")));
        Assert.Equal(
            Verdict.Waiting,
            outsider.Outcomes.Single(outcome => outcome.Table == "replacements").Verdict.Status
        );

        await outsider.PublishAsync(facts.Where(fact => fact.Resources is not null));
        await outsider.HearUntilAsync(
            () => outsider.Data("verdict").Any(verdict => (string)verdict["status"]! == Verdict.Accepted),
            "the request is accepted"
        );
        Assert.Equal(0, (await deployment.RunAsync("gaps", "--market", "waiting")).Status);
        Assert.Equal(
            "2.000000",
            (string)
                JsonNode.Parse(
                    (
                        await deployment.RunAsync(
                            "list",
                            "purchases",
                            "--market",
                            "waiting",
                            "--seller",
                            "S1",
                            "--json"
                        )
                    ).Output
                )!["availableMw"]!
        );
        Assert.Contains("9.000000", (await deployment.RunAsync("list", "commitments", "--market", "waiting")).Output);
        Assert.Equal(
            "Request R is approved.",
            (await deployment.RunAsync("approve", "R", "--market", "waiting")).Output.Trim()
        );
    }

    [Fact]
    public async Task A_bad_message_goes_to_the_error_queue_with_its_reason_and_the_queue_keeps_moving()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "errors");
        var year = new Fact
        {
            Revision = 1,
            Years = new YearFact { DeliveryYear = "2025/2026", Fpr = "1.1" },
        };
        await outsider.PublishAsync("{not json");
        await outsider.PublishAsync(new string(' ', 9 << 20));
        await outsider.PublishAsync("{not a parcel", "capsettle.charges");
        await outsider.PublishAsync([
            new Fact
            {
                Revision = 1,
                Years = new YearFact { DeliveryYear = "2024/2025", Fpr = "-1" },
            },
            year,
        ]);
        await outsider.HearOutcomesAsync();
        Assert.Equal(
            ["refused fpr", "accepted"],
            outsider.Outcomes.Select(outcome =>
                string.Join(' ', [outcome.Status, .. outcome.Faults.Select(fault => fault.Field)])
            )
        );

        var errors = await FourErrorsAsync();
        Assert.All(
            [
                "capsettle.facts The message is not valid JSON",
                "capsettle.facts The message is larger than",
                "capsettle.facts event 1, fpr: -1 is negative",
                "capsettle.charges ",
            ],
            reason =>
                Assert.Single(errors, error =>
                    $"{error.Queue} {error.Reason}".StartsWith(reason, StringComparison.Ordinal) && error.Reason != ""
                )
        );
        Assert.DoesNotContain(errors, error => error.Body.Contains("2025/2026"));

        // They fail again, and each keeps its id.
        Assert.Equal(4, (await deployment.RunAsync("errors", "replay")).Output.Split("failed_again").Length - 1);
        var again = await FourErrorsAsync();
        Assert.Equal(errors.Select(error => error.Id).Order(), again.Select(error => error.Id).Order());
        foreach (var error in again)
        {
            await Tools.EventuallyAsync(
                async () => (await deployment.RunAsync("errors", "discard", error.Id)).Status == 0,
                "the message is discarded"
            );
        }

        Assert.Equal("None.", (await deployment.RunAsync("errors", "list")).Output.Trim());

        async Task<List<FailedMessage>> FourErrorsAsync()
        {
            var (client, found) = (deployment.Client("errors"), new List<FailedMessage>());
            await Tools.EventuallyAsync(
                async () =>
                    (
                        found = [.. (await client.Errors.ListErrorsAsync(new ErrorsRequest(), client.Options)).Messages]
                    ).Count == 4,
                "four messages have failed"
            );
            return found;
        }
    }

    [Fact]
    public async Task A_request_that_is_stored_is_reported_so_even_when_no_verdict_can_be_given()
    {
        var market = (await deployment.ReadyAsync()).Client("unjudged");
        await deployment[Services.Elcc].KillAsync();
        var request = new ReplacementFact
        {
            Id = "R",
            Seller = "S1",
            Resource = "G",
            SourceType = "resource",
            Source = "H",
            UcapMw = "1",
            Submitted = "2025-06-15",
        };
        var outcome = await market.Market.RequestReplacementAsync(
            new RequestReplacementRequest { Market = market.Name, Request = request },
            market.Options
        );
        Assert.Equal((Outcome.Accepted, null), (outcome.Status, outcome.Verdict));
    }

    [Fact]
    public async Task A_services_role_cannot_read_anothers_tables()
    {
        await deployment.ReadyAsync();
        Assert.NotNull(await deployment.SqlAsync("select count(*) from charges.journal", role: "charges"));
        Assert.Equal(
            PostgresErrorCodes.InsufficientPrivilege,
            (
                await Assert.ThrowsAsync<PostgresException>(() =>
                    deployment.SqlAsync("select count(*) from testing.journal", role: "charges")
                )
            ).SqlState
        );
    }

    [Fact]
    public async Task On_SIGTERM_a_service_finishes_the_call_in_hand_and_then_shows_as_down()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        var logged = (await deployment.ReadyAsync())[Services.Testing].Log.Length;
        await using var holder = new NpgsqlConnection($"{deployment.Postgres()};Pooling=false");
        await holder.OpenAsync(TestContext.Current.CancellationToken);
        await new NpgsqlCommand("begin; insert into testing.head values ('drained', 0)", holder).ExecuteNonQueryAsync(
            TestContext.Current.CancellationToken
        );
        var call = deployment
            .Client("drained")
            .SubmitAsync([
                new Fact
                {
                    RatingTests = new()
                    {
                        Resource = "G",
                        Date = "2025-07-01",
                        TestedMw = "1",
                    },
                },
            ]);
        await Tools.EventuallyAsync(
            async () =>
                await deployment.SqlAsync(
                    "select 1 from pg_stat_activity where usename = 'testing' and wait_event_type = 'Lock'"
                )
                    is not null,
            "the call waits for the market"
        );

        var ending = deployment[Services.Testing].TerminateAsync();
        await Tools.EventuallyAsync(
            async () => !await deployment[Services.Testing].IsHealthyAsync("live"),
            "it stops listening"
        );
        await holder.CloseAsync();
        Assert.Equal((Outcome.Accepted, 0), (Assert.Single(await call).Status, await ending));
        var status = await deployment.RunAsync("status");
        Assert.Equal(1, status.Status);
        Assert.Matches(@"testing +down: testing is not reachable", status.Output);
        Assert.DoesNotContain("fail:", deployment[Services.Testing].Log[logged..]);
    }

    /// <summary>All ask for the same 10 MW. A lower number was submitted earlier.</summary>
    private static Task<Outcome> RequestAsync(MarketClient market, int number) =>
        market
            .Market.RequestReplacementAsync(
                new RequestReplacementRequest
                {
                    Market = market.Name,
                    Request = new()
                    {
                        Id = $"R{number:D2}",
                        Seller = "S1",
                        Resource = "G",
                        SourceType = "resource",
                        Source = "H",
                        UcapMw = "10",
                        Start = "2025-07-01",
                        End = "2025-07-31",
                        Submitted = $"2025-06-15T10:{number:D2}",
                    },
                },
                market.Options
            )
            .ResponseAsync;
}
