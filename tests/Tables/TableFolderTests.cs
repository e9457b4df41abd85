using Capsettle.Files;
using Capsettle.Files.Tables;

namespace Capsettle.Tests.Tables;

public sealed class TableFolderTests
{
    [Fact]
    public void Cells_come_in_schema_order_and_every_problem_is_located()
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        File.WriteAllText(
            Path.Combine(folder, "load.csv"),
            "mw,time\n1e3,2025-07-01T04:00Z\nx,2025-07-01T01:00:00-04:00\n"
        );
        File.WriteAllText(Path.Combine(folder, "laod.csv"), "");
        var findings = new Findings();

        var table = TableFolder.Read(
            new DiskPath(folder),
            [new("load", [new("time", CellKind.Instant, true), new("mw", CellKind.Number, true)])],
            ReadOptions.Default,
            findings
        )["load"];
        Directory.Delete(folder, true);

        Assert.Equal(
            ["2025-07-01T04:00:00Z|1000", "2025-07-01T01:00:00-04:00|"],
            table.Rows.Select(r => string.Join('|', r.Cells))
        );
        Assert.Equal("load.csv, line 3, column mw: 'x' is not a number.", Assert.Single(findings.Errors).ToString());
        Assert.Contains("Did you mean load.csv?", Assert.Single(findings.Warnings).Message);
    }
}
