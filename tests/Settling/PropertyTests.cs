using System.Runtime.InteropServices;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Settling;

public class PropertyTests
{
    // Files show MW to six places.
    private const decimal Shown = 0.00001m;

    public static TheoryData<int> Seeds => Generated.Seeds;

    /// <summary>Each seed with and without the rarer tables.</summary>
    public static MatrixTheoryData<int, bool> Markets => new(Seeds.Select(row => row.Data), [false, true]);

    [Theory]
    [MemberData(nameof(Markets))]
    public async Task Credits_equal_charges_for_every_day_and_charge(int seed, bool finePoints)
    {
        var run = await Generated.Market(seed, finePoints: finePoints).Settle();
        Assert.NotEmpty(Totals("charges"));
        Assert.Equal(Totals("charges"), Totals("credits"));
        Assert.All(run.Rows("charges"), row =>
            Assert.Equal(
                decimal.Parse(row["gross"]) - decimal.Parse(row["offset"]),
                Math.Abs(decimal.Parse(row["amount"]))
            )
        );

        List<(string, decimal)> Totals(string table) =>
            [
                .. run.Rows(table)
                    .GroupBy(row => row["date"] + row["charge"])
                    .Select(day => (day.Key, day.Sum(row => decimal.Parse(row["amount"]))))
                    .Where(day => day.Item2 != 0),
            ];
    }

    [Theory]
    [MemberData(nameof(Markets))]
    public async Task The_order_of_rows_changes_nothing_and_files_come_sorted(int seed, bool finePoints)
    {
        var shuffled = Generated.Market(seed, finePoints: finePoints);
        shuffled
            .Tables.Values.ToList()
            .ForEach(lines => new Random(seed).Shuffle(CollectionsMarshal.AsSpan(lines)[1..]));
        var run = await shuffled.Settle();
        Generated.AssertSameFiles((await Generated.Market(seed, finePoints: finePoints).Settle()).Files, run.Files);
        Assert.All(run.Files.Keys, file =>
        {
            var rows = Run.Parse(run.Files[file]).ConvertAll(row => string.Join('\0', row.Values));
            Assert.Equal(rows.Order(StringComparer.Ordinal), rows);
        });
    }

    [Theory]
    [MemberData(nameof(Markets))]
    public async Task Facts_that_come_late_twice_corrected_and_withdrawn_end_at_the_same_files(
        int seed,
        bool finePoints
    )
    {
        await using var services = await Embedded.StartAsync(TestContext.Current.CancellationToken);
        var market = services.Client(TestContext.Current.CancellationToken);
        foreach (var (index, batch) in Generated.Turbulent(seed, finePoints: finePoints).Chunk(1 + (seed * 3)).Index())
        {
            Assert.DoesNotContain(await market.SubmitAsync(batch), outcome => outcome.Status == Outcome.Refused);
            if (index % 5 == 0)
            {
                await market.CatchUpAsync();
                await market.GapsAsync();
            }
        }

        Generated.AssertSameFiles(
            (await Generated.Market(seed, finePoints: finePoints).Settle()).Files,
            await Generated.FilesOf(market)
        );
    }

    /// <summary>A change to the rules or the tree works everything out again, and so would hide a table that fails to mark its own work.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    public async Task Withdrawing_part_of_any_one_table_gives_what_a_fresh_market_would(int seed)
    {
        var cancel = TestContext.Current.CancellationToken;
        var (facts, random) = (
            Generated.Facts(Generated.Market(seed, resources: 60, finePoints: true).WriteTo),
            new Random(seed)
        );
        await using var services = await Embedded.StartAsync(cancel);
        var market = services.Client(cancel);
        await market.SubmitAsync(facts);
        var whole = await Generated.FilesOf(market);
        foreach (var table in facts.GroupBy(fact => fact.RowCase))
        {
            var gone = table.Where((_, i) => i == 0 || random.Next(3) == 0).ToList();
            await market.SubmitAsync(gone.Select(fact => new Fact(fact) { Revision = 2, Withdrawn = true }));
            await using var fresh = await Embedded.StartAsync(cancel);
            await fresh.Client(cancel).SubmitAsync(facts.Except(gone));
            Generated.AssertSameFiles(await Generated.FilesOf(fresh.Client(cancel)), await Generated.FilesOf(market));
            await market.SubmitAsync(gone.Select(fact => new Fact(fact) { Revision = 3 }));
            await market.CatchUpAsync();
        }

        Generated.AssertSameFiles(whole, await Generated.FilesOf(market));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task No_MW_of_a_generator_is_under_two_charges_on_one_day(int seed)
    {
        // With tests of zero every committed MW is under some charge, so one MW counted twice shows as an excess.
        var market = Generated.Market(seed, finePoints: HasFinePoints(seed));
        market.Tables["rating_tests"] = market
            .Tables["rating_tests"]
            .Select((line, i) => i == 0 ? line : line[..line.LastIndexOf(',')] + ",0")
            .ToList();

        // Manual 18's old-era test takes no shortage off, so it is the one rule that may charge a MW twice.
        var run = await market.Settle(
            "--rules",
            HasFinePoints(seed)
                ? "replacement_price,load_test_shortfall,retroactive_replacement,location,early_replacement"
                : "tariff"
        );
        var (positions, isNewEra) = (run.Rows("positions").ToLookup(row => row["resource"]), seed % 4 >= 2);
        var days = run.Rows("charges")
            .Where(row => row["resource"] != "")
            .GroupBy(row => (Resource: row["resource"], Date: row["date"]))
            .ToList();
        Assert.Contains(days, day => day.Select(row => row["charge"]).Distinct().Count() > 1);
        Assert.All(days, day =>
        {
            var held = positions[day.Key.Resource].ToList();
            var today = held.Where(row =>
                    string.CompareOrdinal(row["start"], day.Key.Date) <= 0
                    && string.CompareOrdinal(day.Key.Date, row["end"]) <= 0
                )
                .Sum(Committed);

            // Through 2024/2025 a rating test is held against the year's average.
            var average =
                held.Sum(row =>
                    Committed(row) * (DateOnly.Parse(row["end"]).DayNumber - DateOnly.Parse(row["start"]).DayNumber + 1)
                ) / (seed % 4 == 0 ? 366 : 365);
            var shortage = day.Where(row => row["charge"].EndsWith("deficiency", StringComparison.Ordinal))
                .Sum(row => decimal.Parse(row["mw"]));
            Assert.InRange(
                day.Sum(row => decimal.Parse(row["mw"])),
                0,
                (isNewEra ? today : Math.Max(average, shortage)) + (100 * Shown)
            );
        });

        static decimal Committed(Dictionary<string, string> row) =>
            decimal.Parse(row["commitment_mw"]) + (decimal.Parse(row["frr_mw"]) * decimal.Parse(row["ucap_factor"]));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task An_accepted_replacement_never_makes_a_commitment_negative_or_a_source_short(int seed)
    {
        var (market, without) = (
            Generated.Market(seed, resources: 80, HasFinePoints(seed)),
            Generated.Market(seed, resources: 80, HasFinePoints(seed))
        );
        without.Tables.Remove("replacements");
        without.Tables.Remove("departed_sites");
        var (after, before) = (await market.Settle(), await without.Settle());
        var rejected = after.Show("rejected", "id").ToHashSet();
        var accepted = Run.Parse(string.Join('\n', market.Tables["replacements"]))
            .FindAll(request => !rejected.Contains(request["id"]));
        Assert.NotEmpty(accepted);
        var (then, now) = (before.Rows("positions"), after.Rows("positions"));
        Assert.All(now, row =>
        {
            var was = then.Single(old =>
                old["resource"] == row["resource"] && old["seller"] == row["seller"] && Holds(old, row["start"])
            );
            var inForce = accepted.FindAll(request =>
                request["seller"] == row["seller"] && Holds(request, row["start"])
            );
            var moved = inForce.Sum(request =>
                decimal.Parse(request["ucap_mw"])
                * ((request["source"] == row["resource"] ? 1 : 0) - (request["resource"] == row["resource"] ? 1 : 0))
            );

            // A commitment is never shown below zero, so one that went negative would not add up.
            Assert.Equal(decimal.Parse(was["commitment_mw"]) + moved, decimal.Parse(row["commitment_mw"]));
            Assert.InRange(
                decimal.Parse(row["available_mw"]),
                Math.Min(0, decimal.Parse(was["available_mw"])) - Shown,
                decimal.MaxValue
            );
        });

        static bool Holds(Dictionary<string, string> row, string day) =>
            string.CompareOrdinal(row["start"], day) <= 0 && string.CompareOrdinal(day, row["end"]) <= 0;
    }

    /// <summary>Eight of the twelve seeds: two in each year.</summary>
    private static bool HasFinePoints(int seed) => seed > 4;
}
