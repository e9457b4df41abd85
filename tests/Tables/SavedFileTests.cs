using System.IO.Compression;
using System.Text;
using Capsettle.Files;
using Capsettle.Files.Tables;
using ClosedXML.Excel;

namespace Capsettle.Tests.Tables;

public sealed class SavedFileTests : IDisposable
{
    private static readonly TableSchema Schema = new(
        "tests",
        [new("id", CellKind.Text, true), new("date", CellKind.Date, true), new("mw", CellKind.Number, false)]
    );

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void One_telling_cell_settles_the_whole_file() =>
        Assert.Equal(
            ["a|2025-07-01|1.234", "b|2025-07-13|2.5"],
            Read("id;date;mw\na;1/7/2025;1,234\nb;13/7/2025;2,5\n").CleanRows
        );

    [Fact]
    public void A_file_with_no_doubtful_cell_needs_no_flag_and_minds_none() =>
        Assert.Equal(
            ["b|2025-07-13|2.5"],
            Read(
                "id;date;mw\nb;13/7/2025;2,5\n",
                new() { DateOrder = DateOrder.MonthFirst, DecimalMark = DecimalMark.Point }
            ).CleanRows
        );

    [Theory]
    [InlineData(
        "id,date,mw\na,,28.920\nb,,\"1,5\"\n",
        false,
        "mw: '1,5' has a decimal comma, which would make '28.920' on line 2 28920, against --decimal-mark"
    )]
    [InlineData(
        "id;date;mw\na;;28,920\nb;;1.5\n",
        true,
        "mw: '1.5' has a decimal point, which would make '28,920' on line 2 28920, against --decimal-mark"
    )]
    [InlineData(
        "id,date\na,7/1/2025\nb,13/7/2025\n",
        false,
        "date: '13/7/2025' is day-first, which would make '7/1/2025' on line 2 2025-01-07, against --date-order"
    )]
    [InlineData(
        "id,date\na,7/1/2025\nb,7/13/2025\n",
        true,
        "date: '7/13/2025' is month-first, which would make '7/1/2025' on line 2 2025-07-01, against --date-order"
    )]
    public void A_cell_that_would_overrule_a_flag_is_refused(string text, bool european, string error) =>
        Assert.Contains(
            $"line 3, column {error}",
            Read(
                text,
                new()
                {
                    DateOrder = european ? DateOrder.DayFirst : DateOrder.MonthFirst,
                    DecimalMark = european ? DecimalMark.Comma : DecimalMark.Point,
                }
            ).Error
        );

    [Theory]
    [InlineData("id,date,mw\na,,28.920\nb,,\"1,5\"\n", "comma")]
    [InlineData("id;date;mw\na;;28,920\nb;;1.5\n", "point")]
    public void One_stray_mark_makes_no_number_a_thousand_times_larger_until_the_flag_confirms_it(
        string text,
        string mark
    )
    {
        Assert.Matches($"line 3, column mw: .*Give --decimal-mark {mark} to confirm", Read(text).Error);
        Assert.Equal(
            ["a||28920", "b||1.5"],
            folder.Read(Schema, new() { DecimalMark = Enum.Parse<DecimalMark>(mark, ignoreCase: true) }).CleanRows
        );
    }

    [Fact]
    public void One_decimal_comma_beside_what_may_be_thousands_gets_a_warning() =>
        Assert.Contains(
            "line 2, column mw: '1,234' is read as 1.234",
            Read("id,date,mw\na,,\"1,234\"\nb,,\"1,5\"\n").Warning
        );

    [Fact]
    public void One_sheet_settles_the_whole_workbook_and_sheets_that_disagree_are_refused()
    {
        var (rows, findings) = ReadSheets(["a", "1/7/2025", "1,234"]);
        Assert.Equal(("a|2025-07-01|1.234", 0), (rows, findings.Errors.Count + findings.Warnings.Count));
        Assert.Contains(
            "sheet others, line 2, column date: '13/7/2025' is day-first, but '7/13/2025' on line 2 of sheet tests",
            $"{ReadSheets(["a", "7/13/2025", "1"]).Findings.Errors.Single()}"
        );

        (string, Findings Findings) ReadSheets(string[] row)
        {
            var found = new Findings();
            var path = folder.WriteWorkbook("case.xlsx", workbook =>
            {
                workbook.AddWorksheet("tests").Cell("A1").InsertData(new[] { ["id", "date", "mw"], row });
                workbook
                    .AddWorksheet("others")
                    .Cell("A1")
                    .InsertData(new string[][] { ["id", "date", "mw"], ["b", "13/7/2025", "2,5"] });
            });
            return (
                string.Join(
                    '|',
                    TableFolder
                        .Read(
                            new DiskPath(path),
                            [Schema, Schema with { Name = "others" }],
                            ReadOptions.Default,
                            found
                        )["tests"]
                        .Rows[0]
                        .Cells
                ),
                found
            );
        }
    }

    [Fact]
    public void Dates_that_cannot_tell_are_month_first_with_a_warning_that_the_flag_ends()
    {
        var read = Read("id,date\na,7/1/2025\n");

        Assert.Equal(["a|2025-07-01|"], read.Rows);
        Assert.Matches("^tests.csv, line 2, column date: .*--date-order", read.Warning);
        Assert.Equal(["a|2025-01-07|"], folder.Read(Schema, new() { DateOrder = DateOrder.DayFirst }).CleanRows);
    }

    [Fact]
    public void Numbers_that_cannot_tell_need_the_flag()
    {
        Assert.Matches(
            "^tests.csv, line 2, column mw: .*--decimal-mark",
            Read("id;date;mw\na;2025-07-01;1,234\n").Error
        );
        Assert.Equal(["a|2025-07-01|1.234"], folder.Read(Schema, new() { DecimalMark = DecimalMark.Comma }).CleanRows);
        Assert.Equal(["a|2025-07-01|1234"], folder.Read(Schema, new() { DecimalMark = DecimalMark.Point }).CleanRows);
    }

    [Theory]
    [InlineData(
        "id,date\na,7/13/2025\nb,7/14/2025\nc,13/7/2025\n",
        "line 4, column date: '13/7/2025' is day-first, but '7/13/2025' on line 2"
    )]
    [InlineData(
        "id;date;mw\na;2025-07-01;1.5\nb;2025-07-01;2,5\n",
        "line 3, column mw: '2,5' needs a decimal comma, but '1.5' on line 2"
    )]
    [InlineData("id,date,mw\na,2025-07-01,1,234.5\n", "line 2: the row has 4 cells, but the header has 3")]
    [InlineData("id,date,mw,\na,2025-07-01,1,234.5\n", "line 2: column D has no heading")]
    [InlineData("\"A title on\ntwo lines\"\r\n\r\nid,date\r\na,x\r\n", "line 5, column date")]
    [InlineData("\n\nid,date\ra,x", "line 4, column date")]
    [InlineData("id,date,mw\na\n", "line 2: the row has 1 cell")]
    [InlineData("id,date,mw\n\"a,2025-07-01,1\nb,2025-07-01,2\n", "line 2: a quote mark")]
    [InlineData("a,2025-07-01,1\nid,date,mw\n", "line 1: the row looks like data")]
    [InlineData("id,date,Date\n", "line 1, column date: the header has this column twice")]
    [InlineData("id,dat,mw\n", "line 1, column date: the header lacks this column. Is it the one headed 'dat'?")]
    [InlineData("a,2025-07-01,1\n", "line 1: no header was found")]
    [InlineData("", "it is empty")]
    public void What_could_be_misread_is_refused(string text, string error) => Assert.Contains(error, Read(text).Error);

    [Fact]
    public void Two_files_joined_and_a_footnote_leave_only_the_rows()
    {
        var read = Read("sep=;\nid;date\na;2025-07-01\n\uFEFFid;date\nb;2025-07-02\n* provisional\n");

        Assert.Equal(["a|2025-07-01|", "b|2025-07-02|"], read.Rows);
        Assert.Contains("line 6: '* provisional' is taken for a note", read.Warning);
    }

    [Fact]
    public void A_column_that_the_user_names_is_spelled_as_other_tables_spell_it_unless_in_doubt()
    {
        folder.Write("profiles.csv", "time,Ridge Wind,Sun,SUN,Bay\n");
        folder.Write("tests.csv", "id,date\nridge_wind,\nsun,\nbay,\nBAY,\n");

        var tables = TableFolder.Read(
            new DiskPath(folder.Root),
            [Schema, new("profiles", [new("time", CellKind.Instant, true)], CellKind.Number)],
            ReadOptions.Default,
            new Findings()
        );

        Assert.Equal(["time", "ridge_wind", "Sun", "SUN", "Bay"], tables["profiles"].Columns);
    }

    [Fact]
    public void Mixed_encodings_are_refused()
    {
        folder.Write("tests.csv", [.. "id,date\né,2025-07-01\n"u8, .. Form.Windows1252.GetBytes("é,2025-07-02\n")]);

        Assert.StartsWith("tests.csv, line 3: the file's encoding is neither", folder.Read(Schema).Error);
    }

    [Fact]
    public void A_table_given_twice_is_refused_unless_one_is_empty()
    {
        Workbook(_ => { });
        Assert.Equal(["a|2025-07-01|"], Read("id,date\na,2025-07-01\n").CleanRows);

        Workbook(sheet => sheet.Cell("A2").InsertData(new[] { new[] { "b", "2025-07-01" } }));
        Assert.Contains("is also in tests.csv", folder.Read(Schema).Error);
    }

    [Fact]
    public void A_workbook_gives_what_the_user_sees()
    {
        Workbook(sheet =>
        {
            sheet
                .Cell("A2")
                .InsertData(new object?[][] { [1001, new DateTime(2025, 7, 1), 95.79], [null, 45840, 0.38] });
            sheet.Range("A2:A3").Merge();
            sheet.Cell("C3").Style.NumberFormat.Format = "0%";
        });
        EditSheet("95.79", "95.789999999999992");

        Assert.Equal(["1001|2025-07-01|95.79", "1001|2025-07-02|0.38"], folder.Read(Schema).CleanRows);
    }

    [Fact]
    public void A_workbook_error_is_not_a_blank()
    {
        Workbook(sheet =>
            (sheet.Cell("A3").Value, sheet.Cell("B3").Value, sheet.Cell("C3").Value) = (
                "a",
                "2025-07-01",
                XLError.NoValueAvailable
            )
        );

        Assert.Equal(
            "tests.xlsx, sheet Sheet1, line 3, column mw: '#N/A' is a spreadsheet's error, not a value.",
            folder.Read(Schema).Error
        );
    }

    [Fact]
    public void A_formula_without_its_result_is_not_a_blank()
    {
        Workbook(sheet => sheet.Cell("C2").FormulaA1 = "1+1");

        Assert.Contains("cell C2 holds a formula that has never been calculated", folder.Read(Schema).Error);
    }

    [Fact]
    public void A_file_past_the_size_limit_is_refused_unread()
    {
        using (var file = File.Create(folder["tests.csv"]))
        {
            file.SetLength(Limits.FileBytes + 1);
        }

        Assert.Equal("tests.csv: the file is 257 MB, and the limit is 256 MB.", folder.Read(Schema).Error);
    }

    [Fact]
    public void Too_many_rows_columns_or_characters_are_refused()
    {
        Assert.Contains("the limit is 5,000,000", Read("id,date" + new string('\n', Limits.Rows + 1)).Error);
        Assert.Contains("the limit is 16,384", Read("id,date\n" + new string(',', Limits.Columns)).Error);
        Assert.Contains(
            "the limit is 32,767",
            Read($"id,date\n{new string('a', Limits.CellCharacters + 1)},2025-07-01\n").Error
        );
    }

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused()
    {
        using (var archive = ZipFile.Open(folder["tests.xlsx"], ZipArchiveMode.Create))
        using (var part = archive.CreateEntry("xl/worksheets/sheet1.xml", CompressionLevel.Fastest).Open())
        {
            var megabyte = new byte[1 << 20];
            for (var i = 0; i <= Limits.UnpackedWorkbookBytes >> 20; i++)
            {
                part.Write(megabyte);
            }
        }

        Assert.Contains("unpacks to 513 MB, and the limit is 512 MB", folder.Read(Schema).Error);
    }

    [Fact]
    public void A_stray_cell_in_the_far_corner_of_a_sheet_is_refused()
    {
        Workbook(sheet => sheet.Cell("XFD1048576").Value = "x");

        Assert.Contains("past the limit of 50,000,000 cells", folder.Read(Schema).Error);
    }

    [Fact]
    public void One_fault_many_times_over_is_counted()
    {
        var errors = Read("id,date\n" + string.Concat(Enumerable.Repeat("a,x\n", 1000))).Errors;

        Assert.Equal(Limits.ErrorsListedPerColumn + 1, errors.Count);
        Assert.Contains("1,000 rows cannot be read", errors[0].Message);
    }

    private Outcome Read(string text, ReadOptions? options = null)
    {
        folder.Write("tests.csv", text);
        return folder.Read(Schema, options);
    }

    private void Workbook(Action<IXLWorksheet> fill) => folder.WriteWorkbook("tests.xlsx", workbook =>
        {
            var sheet = workbook.AddWorksheet("Sheet1");
            sheet.Cell("A1").InsertData(new[] { new[] { "id", "date", "mw" } });
            fill(sheet);
        });

    private void EditSheet(string old, string replacement)
    {
        using var archive = ZipFile.Open(folder["tests.xlsx"], ZipArchiveMode.Update);
        using var part = archive.GetEntry("xl/worksheets/sheet1.xml")!.Open();
        var xml = new StreamReader(part).ReadToEnd();
        Assert.Contains(old, xml);
        part.SetLength(0);
        part.Write(Encoding.UTF8.GetBytes(xml.Replace(old, replacement)));
    }
}
