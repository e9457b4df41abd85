using Capsettle.Cli.Studies;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Postings;
using Capsettle.Market;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using Scenario = Capsettle.Tests.Support.Scenario;

namespace Capsettle.Tests.Elcc;

/// <summary>From a study's results for one resource of 100 MW, through the rows that it writes, to the bill. W is $200.</summary>
public sealed class PostedFactsTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(ResourceType.Variable, 0.38, 39.9)]
    [InlineData(ResourceType.Variable, 0.38, 63)]
    [InlineData(ResourceType.LimitedDuration, 0.38, 39.9)]
    [InlineData(ResourceType.Combination, 0.38, 45)]
    public async Task The_position_is_the_accredited_ucap_where_the_markets_icap_is_not_the_nameplate(
        ResourceType kind,
        double rating,
        double ucapMw
    )
    {
        var market = Market(2025, kind, 50, (decimal)ucapMw, "nameplate_mw=100");

        var settled = await market.Settle(
            kind.IsTested ? 3 : 0,
            "--ratings",
            Rated(2025, "final", kind, rating, ucapMw, adjustment: 1.05)
        );

        Assert.Equal([$"{ucapMw} 0"], settled.Show("positions", "position_mw available_mw"));
        Assert.Empty(settled.Rows("charges"));
    }

    [Theory]
    [InlineData("", "0.52")]
    [InlineData("20", "0.4")]
    public void A_factor_in_a_folder_of_ratings_is_rescaled_to_the_markets_icap(string cirMw, string factor)
    {
        var rated = new AccreditationFact
        {
            Stage = "final",
            UcapFactor = "0.26",
            IcapMw = "100",
        };
        PostedFacts.Keep(rated, new() { IcapMw = "50", CirMw = cirMw });
        Assert.Equal(("50", factor), (rated.IcapMw, rated.UcapFactor));
    }

    /// <summary>The floor is 0.26, and 30 MW are committed.</summary>
    [Theory]
    [InlineData(0.30, 0.22, "", "accreditation_deficiency 4 200")]
    [InlineData(0.22, 0.28, "", "deficiency 2 240")]
    [InlineData(0.24, 0.22, "", "deficiency 4 240")]
    [InlineData(0.24, 0.22, "cir_mw=20", "deficiency 10 240")]
    public async Task A_floor_may_bind_at_either_stage_or_both(double atBra, double final, string terms, string line)
    {
        string Stage(string stage, double rating) =>
            Rated(2027, stage, ResourceType.Variable, rating, 100 * Math.Max(rating, 0.26));

        var settled = await Market(2027, ResourceType.Variable, 100, 30, terms)
            .Settle(0, "--ratings", Stage("bra", atBra), "--ratings", Stage("final", final));

        Assert.Equal([line], FirstDay(settled, 2027));
    }

    /// <summary>At the auction it had an ICAP of 100 and was accredited the 60 MW that it sold.</summary>
    [Theory]
    [InlineData(100, 60, "cir_mw=40", "deficiency 20 240")]
    [InlineData(100, 45, "", "accreditation_deficiency 15 200")]
    [InlineData(50, 30, "", "deficiency 30 240")]
    public async Task A_cut_in_a_hybrids_cir_or_size_is_an_ordinary_deficiency(
        int icapMw,
        double ucapMw,
        string terms,
        string line
    )
    {
        var market = Market(2026, ResourceType.Combination, icapMw, 60, terms)
            .Add(
                "test_waivers",
                "resource=R delivery_year=$year season=summer",
                "resource=R delivery_year=$year season=winter"
            );

        var settled = await market.Settle(
            0,
            "--ratings",
            Rated(2026, "bra", ResourceType.Combination, 0.6, 60),
            "--ratings",
            Rated(2026, "final", ResourceType.Combination, 0.6, ucapMw, icapMw: icapMw)
        );

        Assert.Equal([line], FirstDay(settled, 2026));
    }

    [Fact]
    public async Task An_accredited_ucap_on_a_floor_is_explained_beside_its_class_rating()
    {
        await using var loaded = await Loaded.OfAsync(
            Market(
                    2027,
                    ResourceType.Variable,
                    50,
                    30,
                    "nameplate_mw=100 performance_adjustment=1.05 accredited_ucap_mw=27.3 cir_mw=27"
                )
                .Add("accreditation", "resource=R delivery_year=$year stage=bra nameplate_mw=200 accredited_ucap_mw=52")
                .Add("class_ratings", "elcc_class=c delivery_year=$year rating=0.22")
        );

        var explanation = await loaded.Insight.ExplainAccreditationAsync(
            new ExplainAccreditationRequest { Resource = "R" },
            loaded.Market.Options
        );

        Assert.Equal(27, Arithmetic.Check(explanation));
        Assert.Equal(
            "It is 100 MW of nameplate x a rating of 0.26 x an adjustment of 1.05. That rating stands in for its class's 0.22, as a floor does.",
            explanation.Steps[^1].Note
        );
        var line = Assert.Single((await loaded.SettlementAsync()).Charges);
        Assert.Equal(3 * 240, Arithmetic.Check(await loaded.ExplainAsync(line, line.Start)));
    }

    private static string[] FirstDay(Run settled, int year) =>
        settled.Show("charges", "charge mw rate", row => row["date"] == $"{year}-06-01");

    private static Scenario Market(int year, ResourceType kind, decimal icapMw, decimal soldMw, string terms) =>
        new Scenario(year)
            .Add("resources", $"resource=R type={kind.Name()} lda=PECO elcc_class=c")
            .Owner("R", "S1", icapMw, soldMw)
            .Add("accreditation", $"resource=R delivery_year=$year icap_mw={icapMw} {terms}");

    private string Rated(
        int year,
        string stage,
        ResourceType kind,
        double rating,
        double ucapMw,
        double adjustment = 1,
        double icapMw = 100
    )
    {
        Directory.CreateDirectory(scratch[stage]);
        foreach (
            var (name, content) in CaseFiles.Of(
                new(year),
                stage,
                [("c", rating)],
                [new ResourceResult("R", "c", kind, 100, icapMw, adjustment, new(ucapMw, 0))]
            )
        )
        {
            File.WriteAllText(Path.Combine(scratch[stage], name), content);
        }

        return scratch[stage];
    }
}
