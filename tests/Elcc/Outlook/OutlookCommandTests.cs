using System.CommandLine;
using System.Xml.Linq;
using Capsettle.Cli.Studies;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Elcc;

public sealed class OutlookCommandTests : IDisposable
{
    private static readonly string[] Quick = ["--trials", "200", "--json"];

    private readonly StudyFiles files = StudyFiles.OfExample();

    /// <summary>The example's cold snap alone, which is as good a test and much quicker.</summary>
    public OutlookCommandTests()
    {
        foreach (var name in new[] { "load.csv", "profiles.csv", "temperatures.csv" })
        {
            files[name] = string.Join(
                '|',
                files[name]
                    .Split('|')
                    .Where((line, i) => i == 0 || line.StartsWith("2025-01-1", StringComparison.Ordinal))
            );
        }
    }

    private string Postings => Path.Combine(files.Folder, "postings");

    public void Dispose() => files.Dispose();

    [Fact]
    public void The_example_runs_from_a_forecast_to_the_ten_years_of_one_resource()
    {
        var printed = files
            .Run("outlook", "--trials", "200", "--floors", "--resource", "meadow_solar", "--out", files.Out)
            .Output;
        var report = XDocument.Load(Path.Combine(files.Out, "report.html"));

        Assert.Contains("meadow_solar, in cohort 2024", printed);
        Assert.Matches(@"2027/2028 │ 250 MW × 26\.00% × 1\.000 +│ floor of cohort 2024 +│ +65 │", printed);
        Assert.Equal(10 * 7, files.Written("outlook.csv").Count);
        Assert.Equal(
            "65",
            files.Written("accreditation.csv").Single(row => row["resource"] == "meadow_solar")["accredited_ucap_mw"]
        );
        Assert.Equal(7, report.Descendants("svg").Count());
        Assert.Contains(report.Descendants("text"), label => label.Value == "Floor, 2024");
    }

    [Fact]
    public void Floors_are_off_unless_the_study_or_the_command_turns_them_on()
    {
        var years = files.Run("outlook", Quick).Json["years"].AsArray();
        Assert.Equal(
            ("2027/2028", "final", "2036/2037", "preliminary"),
            (
                (string)years[0]["delivery_year"],
                (string)years[0]["stage"],
                (string)years[9]["delivery_year"],
                (string)years[9]["stage"]
            )
        );
        Assert.Null(years[0]["classes"][0]["floor"]);

        files["study.json"] = files["study.json"].Replace("\"seed\"", "\"floors\": true, \"seed\"");
        Assert.InRange((double)files.Run("outlook", Quick).Json["years"][0]["classes"][0]["floor"]["value"], 0.01, 1);
    }

    [Fact]
    public void A_posting_is_dated_caps_offers_and_never_changes()
    {
        var outlook = files.Run("outlook", [.. Quick, "--post", "--floors"]).Json;
        var stored = File.ReadAllText(Path.Combine(Postings, "0001.json"));
        var accredited = (double)
            outlook["years"][3]["resources"].AsArray().Single(r => (string)r["resource"] == "ridge_wind")[
                "accredited_ucap_mw"
            ]["value"];
        bool Allowed(double mw) =>
            (bool)
                files
                    .Run(
                        "postings check-offer",
                        "--resource",
                        "ridge_wind",
                        "--delivery-year",
                        "2030/2031",
                        "--mw",
                        $"{mw}",
                        "--json"
                    )
                    .Json["allowed"];

        Assert.Equal((1, "2026-12-15"), ((int)outlook["posting"]["version"], (string)outlook["posting"]["posted"]));
        Assert.Equal((true, false), (Allowed(accredited - 0.001), Allowed(accredited + 0.001)));
        Assert.Equal(
            "met",
            (string)
                files
                    .Run("postings deadlines", "--json")
                    .Json.AsArray()
                    .Single(d => (string)d["subject"] == "2027/2028")["status"]
        );
        Assert.Equal(
            ["final", "preliminary"],
            files
                .Run("postings floors", "--json")
                .Json.AsArray()
                .Select(floor => (string)floor["stage"])
                .Distinct()
                .Order()
        );
        Assert.Equal(
            outlook.ToJsonString(),
            files.Run("outlook", [.. Quick, "--post", "--floors"]).Json.ToJsonString()
        );

        var changed = files.Run("outlook", [.. Quick, "--post", "--seed", "2", "--out", files.Out]);
        Assert.Equal((2, ""), (changed.Status, changed.Output));
        Assert.Contains("error: postings: 2027/2028 was posted as final in version 1, on 2026-12-15", changed.Errors);
        Assert.Equal(
            (stored, false),
            (File.ReadAllText(Assert.Single(Directory.GetFiles(Postings))), Directory.Exists(files.Out))
        );

        File.WriteAllText(Path.Combine(Postings, "0001.json"), stored.Replace("\"floor\":0.26", "\"floor\":0.27"));
        Assert.Contains("postings/0001.json: it was changed after it was posted.", files.Run("postings list").Errors);
    }

    [Fact]
    public void A_posted_floor_changes_only_by_a_correction_in_time()
    {
        Assert.Equal(0, files.Run("outlook", [.. Quick, "--post", "--floors", "--out", files.Out]).Status);
        var posted = files
            .Written("floors.csv")
            .Single(row => row["class"] == "solar" && row["delivery_year"] == "2030/2031")["floor"];
        Run Floors(string row)
        {
            files["floors.csv"] =
                $"class,cohort,delivery_year,floor,posted,identified,notified,consulted,intent_posted,corrected,corrected_floor|solar,2027,2030/2031,{row}";
            return files.Run("postings floors", "--json", "--today", "2027-06-01");
        }

        var corrected = Floors($"{posted},2026-12-15,2027-01-04,2027-01-05,2027-01-20,2027-02-01,2027-04-14,0.125")
            .Json.AsArray();

        Assert.Equal(
            0.125,
            (double)
                corrected.Single(floor =>
                    (string)floor["class"] == "solar" && (string)floor["delivery_year"] == "2030/2031"
                )["floor"]
        );
        Assert.Contains(
            $"floors.csv, line 2, column floor: this floor was posted as {posted} on 2026-12-15",
            Floors("0.125,2026-12-15,,,,,,").Errors
        );
    }

    [Fact]
    public async Task The_posted_year_reaches_its_charges()
    {
        using var market = new Scratch();
        var tables = new Dictionary<string, string>
        {
            ["years"] = "delivery_year,fpr|2027/2028,0.93",
            ["resources"] = "resource,type,lda,zone,elcc_class|meadow_solar,variable,RTO,PECO,solar",
            ["capacity"] = "resource,seller,start,end,icap_mw|meadow_solar,SUN,2027-06-01,2028-05-31,250",
            ["prices"] = "delivery_year,auction,lda,price|2027/2028,BRA,RTO,100",
            ["commitments"] = "id,resource,seller,delivery_year,auction,ucap_mw|C1,meadow_solar,SUN,2027/2028,BRA,70",
            ["obligations"] = "lse,zone,start,end,ucap_mw|CITY,PECO,2027-06-01,2028-05-31,500",
        };
        tables.ToList().ForEach(table => File.WriteAllLines(market[$"{table.Key}.csv"], table.Value.Split('|')));
        Assert.Equal(0, files.Run("outlook", [.. Quick, "--floors", "--post", "--out", files.Out]).Status);
        var auction = Path.Combine(files.Out, "bra");
        Assert.Equal(0, files.Run("outlook", [.. Quick, "--floors", "--stage", "bra", "--out", auction]).Status);

        var settled = await Run.Settle(market.Path, "--ratings", auction, "--ratings", files.Out);

        // On its floor the farm has 250 x 0.26 = 65 MW, which is 5 short, at $100 and 20% more.
        Assert.Equal(["deficiency SUN meadow_solar rpm 5 120 600.00"], settled.On("2027-06-01"));
        Assert.Equal(["CITY 600.00"], settled.Show("credits", "lse amount", row => row["date"] == "2027-06-01"));
    }

    [Theory]
    [InlineData("2027-01-02T04:59:00Z", "open")]
    [InlineData("2027-01-02T05:00:00Z", "overdue")]
    public void Without_a_day_the_clock_gives_it_in_eastern_time(string now, string status)
    {
        using var printed = new StringWriter();

        new RootCommand { PostingsCommand.Create(new StoppedClock(DateTimeOffset.Parse(now))) }
            .Parse(["postings", "deadlines", files.Folder])
            .Invoke(new() { Output = printed, Error = TextWriter.Null });

        Assert.Matches($"2027-01-01 │ {status} ", printed.ToString());
    }

    [Fact]
    public void Submissions_and_cohorts_are_shown_as_of_a_day()
    {
        string[] Column(string command, string column, string today) =>
            [
                .. files
                    .Run($"postings {command}", "--today", today, "--json")
                    .Json.AsArray()
                    .Select(row => $"{row[column]}"),
            ];

        Assert.Equal(["validated", "pending", "pending"], Column("submissions", "verdict", "2026-08-20"));
        Assert.Equal(
            ["", "Metered output has never passed 100 MW.", "hydropower needs these documents too: authorization."],
            Column("submissions", "reasons", "2026-12-15")
        );
        Assert.Equal(["", "2024"], Column("cohorts", "cohort", "2027-01-07"));
        Assert.Equal(["2027", "2024"], Column("cohorts", "cohort", "2027-01-08"));
    }

    [Theory]
    [InlineData(
        "forecast.csv",
        "|solar,2030/2031,630",
        "",
        "forecast.csv, line 2, column delivery_year: class 'solar' is missing 2030/2031"
    )]
    [InlineData(
        "forecast.csv",
        "onshore_wind",
        "offshore_wind",
        "forecast.csv, line 12, column class: the study has no resource of class 'offshore_wind'"
    )]
    [InlineData(
        "forecast.csv",
        "2027/2028,420",
        "2027/2028,-420",
        "forecast.csv, line 2, column nameplate_mw: each year needs one nameplate, of 0 MW or more"
    )]
    [InlineData("groups.csv", "|solar,variable", "", "groups.csv, column class: class 'solar' is in no group")]
    [InlineData(
        "groups.csv",
        "|solar,variable",
        "|solar,variable|solar,storage",
        "groups.csv, line 5, column class: class 'solar' is in two groups: variable and storage"
    )]
    [InlineData(
        "cohorts.csv",
        "2024-04-02",
        "2024-03-11",
        "cohorts.csv, line 2, column attested: the attestation of 2024-03-11 is before its milestone of 2024-03-12"
    )]
    [InlineData(
        "cohorts.csv",
        "isa",
        "permit",
        "cohorts.csv, line 2, column milestone: 'permit' is not one of existing, isa, wmpa, credit"
    )]
    [InlineData(
        "floors.csv",
        "|solar,2024,2028/2029,0.25,2023-12-15",
        "",
        "cohorts.csv, line 2, column resource: 'meadow_solar' is in cohort 2024, but no floor of 'solar'"
    )]
    [InlineData(
        "floors.csv",
        "0.16,2025-12-15",
        "0.16,2025-12-15|solar,2026,2035/2036,0.17,2025-12-15",
        "floors.csv, line 10, column floor: a tenth-year floor is the same for all cohorts"
    )]
    [InlineData(
        "submissions.csv",
        "operating_limits,,",
        "operating_limits,validated,2026-08-01",
        "submissions.csv, line 4, column verdict: it cannot be validated: hydropower needs"
    )]
    public void A_fault_is_refused_with_its_cause_and_nothing_is_stored(
        string file,
        string sound,
        string faulty,
        string expected
    )
    {
        files[file] = files[file].Replace(sound, faulty);

        var ran = files.Run("outlook", [.. Quick, "--floors", "--post"]);

        Assert.Equal((2, "", false), (ran.Status, ran.Output, Directory.Exists(Postings)));
        Assert.Contains($"error: {expected}", ran.Errors);
    }

    private sealed class StoppedClock(DateTimeOffset now) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => now;
    }
}
