using System.IO.Compression;
using Capsettle.Files.Tables;
using Capsettle.Tests.Support;
using Capsettle.Tests.Tables;

namespace Capsettle.Tests.Import;

/// <summary>The 1904 date system, and rows of totals.</summary>
public sealed class WorkbookHabitTests : IDisposable
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly TableSchema Failures = new(
        "operational_failures",
        [new("resource", CellKind.Text, true), new("start", CellKind.Date, true), new("end", CellKind.Date, true)]
    );

    private static readonly TableSchema Sales = new(
        "sales",
        [new("seller", CellKind.Text, true), new("mw", CellKind.Number, true), new("day", CellKind.Date, false)]
    );

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("1", "2027-02-01|2027-02-03")]
    [InlineData("true", "2027-02-01|2027-02-03")]
    [InlineData(" True ", "2027-02-01|2027-02-03")]
    [InlineData("on", "2027-02-01|2027-02-03")]
    [InlineData("false", "2023-01-31|2023-02-02")]
    [InlineData("0", "2023-01-31|2023-02-02")]
    public void Dates_count_from_the_workbooks_own_first_day_with_or_without_a_date_format(string setting, string days)
    {
        WriteFailures(setting);

        Assert.Equal([$"PEAKER|{days}"], folder.Read(Failures).CleanRows);
    }

    [Fact]
    public void An_unknown_date_system_is_refused()
    {
        WriteFailures("perhaps");

        Assert.Contains("date1904 setting is 'perhaps'", folder.Read(Failures).Error);
    }

    [Fact]
    public async Task A_workbook_that_counts_from_1904_gives_the_bill_of_its_CSV_file()
    {
        foreach (var file in Directory.GetFiles(Repo.File("examples", "case"), "*.csv"))
        {
            File.Copy(file, folder[Path.GetFileName(file)]);
        }

        File.Delete(folder["operational_failures.csv"]);
        WriteFailures("true");

        Assert.Contains("$1,289,580.00", (await Run.Settle(folder.Root)).Output);
    }

    [Theory]
    [InlineData("Total,30,")]
    [InlineData("TOTAL:,30,")]
    [InlineData("Grand Total,,")]
    [InlineData("Subtotal,30,-")]
    public void A_row_of_totals_is_passed_over_with_a_note(string row)
    {
        folder.Write("sales.csv", $"seller,mw,day\nA,10,2025-07-01\nB,20,2025-07-01\n{row}\n");

        var read = folder.Read(Sales);

        Assert.Equal((2, 0), (read.Rows.Length, read.Errors.Count));
        Assert.Matches("line 4: the row '.*' is taken for a total", read.Warning);
    }

    [Fact]
    public void A_total_may_stand_in_any_column_if_it_adds_up()
    {
        folder.Write("sales.csv", "day,note,seller,mw\n2025-07-01,,A,10\n2025-07-01,,B,20\n2025-07-01,Total,,30\n");

        var read = folder.Read(Sales);

        Assert.Equal(["A|10|2025-07-01", "B|20|2025-07-01"], read.Rows);
        Assert.Contains(read.Warnings, warning => warning.Message.Contains("is taken for a total"));
    }

    [Theory]
    [InlineData("Total,30,2025-07-01")]
    [InlineData("Total,7,")]
    [InlineData("Total Power,7,")]
    public void A_seller_named_Total_is_read(string row)
    {
        folder.Write("sales.csv", $"seller,mw,day\nA,10,2025-07-01\nB,20,2025-07-01\n{row}\n");

        Assert.Equal(row.Replace(',', '|'), folder.Read(Sales).CleanRows[^1]);
    }

    /// <summary>The start has a date format, and the end has none.</summary>
    private void WriteFailures(string date1904)
    {
        static string Text(string text) => $"""<c t="inlineStr"><is><t>{text}</t></is></c>""";
        using var archive = ZipFile.Open(folder["operational_failures.xlsx"], ZipArchiveMode.Create);
        Add(
            "_rels/.rels",
            $"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r1" Type="{Relationships}/officeDocument" Target="xl/workbook.xml"/></Relationships>"""
        );
        Add(
            "xl/workbook.xml",
            $"""<workbook xmlns="{Main}" xmlns:r="{Relationships}"><workbookPr date1904="{date1904}"/><sheets><sheet name="operational_failures" sheetId="1" r:id="r1"/></sheets></workbook>"""
        );
        Add(
            "xl/_rels/workbook.xml.rels",
            $"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r1" Type="{Relationships}/worksheet" Target="worksheets/sheet1.xml"/><Relationship Id="r2" Type="{Relationships}/styles" Target="styles.xml"/></Relationships>"""
        );
        Add(
            "xl/styles.xml",
            $"""<styleSheet xmlns="{Main}"><cellXfs><xf numFmtId="0"/><xf numFmtId="14" applyNumberFormat="1"/></cellXfs></styleSheet>"""
        );
        Add(
            "xl/worksheets/sheet1.xml",
            $"""<worksheet xmlns="{Main}"><sheetData><row>{Text("resource")}{Text("start")}{Text("end")}</row><row>{Text("PEAKER")}<c s="1"><v>44957</v></c><c><v>44959</v></c></row></sheetData></worksheet>"""
        );

        void Add(string part, string xml)
        {
            using var writer = new StreamWriter(archive.CreateEntry(part).Open());
            writer.Write(xml);
        }
    }
}
