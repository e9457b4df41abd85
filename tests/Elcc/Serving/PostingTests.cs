using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Market;
using Capsettle.Tests.Support;
using Grpc.Core;
using static Capsettle.Tests.Elcc.StudyServer;
using Scenario = Capsettle.Tests.Support.Scenario;

namespace Capsettle.Tests.Elcc;

public sealed class PostingTests
{
    private const string Year = "2027/2028";

    private static readonly Study Small = Made.Mixed(1500);

    [Fact]
    public async Task More_solar_lowers_its_rating_which_brings_a_deficiency_charge_and_an_LSEs_credit()
    {
        await using var server = await StartAsync();
        var before = Accredited(await server.RunAsync(Request(StudyJob.Elcc, Small, "auction")));
        var after = Accredited(
            await server.RunAsync(
                Request(
                    StudyJob.Elcc,
                    Small with
                    {
                        Variable = [.. Small.Variable, new("more sun", "solar", 600, "sun")],
                    },
                    "final"
                )
            )
        );
        var sold = Math.Floor(before);
        Assert.InRange(after, 1, sold - 10);

        await server.LoadAsync(Market(2025, sold));
        await server.PostAsync("auction", "2025/2026", "bra");
        Assert.Empty(await ChargesAsync(server));
        await server.PostAsync("final", "2025/2026");

        // Attachment DD 8.2: $200 and a fifth of it, on each MW that it can no longer back.
        var line = Assert.Single(await ChargesAsync(server));
        Assert.Equal(
            ("deficiency", "S1", "2025-06-01", "2026-05-31"),
            (line.Charge, line.Seller, line.Start, line.End)
        );
        Assert.InRange(line.Amount.ToDecimal() - 240 * (sold - after), -0.1m, 0.1m);
        var day = (
            await server.Client.Allocation.ListCreditsAsync(
                new ListRequest { Start = "2025-07-01", End = "2025-07-01" },
                Options
            )
        ).ToString();
        Assert.Matches($"\"L1\".*\"{line.Amount}\"", day);
        Assert.Empty(await server.Client.GapsAsync());
        Assert.All(await server.FactsAsync("class_ratings"), fact => Assert.Equal("planner", fact.RecordedBy));
    }

    [Fact]
    public async Task An_outlook_reaches_its_years_charges_and_sets_auction_values_until_the_auction_opens()
    {
        await using var server = await StartAsync();
        await server.LoadAsync(
            Market(2027, 200)
                .Add(
                    "auctions",
                    "delivery_year=$year auction=BRA opens=2027-01-10",
                    "delivery_year=2028/2029 auction=BRA opens=2026-12-15",
                    "delivery_year=2029/2030 auction=BRA opens=2026-12-16"
                )
                .Add("accreditation", "resource=sun delivery_year=$year icap_mw=300 cir_mw=50")
                .Add(
                    "forecast",
                    [
                        .. Solar(400)
                            .Select(row => $"class=solar delivery_year={row.Year} nameplate_mw={row.NameplateMw}"),
                    ]
                )
        );
        Assert.InRange(Accredited(await server.RunAsync(Request(StudyJob.Outlook, Small, "ten"))), 51, 200);

        Assert.Equal(["2027/2028 final", "2027/2028 bra", "2029/2030 bra"], (await server.PostAsync("ten")).Settles);

        // The posting keeps the CIR, which caps the resource at 50 of the 200 MW sold.
        Assert.Equal(150 * 240m, (await ChargesAsync(server)).Sum(line => line.Amount.ToDecimal()));
    }

    [Fact]
    public async Task A_final_posting_caps_offers_and_never_changes()
    {
        await using var server = await StartAsync();
        var first = await server.RunAsync(Request(StudyJob.Outlook, Small, "first", Solar(400)));
        await server.RunAsync(new(Request(StudyJob.Elcc, Small, "second")) { Seed = 2 });
        var posting = await server.PostAsync("first");
        var facts = await server.FactsAsync("class_ratings");
        Assert.Equal(
            (1, "2026-12-15", "planner", 10),
            (posting.Version, posting.Posted, posting.PostedBy, posting.Years.Count)
        );

        server.Today = new(2027, 3, 1);
        await server.RestartAsync();
        Assert.Equal(posting, await server.PostAsync("first"));
        Assert.Contains(
            "A final posting never changes",
            await RefusedAsync(server.PostAsync("second", Year), StatusCode.FailedPrecondition)
        );
        Assert.Contains(
            "made final by posting 1",
            await server.SendAsync(
                new()
                {
                    ClassRatings = new()
                    {
                        ElccClass = "solar",
                        DeliveryYear = Year,
                        Rating = "0.9",
                    },
                }
            )
        );
        Assert.Contains(
            "made final by posting 1",
            await server.SendAsync(
                new()
                {
                    Withdrawn = true,
                    Accreditation = new() { Resource = "sun", DeliveryYear = Year },
                }
            )
        );
        Assert.Equal(facts, await server.FactsAsync("class_ratings"));
        Assert.Single((await server.Client.Postings.ListPostingsAsync(new AdministrationRequest(), Options)).Postings);

        var preliminary = Accredited(first, year: 1);
        Assert.Equal(("preliminary", 1, true), await OfferAsync(preliminary));
        Assert.Equal(("preliminary", 1, false), await OfferAsync(preliminary + 0.001m));
        Assert.Equal(2, (await server.PostAsync("second", "2028/2029")).Version);
        Assert.Equal(("final", 2, true), await OfferAsync(preliminary + 0.001m));
        Assert.Equal(
            posting,
            await server.Client.Postings.GetPostingAsync(new GetPostingRequest { Version = 1 }, Options)
        );

        async Task<(string, int, bool)> OfferAsync(decimal mw)
        {
            var check = await server.Client.Postings.CheckOfferAsync(
                new CheckOfferRequest
                {
                    Resource = "sun",
                    DeliveryYear = "2028/2029",
                    OfferMw = $"{mw}",
                },
                Options
            );
            return (check.Stage, check.Version, check.Allowed);
        }
    }

    [Fact]
    public async Task Each_part_of_a_hybrid_takes_its_latest_adjustment_with_a_preliminary_rating()
    {
        await using var server = await StartAsync();
        static Study With(double eford) =>
            Made.Mixed(400) with
            {
                Combinations =
                [
                    new("hybrid", "hybrid", 60, 40, 20, 80)
                    {
                        Profile = "sun",
                        ComponentClass = "solar",
                        StorageEford = eford,
                    },
                ],
            };
        var first = await server.RunAsync(Request(StudyJob.Elcc, With(0), "first"));
        var worn = await server.RunAsync(Request(StudyJob.Elcc, With(0.5), "worn"));
        await server.PostAsync("first", "2029/2030", "bra");
        await server.PostAsync("worn", Year);

        // An EFORd moves no rating, so the first study's ratings with the second's adjustments give the second's Accredited UCAP.
        var check = await server.Client.Postings.CheckOfferAsync(
            new CheckOfferRequest
            {
                Resource = "hybrid",
                DeliveryYear = "2029/2030",
                OfferMw = "1",
            },
            Options
        );
        Assert.InRange(Accredited(worn, resource: "hybrid"), 1, Accredited(first, resource: "hybrid") - 1);
        Assert.Equal(Accredited(worn, resource: "hybrid"), (decimal)check.AccreditedUcapMw);
        var posted = (await server.FactsAsync("accreditation"))
            .Single(row => row.Fact.Accreditation is { Resource: "hybrid", Stage: "final" })
            .Fact.Accreditation;
        Assert.Contains(
            "accredited_ucap_mw: it was made final",
            await server.SendAsync(new() { Accreditation = new(posted) { AccreditedUcapMw = "60" } })
        );
    }

    [Fact]
    public async Task A_submission_counts_once_it_is_validated_and_its_verdict_is_due_by_the_clock()
    {
        await using var server = await StartAsync();
        var before = await server.RunAsync(Request(StudyJob.Outlook, Small, "before", Solar(400)));
        var (calls, request) = (
            server.Client.Postings,
            new SubmitInformationRequest
            {
                Resource = "battery",
                Parameter = "mw",
                Value = "50",
                ValidFrom = "2030/2031",
                ValidTo = "2030/2031",
            }
        );
        Assert.Contains(
            "no ELCC Resource",
            await RefusedAsync(
                calls.SubmitInformationAsync(new(request) { Resource = "other" }, Options),
                StatusCode.InvalidArgument
            )
        );
        Assert.Contains(
            "ends before it begins",
            await RefusedAsync(
                calls.SubmitInformationAsync(new(request) { ValidTo = Year }, Options),
                StatusCode.InvalidArgument
            )
        );
        var (sound, poor) = (
            await calls.SubmitInformationAsync(request, Options),
            await calls.SubmitInformationAsync(new(request) { Parameter = "efficiency", Value = "7" }, Options)
        );
        Assert.Contains(
            "cannot be validated",
            await RefusedAsync(
                calls.DecideSubmissionAsync(new() { Id = poor.Id, Verdict = "validated" }, Options),
                StatusCode.InvalidArgument
            )
        );
        Assert.Equal(2, (await server.FactsAsync("submissions")).Count);

        Assert.Equal("open", await StatusAsync(new(2027, 9, 1)));
        Assert.Equal("overdue", await StatusAsync(new(2027, 9, 2)));
        Assert.Equal(
            "2027-09-02",
            (await calls.DecideSubmissionAsync(new() { Id = sound.Id, Verdict = "validated" }, Options)).Decided
        );
        Assert.Equal("late", await StatusAsync(server.Today));
        Assert.Contains(
            "was found validated",
            await RefusedAsync(
                calls.DecideSubmissionAsync(new() { Id = sound.Id, Verdict = "invalid" }, Options),
                StatusCode.FailedPrecondition
            )
        );

        Assert.Contains("Run it again", await RefusedAsync(server.PostAsync("before"), StatusCode.FailedPrecondition));
        var after = await server.RunAsync(Request(StudyJob.Outlook, Small, "after", Solar(400)));
        Assert.Equal(Accredited(before, 3, "battery") / 2, Accredited(after, 3, "battery"), precision: 3);
        Assert.Equal(Accredited(before, 4, "battery"), Accredited(after, 4, "battery"));

        async Task<string> StatusAsync(DateOnly day)
        {
            server.Today = day;
            return (await server.AdministrationAsync())
                .Deadlines.Single(deadline =>
                    deadline.Duty.StartsWith("give a verdict on mw", StringComparison.Ordinal)
                )
                .Status;
        }
    }

    [Fact]
    public async Task A_posted_floor_can_be_corrected_in_time_and_is_final_once_its_clock_runs_out()
    {
        await using var server = await StartAsync();
        await server.RunAsync(new(Request(StudyJob.Outlook, Made.Mixed(600), "floors", Solar(400))) { Floors = true });
        await server.PostAsync("floors");
        var floors = (await server.FactsAsync("floors"))
            .Select(row => row.Fact.Floors)
            .Where(floor => floor is { Class: "solar", Cohort: "2027" })
            .ToList();
        Assert.Equal(10, floors.Count);
        Fact Reviewed(int year) =>
            new()
            {
                Floors = new(floors[year]) { Identified = "2027-02-13", Notified = "2027-02-13" },
            };

        // Notice is due within 60 days of 15 December.
        server.Today = new(2027, 2, 13);
        Assert.Contains(
            "Only a correction in time",
            await server.SendAsync(new() { Floors = new(floors[0]) { Floor = "0.5" } })
        );
        Assert.Contains(
            "cannot be withdrawn",
            await server.SendAsync(new() { Withdrawn = true, Floors = floors[0].Clone() })
        );
        Assert.Equal("", await server.SendAsync(Reviewed(0)));
        server.Today = new(2027, 2, 14);
        Assert.Contains("cannot be reopened", await server.SendAsync(Reviewed(1)));
        Assert.Equal(
            "",
            await server.SendAsync(
                new()
                {
                    Floors = new(Reviewed(0).Floors)
                    {
                        Consulted = "2027-02-14",
                        IntentPosted = "2027-02-14",
                        Corrected = "2027-02-14",
                        CorrectedFloor = "0.5",
                    },
                }
            )
        );

        var standing = await server.AdministrationAsync();
        Assert.Empty(standing.Problems);
        Assert.Equal(
            [(0.5, "final"), (double.Parse(floors[1].Floor), "final")],
            standing
                .Floors.Where(floor => floor is { ElccClass: "solar", Cohort: 2027 })
                .Take(2)
                .Select(floor => (floor.Floor, floor.Stage))
        );
    }

    [Fact]
    public async Task A_claim_that_contradicts_itself_is_refused_and_one_that_cannot_stand_is_named()
    {
        await using var server = await StartAsync();
        var claim = new CohortFact
        {
            Resource = "sun",
            Milestone = "isa",
            Reached = "2026-11-02",
            Attested = "2027-01-04",
        };
        Assert.Contains(
            "before its milestone",
            await server.SendAsync(new() { Cohorts = new(claim) { Attested = "2026-11-01" } })
        );
        Assert.Empty(await server.FactsAsync("cohorts"));

        await server.Client.SubmitAsync([
            new() { Cohorts = claim },
            new() { Cohorts = new(claim) { Resource = "elsewhere" } },
        ]);
        Assert.Contains(
            "'elsewhere' is no ELCC Resource",
            (await server.RunAsync(Request(StudyJob.Outlook, Made.Mixed(600), forecast: Solar(400)))).Warnings[0]
        );
        Assert.Equal("", (await server.AdministrationAsync()).Cohorts.Single().Cohort);
        server.Today = new(2027, 1, 4);
        Assert.Equal(
            new CohortRow
            {
                Resource = "sun",
                Cohort = "2027",
                FirstYear = Year,
                LastYear = "2039/2040",
            },
            (await server.AdministrationAsync()).Cohorts.Single()
        );

        Assert.Equal("", await server.SendAsync(new() { Cohorts = new(claim) { Elected = "2027-01-04" } }));
        Assert.Contains((await server.AdministrationAsync()).Problems, problem =>
            problem.Contains("cohorts, sun, elected: the prior cohort cannot be elected")
        );
        Assert.Contains(
            "cannot be elected",
            await RefusedAsync(
                server.Client.Studies.StartStudyAsync(Request(StudyJob.Outlook, Small, forecast: Solar(400)), Options),
                StatusCode.InvalidArgument
            )
        );
    }

    [Fact]
    public async Task Settle_takes_its_ratings_from_a_folder_that_elcc_wrote()
    {
        using var files = StudyFiles.OfExample();
        var rated = files
            .Run("elcc", "--trials", "500", "--json", "--delivery-year", "2025/2026", "--out", files.Out)
            .Json["resources"]
            .AsArray();
        var accredited = (decimal)
            rated.Single(row => (string)row["resource"] == "meadow_solar")["accredited_ucap_mw"]["value"];
        var market = new Scenario(2025)
            .Add("resources", "resource=meadow_solar type=variable lda=PECO elcc_class=solar")
            .Owner("meadow_solar", "S1", 250, 200)
            .Add("class_ratings", "elcc_class=solar delivery_year=$year rating=0.8");

        Assert.Empty((await market.Settle()).On("2025-07-01"));
        var line = (await market.Settle(0, "--ratings", files.Out)).Rows("charges")[0];
        Assert.Equal(200 - accredited, decimal.Parse(line["mw"]), precision: 3);

        market.Add("accreditation", "resource=meadow_solar delivery_year=$year icap_mw=250 cir_mw=10");
        Assert.Equal(190, decimal.Parse((await market.Settle(0, "--ratings", files.Out)).Rows("charges")[0]["mw"]));
        Assert.Contains("holds no class_ratings.csv", (await market.Settle(2, "--ratings", files.Folder)).Errors);
    }

    private static decimal Accredited(StudyReport report, int year = 0, string resource = "sun") =>
        (decimal)report.Years[year].Resources.Single(row => row.Resource == resource).AccreditedUcapMw.Value;

    private static Scenario Market(int year, decimal soldMw) =>
        new Scenario(year)
            .Add("resources", "resource=sun type=variable lda=PECO elcc_class=solar")
            .Owner("sun", "S1", 300, soldMw);

    private static async Task<List<ChargeLine>> ChargesAsync(StudyServer server)
    {
        await server.Client.CatchUpAsync();
        return [.. (await server.Client.Charges.ListChargesAsync(new ListRequest(), Options)).Lines];
    }
}
