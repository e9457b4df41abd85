using Capsettle.Cli.Cases;
using Capsettle.Files;
using Capsettle.Files.Tables;
using Capsettle.Market;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Tables;

/// <summary>A whole market, with every table saved in one form, settles to the same bytes as the clean one.</summary>
public sealed class CaseFormTests
{
    private static readonly Lazy<Task<(List<CleanTable> Tables, Run Run)>> Clean = new(SettleClean);

    public static TheoryData<string> Forms => [.. Form.Named.Keys];

    [Theory]
    [MemberData(nameof(Forms))]
    public async Task A_case_settles_the_same_in_every_form(string name)
    {
        var ((tables, clean), form) = (await Clean.Value, Form.Named[name]);
        using var folder = new Folder();
        form.Save(folder, tables);

        var run = await Run.Settle(folder.Root, form.Flags);

        Assert.True(run.Status == clean.Status, run.Errors);
        Assert.DoesNotContain("not read", run.Errors);
        Assert.Equal(clean.Output, run.Output);
        Generated.AssertSameFiles(clean.Files, run.Files);
    }

    /// <summary>No one market uses every table, so each also gets made-up rows with a value in every column.</summary>
    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_column_of_every_table_reads_the_same_in_every_form(string name)
    {
        var tables = CaseSchema
            .Tables.Select(schema => new CleanTable(
                schema.Name,
                [.. schema.Columns],
                [
                    [.. schema.Columns.Select(Sample)],
                ]
            ))
            .ToList();
        var (form, findings) = (Form.Named[name], new Findings());
        using var folder = new Folder();
        form.Save(folder, tables);

        var read = TableFolder.Read(new DiskPath(folder.Root), CaseSchema.Tables, form.Answers, findings);

        Assert.Empty(findings.Errors);
        Assert.All(tables, table =>
            Assert.Equal(table.Rows[0], Assert.Single(read[table.Name].Rows).Cells.Zip(table.Columns, Plain))
        );
    }

    private static string Sample(Column column) =>
        column.Kind switch
        {
            CellKind.Number => "1234.5",
            CellKind.Date => "2025-07-01",
            CellKind.Instant => "2025-07-01T14:00:00-04:00",
            CellKind.Time => "14:30",
            CellKind.Flag => "true",
            CellKind.DeliveryYear => "2025/2026",
            CellKind.Zone => "PSNORTH",
            CellKind.Choice => "firm_service_level",
            _ => "Gelée; boiler \"B\", out",
        };

    private static string Plain(string cell, Column column) =>
        column.Kind == CellKind.Number ? cell.ToDecimal().ToText()
        : column.Kind == CellKind.Zone ? LdaTree.Spell(cell)
        : cell;

    private static async Task<(List<CleanTable>, Run)> SettleClean()
    {
        using var folder = new Folder();
        Generated.Market(seed: 2, finePoints: true).WriteTo(folder.Root);
        var run = await Run.Settle(folder.Root);
        Assert.True(run.Status == 0 && run.Rows("credits").Count > 0, run.Errors);
        return (CleanTable.ReadAll(folder.Root, CaseSchema.Tables), run);
    }
}
