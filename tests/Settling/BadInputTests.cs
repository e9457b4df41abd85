using Capsettle.Tests.Support;

namespace Capsettle.Tests.Settling;

public class BadInputTests
{
    private static Scenario Market() => new Scenario(2025).Unit("Wind1", 10, 10);

    [Theory]
    [InlineData(
        "capacity",
        "resource=Wnid1 seller=S1 $all icap_mw=1",
        "capacity.csv, line 3, column resource: 'Wnid1' is not in resources; add it there, or correct the name. Did you mean Wind1?"
    )]
    [InlineData(
        "rating_tests",
        "resource=X date=2025-07-01 tested_mw=1",
        "rating_tests.csv, line 2, column resource: 'X' is not in resources"
    )]
    [InlineData(
        "accreditation",
        "resource=X delivery_year=$year",
        "accreditation.csv, line 4, column resource: 'X' is not in resources"
    )]
    [InlineData(
        "nonperformance",
        "resource=X seller=S1 date=2025-07-01 amount=1",
        "nonperformance.csv, line 2, column resource: 'X' is not in resources"
    )]
    [InlineData(
        "load_tests",
        "registration=X date=2025-07-01 reduction_mw=1",
        "load_tests.csv, line 2, column registration: 'X' is not in registrations for 2025/2026"
    )]
    [InlineData(
        "replacements",
        "id=R seller=S1 resource=Wind1 source_type=buy_bid source=X ucap_mw=1 $all submitted=2025-01-01",
        "replacements.csv, line 2, column source: 'X' is not in buy_bids"
    )]
    [InlineData(
        "resources",
        "resource=X type=variable lda=PEKO",
        "resources.csv, line 3, column lda: 'PEKO' is not a known LDA or zone. Did you mean PECO?"
    )]
    [InlineData(
        "obligations",
        "lse=L zone=Mars $all ucap_mw=1",
        "obligations.csv, line 3, column zone: 'MARS' is not a known LDA"
    )]
    [InlineData(
        "resources",
        "resource=X type=windmill lda=PECO",
        "resources.csv, line 3, column type: 'windmill' is not one of unlimited"
    )]
    [InlineData(
        "capacity",
        "resource=Wind1 seller=S2 $all icap_mw=-1",
        "capacity.csv, line 3, column icap_mw: -1 is negative"
    )]
    [InlineData(
        "capacity",
        "resource=Wind1 seller=S2 $all icap_mw=",
        "capacity.csv, line 3, column icap_mw: a value is needed"
    )]
    [InlineData(
        "accreditation",
        "resource=Wind1 delivery_year=2024/2025 eford=1.01",
        "accreditation.csv, line 4, column eford: 1.01 is out of range"
    )]
    [InlineData(
        "accreditation",
        "resource=Wind1 delivery_year=2024/2025 ucap_factor=1.01",
        "accreditation.csv, line 4, column ucap_factor: 1.01 is out of range"
    )]
    [InlineData(
        "accreditation",
        "resource=Wind1 delivery_year=2024/2025 cir_mw=5",
        "accreditation.csv, line 4, column icap_mw: an ICAP above zero is needed"
    )]
    [InlineData(
        "capacity",
        "resource=Wind1 seller=S1 start=2026-05-31 end=2026-06-30 icap_mw=1",
        "capacity.csv, line 3, column start: 2026-05-31 to 2026-06-30 overlaps S1's row"
    )]
    [InlineData(
        "capacity",
        "resource=Wind1 seller=S1 $all icap_mw=1",
        "capacity.csv, line 3, column start: line 2 also has resource Wind1, seller S1, start 2025-06-01, so the two overlap"
    )]
    [InlineData(
        "commitments",
        "id=Wind1-S1 resource=Wind1 seller=S1 delivery_year=$year auction=BRA ucap_mw=10",
        "commitments.csv, line 3, column id: line 2 also has id Wind1-S1"
    )]
    [InlineData(
        "capacity",
        "resource=Wind1 seller=S2 start=2025-07-02 end=2025-07-01 icap_mw=1",
        "capacity.csv, line 3, column end: 2025-07-01 is before the start"
    )]
    [InlineData(
        "transfers",
        "id=T resource=Wind1 from_seller=S1 to_seller=S2 auction=BRA ucap_mw=10.1 $all",
        "transfers.csv, line 2, column ucap_mw: this transfer of 10.1 MW takes S1 past"
    )]
    [InlineData("years", "delivery_year=2024/2025 fpr=9.38", "years.csv, line 3, column fpr: 9.38 is out of range")]
    [InlineData(
        "relief",
        "id=R resource=Wind1 seller=S1 start=2025-07-01 ucap_mw=1",
        "relief.csv, line 2, column resource: Wind1 is of type variable"
    )]
    [InlineData(
        "prices",
        "delivery_year=$year auction=IA lda=RTO price=5",
        "prices.csv, line 3, column cleared_mw: a value is needed, because 2025/2026 has 2 auctions"
    )]
    [InlineData(
        "nonperformance",
        "resource=Wind1 seller=S1 date=2025-07-01 amount=1.005",
        "nonperformance.csv, line 2, column amount: 1.005 is not whole cents"
    )]
    public async Task A_problem_is_named_by_file_line_and_column_and_nothing_is_written(
        string table,
        string row,
        string message
    )
    {
        var run = await Market().Add(table, row).Settle(2);
        Assert.Contains($"error: {message}", run.Errors);
        Assert.Contains("The case has 1 problem.", run.Errors);
        Assert.Equal((0, ""), (run.Files.Count, run.Output));
    }

    [Fact]
    public async Task Every_problem_is_named_in_one_go_but_not_those_that_only_follow_from_another()
    {
        var run = await Market()
            .Unit("Bad", 10, 10, "windmill")
            .Add("capacity", "resource=Wind1 seller=S2 start=soon end=2025-07-01 icap_mw=-1")
            .Add("rating_tests", "resource=X date=2025-07-01 tested_mw=1")
            .Settle(2);
        Assert.Equal(
            [
                "capacity.csv, line 4, column icap_mw",
                "capacity.csv, line 4, column start",
                "rating_tests.csv, line 2, column resource",
                "resources.csv, line 3, column type",
            ],
            run.Errors.Split('\n')
                .Where(line => line.StartsWith("error: ", StringComparison.Ordinal))
                .Select(line => line.Split(": ")[1])
        );
    }

    [Theory]
    [InlineData("settle")]
    [InlineData("settle", "no-such-folder", "--out", "x")]
    [InlineData("settle", "x", "--out", "x", "--colour")]
    [InlineData("generate", "--out", "x", "--resources", "0")]
    [InlineData("unsettle")]
    public async Task Bad_usage_exits_2(params string[] args)
    {
        var run = await Run.Of(args);
        Assert.Equal(
            (2, "", true),
            (run.Status, run.Output, run.Errors.StartsWith("error: ", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task An_empty_folder_is_no_case()
    {
        using var empty = new Scratch();
        Assert.Contains("it holds no table of a case", (await Run.Settle(empty.Path)).Errors);
    }
}
