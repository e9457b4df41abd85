using System.Text;
using Capsettle.Files;
using Capsettle.Files.Tables;
using CsCheck;

namespace Capsettle.Tests.Tables;

/// <summary>Each run draws the same files. A failure prints the seed that replays it.</summary>
public sealed class MangledFileTests
{
    private static readonly TableSchema Schema = new(
        "bills",
        [
            new("id", CellKind.Text, true),
            new("zone", CellKind.Zone, true),
            new("type", CellKind.Choice, true),
            new("delivery_year", CellKind.DeliveryYear, true),
            new("start", CellKind.Date, true),
            new("submitted", CellKind.Instant, true),
            new("start_time", CellKind.Time, true),
            new("price", CellKind.Number, true),
            new("rating", CellKind.Number, true),
            new("approved", CellKind.Flag, true),
            new("ucap_mw", CellKind.Number, true),
        ]
    );

    private static readonly Gen<DateTime> Day = Gen.Int[0, 9000].Select(days => new DateTime(2010, 1, 1).AddDays(days));

    private static readonly Gen<string[]> Row = Gen.Select(
        Gen.Select(
            Gen.OneOf("G1", "007", "Müller, Söhne; Co", "the \"big\" one", "two\nlines", "=1+1", "1,234", "7/1/2025"),
            Gen.OneOf("AEP", "ATSI-CLEVELAND", "PS"),
            (id, zone) => new[] { id, zone }
        ),
        Gen.OneOf("unlimited", "limited_duration", ""),
        Day,
        Day,
        Gen.Int[0, 24 * 60],
        Gen.Select(Gen.Int[0, 9_999_999], Gen.Int[0, 3], (digits, places) =>
            new decimal(digits, 0, 0, false, (byte)places)
        ).Array[2],
        Gen.Int[0, 1000],
        Gen.OneOf("true", "false", ""),
        (names, type, start, submitted, minute, numbers, rating, approved) =>
            (string[])
                [
                    .. names,
                    type,
                    $"{start.Year}/{start.Year + 1}",
                    $"{start:yyyy-MM-dd}",
                    $"{submitted.AddMinutes(minute % 1440):s}-04:00",
                    $"{minute / 60:00}:{minute % 60:00}",
                    $"{numbers[0]}",
                    $"{rating / 1000m}",
                    approved,
                    $"{numbers[1]}",
                ]
    );

    private static readonly Gen<CleanTable> Tables = Row.List[1, 6]
        .Select(rows => new CleanTable(Schema.Name, [.. Schema.Columns], rows));

    private static readonly Gen<Form> TextForms = Gen.Select(
        Gen.OneOf(
            new UTF8Encoding(false),
            new UTF8Encoding(true),
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            Form.Windows1252
        ),
        Gen.OneOf(',', ';', '\t'),
        Gen.OneOf("\n", "\r\n", "\r"),
        Gen.OneOf("yyyy-MM-dd", "M/d/yyyy", "M/d/yy", "dd/MM/yyyy", "dd.MM.yyyy", "d-MMM-yy", "MMMM d, yyyy", "serial"),
        Gen.OneOf("{0}/{1}", "{0}/{2}", "{0}-{1}", "DY {0}-{2}"),
        Gen.Bool.Array[7],
        (encoding, separator, end, dates, years, on) =>
            new Form
            {
                Encoding = encoding,
                Separator = separator,
                LineEnd = end,
                Dates = dates,
                Years = years,
                DecimalComma = on[0],
                Titles = on[1],
                Empties = on[2],
                Padded = on[3],
                SpokenHeaders = on[4],
                Decorated = on[5],
                Footnotes = on[6],
            }
    );

    private static readonly Gen<Form> WorkbookForms = Gen.Select(
        TextForms,
        Gen.OneOf(Container.OneWorkbook, Container.WorkbookEach),
        (form, container) => form with { Container = container }
    );

    private static readonly Gen<(double Where, int Kind, byte Value)[]> Damage = Gen.Select(
        Gen.Double.Unit,
        Gen.Int[0, 4],
        Gen.OneOf(Gen.Byte, Gen.Char[",;\t\"\r\n.-/e%$(9 "].Select(c => (byte)c))
    ).Array[1, 4];

    [Fact]
    public void Any_mixture_of_forms_reads_as_the_clean_table() =>
        Draw(Gen.Select(Tables, Gen.Frequency((20, TextForms), (1, WorkbookForms))), 600, (folder, drawn) =>
        {
            var (table, form) = drawn;
            form.Save(folder, [table]);

            var read = folder.Read(Schema, form.Answers);

            Assert.Empty(read.Errors);
            Assert.Equal(Values(table), Values(read));
        });

    [Fact]
    public void Without_flags_a_file_is_read_rightly_or_the_flag_is_named() =>
        Draw(Gen.Select(Tables, TextForms), 600, (folder, drawn) =>
        {
            var (table, form) = drawn;
            form.Save(folder, [table]);

            var read = folder.Read(Schema);

            if (read.Errors.Count > 0 || !Values(table).SequenceEqual(Values(read)))
            {
                Assert.Contains(read.Errors.Count > 0 ? read.Errors : read.Warnings, f =>
                    f is { Line: > 0, Column: not null } && f.Message.Contains("Give --d")
                );
            }
        });

    [Fact]
    public void A_spoilt_cell_is_named_by_line_and_column() =>
        Draw(
            Gen.Select(
                Tables,
                Gen.Int[3, 10],
                Gen.Int[0, 5],
                Gen.OneOf("n/a", "#REF!", "1..2", "12 MW", "2025-02-30", "1,23,4", "--5", "1e999")
            ),
            300,
            (folder, drawn) =>
            {
                var (table, column, row, junk) = (
                    drawn.Item1,
                    drawn.Item2,
                    drawn.Item3 % drawn.Item1.Rows.Count,
                    drawn.Item4
                );
                table.Rows[row][column] = junk;
                folder.Write("bills.csv", OutputFiles.Csv([Schema.Columns.Select(c => c.Name), .. table.Rows]));

                var error = Assert.Single(folder.Read(Schema).Errors);

                var line = 2 + table.Rows.Take(row).Sum(cells => cells[0].Split('\n').Length);
                Assert.Equal(
                    ("bills.csv", line, Schema.Columns[column].Name),
                    (error.File, error.Line ?? 0, error.Column)
                );
            }
        );

    /// <summary>A changed digit cannot be known, so this asks only that what is read is well formed and the rest is located.</summary>
    [Fact]
    public void Damaged_text_gives_canonical_cells_or_a_located_error() =>
        Draw(Gen.Select(Tables, TextForms, Damage), 1500, (folder, drawn) =>
        {
            folder.Write("bills.csv", Damaged(drawn.Item2.Bytes(drawn.Item1), drawn.Item3));
            var findings = new Findings();

            var table = TableFolder.Read(new DiskPath(folder.Root), [Schema], ReadOptions.Default, findings)["bills"];

            Assert.Equal(findings.Errors.Count > 0, table.Unreadable || table.Rows.Any(row => row.Unreadable));
            Assert.All(findings.Errors, error =>
                Assert.True(error.File == "bills.csv" && (error.Line > 0 || table.Unreadable), $"{error}")
            );
            foreach (
                var (cell, column) in table
                    .Rows.SelectMany(row => row.Cells.Zip(Schema.Columns))
                    .Where(c => c.First != "" && c.Second.Kind != CellKind.Text)
            )
            {
                Assert.Equal(cell, CellText.Read(cell, column, DecimalMark.Point, DateOrder.MonthFirst));
            }
        });

    [Fact]
    public void A_damaged_workbook_gives_the_right_table_or_an_error()
    {
        using var source = new Folder();
        var table = Tables.Generate(new PCG(1, 1), null, out _);
        (Form.Clean with { Container = Container.WorkbookEach }).Save(source, [table]);
        var bytes = File.ReadAllBytes(source["bills.xlsx"]);

        Draw(Damage, 300, (folder, damage) =>
        {
            folder.Write("bills.xlsx", Damaged(bytes, damage));

            var read = folder.Read(Schema);

            Assert.All(read.Errors, error => Assert.StartsWith("bills.xlsx", error.File));
            Assert.True(read.Errors.Count > 0 || Values(table).SequenceEqual(Values(read)));
        });
    }

    private static void Draw<T>(Gen<T> gen, int count, Action<Folder, T> check)
    {
        for (var seed = 1; seed <= count; seed++)
        {
            using var folder = new Folder();
            var drawn = gen.Generate(new PCG(1, (ulong)seed), null, out _);
            if (Record.Exception(() => check(folder, drawn)) is { } failure)
            {
                Assert.Fail(
                    $"Seed {seed}: {failure}\n{string.Concat(Directory.GetFiles(folder.Root, "*.csv").Select(File.ReadAllText))}"
                );
            }
        }
    }

    private static byte[] Damaged(byte[] bytes, (double Where, int Kind, byte Value)[] damage) =>
        damage.Aggregate(bytes, (b, d) =>
        {
            var at = (int)(d.Where * b.Length) % Math.Max(1, b.Length);
            return b.Length == 0
                ? b
                : d.Kind switch
                {
                    0 => [.. b[..at], d.Value, .. b[at..]],
                    1 => [.. b[..at], .. b[(at + 1)..]],
                    2 => b[..at],
                    3 => [.. b[..at], .. b[(at / 2)..]],
                    _ => [.. b[..at], d.Value, .. b[(at + 1)..]],
                };
        });

    private static string[] Values(CleanTable table) => [.. table.Rows.Select(Values)];

    private static string[] Values(Outcome read) => [.. read.Rows.Select(row => Values(row.Split('|')))];

    private static string Values(string[] cells) =>
        string.Join(
            '|',
            cells.Zip(Schema.Columns, (cell, column) =>
                column.Kind == CellKind.Number ? $"{decimal.Parse(cell):0.############}" : cell
            )
        );
}
