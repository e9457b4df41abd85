using Capsettle.Market;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Import;

/// <summary>
/// PJM's own workbooks, which are not in the repository. CAPSETTLE_PJM_WORKBOOKS names a folder that has them under the
/// names that PJM gave them.
/// </summary>
public class PostedWorkbookTests
{
    private const string Variable = "CAPSETTLE_PJM_WORKBOOKS";

    [Fact]
    public async Task Every_workbook_imports_into_one_sound_case()
    {
        using var scratch = new Scratch();

        var results = await Run.Of(["import", "auction", .. Workbooks("*results.xlsx"), "--out", scratch.Path]);
        var parameters = await Run.Of([
            "import",
            "parameters",
            .. Workbooks("*parameters*.xlsx"),
            "--out",
            scratch.Path,
        ]);
        var checks = await Run.Of("validate", scratch.Path);

        Assert.Equal((0, "", 0), (results.Status, results.Errors, parameters.Status));
        Assert.Equal((0, ""), (checks.Status, checks.Errors));
    }

    [Fact]
    public async Task The_imports_of_2025_give_PJMs_dollars_a_day()
    {
        var reference = Repo.Shared("bill-cases", "pjm-auction-2025");
        string[] imported = ["prices.csv", "zonal_prices.csv", "zones.csv", "years.csv"];
        using var scratch = new Scratch();
        foreach (var file in Directory.GetFiles(reference, "*.csv").Select(Path.GetFileName).Except(imported))
        {
            File.Copy(Path.Combine(reference, file), scratch[file]);
        }

        await Run.Of(["import", "auction", .. Workbooks("2025-2026*results.xlsx"), "--out", scratch.Path]);
        await Run.Of(["import", "parameters", .. Workbooks("2025-2026*parameters*.xlsx"), "--out", scratch.Path]);
        var run = await Run.Settle(scratch.Path, "--bill", "whole", "--month", "2025-06");

        Assert.True(run.Status == 0, run.Errors + run.Output);
        var lines = run.Rows("market_lines");
        var posted = Run.Parse(File.ReadAllText(Path.Combine(reference, "expected", "pjm.csv")));
        Assert.Equal(posted.Count, lines.Count);
        Assert.All(posted, row =>
        {
            var line = Assert.Single(lines, one => one["line"] == row["line"] && one["subject"] == row["subject"]);
            Assert.InRange(line["amount"].ToDecimal() - row["amount"].ToDecimal(), -0.01m, 0.01m);
        });
    }

    private static string[] Workbooks(string pattern)
    {
        var folder = Environment.GetEnvironmentVariable(Variable);
        var files = Directory.Exists(folder) ? Directory.GetFiles(folder, pattern) : [];
        Assert.SkipWhen(files.Length == 0, $"{Variable} does not name a folder with PJM's workbooks ({pattern}).");
        return files;
    }
}
