using Capsettle.Cli.Cases;
using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

public class ExplainTests
{
    private static readonly string Derated = WorkedCase.Folder("derate-weighted-price");

    [Theory]
    [MemberData(nameof(WorkedCase.Small), MemberType = typeof(WorkedCase))]
    public async Task Every_line_of_a_worked_case_follows_from_its_arithmetic(string name)
    {
        var folder = WorkedCase.Folder(name);
        await using var loaded = await Loaded.OfAsync(folder);
        foreach (var row in Expected("charges"))
        {
            var line = new ChargeLine
            {
                Charge = row["charge"],
                Seller = row["seller"],
                Resource = row["resource"],
                Zone = row["zone"],
                Product = row["product"],
                Basis = row["basis"],
            };
            // An offset is spread day by day. Without one, a day of each week stands for the others.
            var isOffset = row["offset"] != "0.00";
            var days = Loaded
                .DaysOf(row["start"], row["end"])
                .Where((day, i) => isOffset || i % 7 == 0 || day == row["end"]);
            foreach (var day in days)
            {
                var explanation = await loaded.ExplainAsync(line, day);
                Assert.Equal(decimal.Parse(row["amount"]), Arithmetic.Check(explanation));
                Assert.NotEmpty(explanation.Steps[0].Section);
                Assert.Contains(explanation.Steps.SelectMany(step => step.Facts), fact =>
                    fact.Values.Any(cell => cell.Column is "price" or "top_price")
                    && fact.Origin.Contains($"{fact.Table}.csv, line ")
                );
            }
        }

        foreach (var row in Expected("credits"))
        {
            var explanation = await loaded.Insight.ExplainCreditAsync(
                new ExplainCreditRequest
                {
                    Date = row["end"],
                    Charge = row["charge"],
                    Lse = row["lse"],
                },
                loaded.Market.Options
            );
            Assert.Equal(decimal.Parse(row["amount"]), Arithmetic.Check(explanation));
        }

        foreach (var row in Expected("rejected"))
        {
            var explanation = await loaded.Insight.ExplainVerdictAsync(
                new ExplainVerdictRequest { Id = row["id"] },
                loaded.Market.Options
            );
            Arithmetic.Check(explanation);
            Assert.Equal("rejected", explanation.Steps[0].Value);
            Assert.Contains(explanation.Steps, step =>
                step.Title == $"Rule {row["reason"]}" && step.Formula.Length > 0 && step.Note.Length > 0
            );
        }

        foreach (
            var position in (await loaded.SettlementAsync())
                .Positions.DistinctBy(row => row.Resource)
                .Where(row => row.UcapFactor.Length > 0)
        )
        {
            var year = Capsettle.Market.DeliveryYear.Of(DateOnly.Parse(position.Start)).ToString();
            var explanation = await loaded.Insight.ExplainAccreditationAsync(
                new ExplainAccreditationRequest { Resource = position.Resource, DeliveryYear = year },
                loaded.Market.Options
            );
            Arithmetic.Check(explanation);
            Assert.Equal(
                decimal.Parse(position.UcapFactor),
                decimal.Parse(
                    explanation
                        .Steps.Single(step => step.Title.StartsWith("UCAP factor", StringComparison.Ordinal))
                        .Value
                ),
                6
            );
        }

        List<Dictionary<string, string>> Expected(string table) =>
            Run.Parse(File.ReadAllText(Path.Combine(folder, "expected", $"{table}.csv")));
    }

    [Theory]
    [InlineData(1, "tariff")]
    [InlineData(3, "tariff")]
    [InlineData(4, "manual18")]
    [InlineData(6, "manual18")]
    public async Task So_do_the_lines_of_a_seeded_market(int seed, string rules)
    {
        await using var loaded = await Loaded.OfAsync([
            .. Generated.Facts(Generated.Market(seed).WriteTo),
            RulesFlag.FactOf(rules),
        ]);
        var lines = (await loaded.SettlementAsync()).Charges;
        Assert.NotEmpty(lines);
        foreach (var line in lines)
        {
            Assert.Equal(decimal.Parse(line.Amount), Arithmetic.Check(await loaded.ExplainAsync(line, line.End)));
        }
    }

    [Theory]
    [InlineData("cents(10 * 240)", "2400.01")]
    [InlineData("cents(12 * 200)", "2400.00")]
    public void The_check_on_arithmetic_can_fail(string arithmetic, string value) =>
        Assert.ThrowsAny<Exception>(() =>
            Arithmetic.Check(
                new Explanation
                {
                    Steps =
                    {
                        new Step
                        {
                            Id = "1",
                            Value = value,
                            Unit = "$",
                            Arithmetic = arithmetic,
                            Uses = { "2" },
                        },
                        new Step
                        {
                            Id = "2",
                            Value = "240",
                            Arithmetic = "200 + 40",
                        },
                    },
                }
            )
        );

    [Fact]
    public async Task The_command_leads_from_an_amount_to_the_rows_of_its_files()
    {
        var line = Run.Parse(File.ReadAllText(Path.Combine(Derated, "expected", "charges.csv")))[0];
        var run = await Run.Of(
            "explain",
            Derated,
            "--date",
            line["start"],
            "--charge",
            line["charge"],
            "--seller",
            line["seller"],
            "--resource",
            line["resource"]
        );
        Assert.Equal(0, run.Status);
        Assert.EndsWith($"${line["amount"]}", run.Output.Split('\n')[0].TrimEnd());
        Assert.All(
            [
                "Attachment DD 8.2",
                "W + max(0.2 x W, 20)",
                "capacity.csv, line 3",
                "commitments.csv, line 2",
                "prices.csv, line 3",
                "accreditation.csv, line 2",
            ],
            text => Assert.Contains(text, run.Output)
        );
    }

    [Theory]
    [InlineData(
        "--date 2025-07-02 --charge deficiency --seller ACNE --resource UNIT-1",
        "seller: 'ACNE' was not found. Did you mean ACME?"
    )]
    [InlineData(
        "--date 2025-07-02 --charge deficiency --seller ACME --resource UNIT1",
        "resource: 'UNIT1' was not found. Did you mean UNIT-1?"
    )]
    [InlineData(
        "--date 2025-08-02 --charge deficiency --seller ACME --resource UNIT-1",
        "The nearest: deficiency 2025-07-01 to 2025-07-10."
    )]
    [InlineData(
        "--date 2025-09-02 --charge deficiency --seller ACME --resource UNIT-1",
        "is withheld, so it is not known to be zero. UNIT-1: ACME is committed on these days."
    )]
    [InlineData(
        "--date 2025-07-32 --charge deficiency --seller ACME --resource UNIT-1",
        "date: '2025-07-32' is not a date"
    )]
    [InlineData("--date 2025-07-02 --charge fine --seller ACME --resource UNIT-1", "charge: 'fine' is not one of")]
    [InlineData("--date 2025-07-02 --charge deficiency --lse L2", "lse: 'L2' was not found. Did you mean L1?")]
    [InlineData("--request R9", "id: 'R9' was not found.")]
    [InlineData("--resource UNIT-1 --year 2030/2031", "It is held in 2025/2026.")]
    [InlineData("--seller ACME", "Give --date and --charge")]
    public async Task What_is_not_there_is_named_with_the_nearest_that_is(string flags, string message)
    {
        using var scratch = new Scratch();
        new Scenario(2025)
            .Unit("UNIT-1", 100, 100, seller: "ACME")
            .Derate("UNIT-1", "2025-07-01", "2025-07-10", 80, "ACME")
            .Derate("UNIT-1", "2025-09-01", "2025-09-03", null, "ACME")
            .WriteTo(scratch.Path);
        var run = await Run.Of(["explain", scratch.Path, .. flags.Split(' ')]);
        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(message, run.Errors);
    }

    [Fact]
    public async Task A_seller_can_be_kept_from_a_co_owners_name_and_facts()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025).Unit("U1", 60, 60, "unlimited").Owner("U1", "RIVAL", 40, 40).Tested("U1", 90, 100)
        );
        var request = new ExplainChargeRequest
        {
            Date = "2025-07-01",
            Charge = "rating_test",
            Seller = "S1",
            Resource = "U1",
        };
        Assert.Contains("RIVAL", $"{await loaded.Insight.ExplainChargeAsync(request, loaded.Market.Options)}");
        var own = await loaded.Insight.ExplainChargeAsync(
            new ExplainChargeRequest(request) { OwnOnly = true },
            loaded.Market.Options
        );
        Assert.DoesNotContain("RIVAL", $"{own}");
        Assert.Equal(6 * 240m, Arithmetic.Check(own));
    }
}
