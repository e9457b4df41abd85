using System.Diagnostics;
using System.Text.Json.Nodes;
using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

/// <summary>
/// A new kind needs only its row and its rule. In July RIVER is 18 MW short at a price of $300, and RIDGE 6 MW at $250.
/// So each day the LSEs pay NORTHGEN $5,400 and PRAIRIE $1,500, and the market pays them 1.2 times as much.
/// CITYLIGHT has 289.8 of the 409.8 MW of obligation, so it pays $4,879.50 of the $6,900, and BAYSUPPLY $2,020.50.
/// </summary>
public class MadeUpKindTests(Chromium chromium, MadeUpKinds server) : IClassFixture<MadeUpKinds>
{
    private const string Northgen = "seller:NORTHGEN";
    private const string Prairie = "seller:PRAIRIE";
    private const string Citylight = "lse:CITYLIGHT";
    private const string July = "start=2026-07-01&end=2026-07-31";
    private const string RiversLine = "explanations/charge?date=2026-07-22&seller=NORTHGEN&resource=RIVER";

    [Fact]
    public async Task The_month_bills_them_with_their_signs_and_directions_and_the_week_does_not()
    {
        var month = await StatementsAsync("live", "2026-07");
        Assert.Equal(
            [
                "NORTHGEN market_bonus receives -200880.00",
                "NORTHGEN shortage_payment receives -167400.00",
                "PRAIRIE market_bonus receives -55800.00",
                "PRAIRIE shortage_payment receives -46500.00",
                "BAYSUPPLY shortage_payment pays -62635.50",
                "CITYLIGHT shortage_payment pays -151264.50",
            ],
            month.SelectMany(
                one => Show(one["charges"], "charge direction total"),
                (one, kind) => $"{one["party"]} {kind}"
            )
        );

        var week = await StatementsAsync("live", "2026-W28");
        Assert.Equal(
            ["accreditation_deficiency", "deficiency"],
            week.SelectMany(one => Show(one["charges"], "charge")).Distinct().Order()
        );
    }

    [Fact]
    public async Task A_Non_Performance_Charge_offsets_the_deficiency_and_not_the_payments()
    {
        var totals = await server.AskAsync(Northgen, $"totals/charges?resource=RIVER&{July}");
        Assert.Equal("50000.00", (string?)totals["offset"]);
        Assert.Equal(
            ["deficiency 150880.00", "market_bonus -200880.00", "shortage_payment -167400.00"],
            totals["byCharge"]!.AsObject().Select(kind => $"{kind.Key} {kind.Value}").Order()
        );
    }

    [Fact]
    public async Task A_consumer_that_bills_each_difference_ends_with_the_right_cash()
    {
        await server.LoadAsync("cash");
        await server.CloseAsync("cash", "2026-07");

        // At 370 MW RIVER is 10.5 MW short: $3,150 and $3,780 a day. Of $4,650 a day, CITYLIGHT pays $3,288.36.
        await server.LoadAsync("cash", ("360,,turbine", "370,,turbine"));
        await server.CloseAsync("cash", "2026-07");

        // A seller pays its difference, and an LSE receives its own.
        var received =
            from statement in await StatementsAsync("cash", "2026-07")
            let difference = decimal.Parse($"{statement["difference"]}")
            group $"{statement["role"]}" == "seller" ? -difference : difference by $"{statement["party"]}" into party
            select $"{party.Key} {party.Count()} {party.Sum()}";
        Assert.Equal(
            ["NORTHGEN 2 214830.00", "PRAIRIE 1 102300.00", "BAYSUPPLY 2 -42210.84", "CITYLIGHT 2 -101939.16"],
            received
        );
    }

    [Theory]
    [InlineData(Northgen, $"{RiversLine}&charge=shortage_payment", "-5400", "Made-up Tariff 1")]
    [InlineData(Northgen, $"{RiversLine}&charge=market_bonus", "-6480", "Made-up Tariff 3")]
    [InlineData(
        Citylight,
        "explanations/credit?date=2026-07-22&charge=shortage_payment",
        "-4879.5",
        "Made-up Tariff 2"
    )]
    public async Task An_explanation_cites_the_table(string role, string path, string amount, string citation)
    {
        var last = (await server.AskAsync(role, path))["steps"]![0]!;
        Assert.Equal(decimal.Parse(amount), decimal.Parse($"{last["value"]}"));
        Assert.Equal(citation, $"{last["section"]}");
    }

    [Fact]
    public async Task Another_seller_and_an_LSE_cannot_see_the_line()
    {
        var own = await server.AskAsync(Prairie, $"charges?charge=shortage_payment&{July}");
        Assert.Equal(["PRAIRIE RIDGE -1500.00"], Show(own["lines"], "seller resource amount"));

        var statement = (await StatementsAsync("live", "2026-07")).First(one => $"{one["party"]}" == "NORTHGEN");
        string[] paths =
        [
            "charges?charge=shortage_payment&seller=NORTHGEN",
            $"{RiversLine}&charge=shortage_payment",
            $"statements/{statement["number"]}",
        ];
        foreach (var path in paths)
        {
            await server.AskAsync(Northgen, path);
            Assert.InRange((await server.SendAsync(Prairie, path)).Status, 403, 404);
            Assert.InRange((await server.SendAsync(Citylight, path)).Status, 403, 404);
        }

        var share = await server.AskAsync(Citylight, "explanations/credit?date=2026-07-22&charge=shortage_payment");
        Assert.DoesNotMatch("NORTHGEN|RIVER|PRAIRIE|RIDGE|BAYSUPPLY", $"{share}");
    }

    [Fact]
    public async Task A_what_if_compares_them()
    {
        var derate = new
        {
            resource = "RIVER",
            start = "2026-07-01",
            end = "2026-07-31",
            icapMw = "370",
        };
        var effect = await server.AskAsync("operator", "what-if", new { derates = new[] { derate } });
        Assert.Equal(
            [
                "NORTHGEN market_bonus 83700.00",
                "NORTHGEN shortage_payment 69750.00",
                "BAYSUPPLY shortage_payment 20424.66",
                "CITYLIGHT shortage_payment 49325.34",
            ],
            Show(effect["parties"], "party charge difference").Where(row => !row.Contains("deficiency"))
        );
    }

    [Fact]
    public async Task Settle_writes_them()
    {
        using var scratch = new Scratch();
        using var settle = Process.Start(
            server.Command("settle", Repo.File("examples", "case"), "--out", scratch["out"])
        )!;
        var summary = await settle.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await settle.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.Equal(0, settle.ExitCode);

        // RIDGE's year, RIVER's July, and TIE's 25 MW for 14 days at $250.
        Assert.Matches(@"shortage_payment +410 .*-\$802,400\.00 +-\$802,400\.00", summary);
        Assert.Equal(
            [
                "market_bonus NORTHGEN -6480.00",
                "market_bonus PRAIRIE -1800.00",
                "shortage_payment NORTHGEN -5400.00",
                "shortage_payment PRAIRIE -1500.00",
            ],
            MadeUpRows("charges", "seller")
        );
        Assert.Equal(
            ["shortage_payment BAYSUPPLY -2020.50", "shortage_payment CITYLIGHT -4879.50"],
            MadeUpRows("credits", "lse")
        );

        IEnumerable<string> MadeUpRows(string table, string party) =>
            from row in Run.Parse(File.ReadAllText(scratch[$"out/{table}.csv"]))
            where row["date"] == "2026-07-22" && row["charge"] is "market_bonus" or "shortage_payment"
            select $"{row["charge"]} {row[party]} {row["amount"]}";
    }

    [Fact]
    public async Task The_console_shows_a_seller_what_it_is_paid()
    {
        await using var tab = await server.SignInAsync(chromium, Northgen, "live");
        await tab.MoveAsync($"seller?id=NORTHGEN&{July}");
        await tab.ShootAsync("paid-seller");
        await Expect(tab.Card("By resource")).ToContainTextAsync("Payment for a shortage");
        await Expect(tab.Card("By resource")).ToContainTextAsync("−$167,400.00");
        await Expect(tab.Main)
            .ToContainTextAsync("Bonus from the market is negative: the market pays it to the seller.");

        // Each kind has a colour of its own, and what is paid to the seller lies below what it pays.
        var areas = tab.Card("Charges by day").Locator(".area");
        var colours = await areas.EvaluateAllAsync<string[]>("all => all.map(area => getComputedStyle(area).fill)");
        Assert.Equal(4, colours.Distinct().Count());
        var tops = await areas.EvaluateAllAsync<double[]>("all => all.map(area => area.getBBox().y)");
        Assert.True(tops[0] < tops[1] && tops[1] < tops[3], string.Join(' ', tops));

        await tab.MoveAsync("statements?period=2026-07");
        await tab.Rows("Statements for 2026-07").GetByText("No. ").ClickAsync();
        await Expect(tab.Figure("To receive")).ToHaveTextAsync("$368,280.00");
        await Expect(tab.Rows("By charge"))
            .ToContainTextAsync(["Bonus from the marketReceives", "Payment for a shortageReceives"]);
        await tab.FollowAsync("Explain");
        await Expect(tab.Heading).ToContainTextAsync("−$6,480.00");
        await Expect(tab.Card("Working")).ToContainTextAsync("Made-up Tariff 3");
    }

    [Fact]
    public async Task The_console_shows_an_LSE_what_it_pays()
    {
        await using var tab = await server.SignInAsync(chromium, Citylight, "live");
        await tab.MoveAsync($"lse?id=CITYLIGHT&{July}");
        await tab.ShootAsync("paying-lse");
        await Expect(tab.Card("By charge")).ToContainTextAsync("Payment for a shortage−$151,264.50");
        await Expect(tab.Main).Not.ToContainTextAsync("Bonus from the market");

        await tab.MoveAsync("statements?period=2026-07");
        await tab.Rows("Statements for 2026-07").GetByText("No. ").ClickAsync();
        await Expect(tab.Figure("To pay")).ToHaveTextAsync("$151,264.50");
    }

    /// <summary>Some fields of each row, joined by spaces.</summary>
    private static IEnumerable<string> Show(JsonNode? rows, string fields) =>
        rows!.AsArray().Select(row => string.Join(' ', fields.Split(' ').Select(field => $"{row![field]}")));

    private async Task<List<JsonNode>> StatementsAsync(string market, string period) =>
        [.. (await server.AskAsync("billing", $"statements?market={market}&period={period}"))["statements"]!.AsArray()];
}
