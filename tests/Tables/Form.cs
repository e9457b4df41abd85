using System.Globalization;
using System.Text;
using Capsettle.Files;
using Capsettle.Files.Tables;
using ClosedXML.Excel;

namespace Capsettle.Tests.Tables;

internal enum Container
{
    Text,
    WorkbookEach,
    OneWorkbook,
}

/// <summary>A table in canonical text, ready to be saved in some form.</summary>
internal sealed record CleanTable(string Name, Column[] Columns, List<string[]> Rows)
{
    public static List<CleanTable> ReadAll(string folder, IReadOnlyList<TableSchema> schemas) =>
        [
            .. from pair in TableFolder.Read(new DiskPath(folder), schemas, ReadOptions.Default, new Findings())
            let schema = schemas.Single(schema => schema.Name == pair.Key)
            let others = pair
                .Value.Columns.Skip(schema.Columns.Count)
                .Select(name => new Column(name, schema.OtherColumns!.Value, false))
            select new CleanTable(
                pair.Key,
                [.. schema.Columns, .. others],
                [.. pair.Value.Rows.Select(row => row.Cells)]
            ),
        ];
}

/// <summary>One way in which people and spreadsheets save a table.</summary>
internal sealed record Form
{
    private static readonly Dictionary<string, string[]> Spellings = new()
    {
        ["AE"] = ["AECO"],
        ["PS"] = ["PSEG"],
        ["PL"] = ["PPL", "UGI", "PL (incl. UGI)"],
        ["PENLC"] = ["PENELEC", "PN"],
        ["DLCO"] = ["DUQ"],
        ["DAYTON"] = ["DAY"],
        ["PSNORTH"] = ["PS NORTH"],
        ["DPLSOUTH"] = ["DPL SOUTH"],
        ["BGE"] = ["BC"],
        ["COMED"] = ["CE"],
        ["APS"] = ["AP"],
        ["JCPL"] = ["JC"],
        ["METED"] = ["ME"],
        ["PECO"] = ["PE"],
        ["PEPCO"] = ["PEP"],
    };

    public static Encoding Windows1252 { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Form Clean { get; } = new();

    public static IReadOnlyDictionary<string, Form> Named { get; } =
        new Dictionary<string, Form>
        {
            ["UTF-8 with a mark"] = new() { Encoding = new UTF8Encoding(true) },
            ["UTF-16 with tabs"] = new()
            {
                Encoding = Encoding.Unicode,
                Separator = '\t',
                LineEnd = "\r\n",
            },
            ["UTF-16, big-endian, no mark"] = new() { Encoding = new UnicodeEncoding(true, false) },
            ["Windows-1252"] = new()
            {
                Encoding = Windows1252,
                LineEnd = "\r\n",
                Titles = true,
            },
            ["semicolons"] = new() { Separator = ';' },
            ["semicolons and decimal commas"] = new() { Separator = ';', DecimalComma = true },
            ["quoted decimal commas"] = new() { DecimalComma = true },
            ["carriage returns"] = new() { LineEnd = "\r" },
            ["titles, empty rows and empty columns"] = new() { Titles = true, Empties = true },
            ["padded cells and spoken headers"] = new() { Padded = true, SpokenHeaders = true },
            ["7/1/2025"] = new() { Dates = "M/d/yyyy" },
            ["01/07/2025"] = new() { Dates = "dd/MM/yyyy" },
            ["1-Jul-25"] = new() { Dates = "d-MMM-yy" },
            ["serial dates"] = new() { Dates = "serial" },
            ["2025/26"] = new() { Years = "{0}/{2}" },
            ["2025-2026"] = new() { Years = "{0}-{1}" },
            ["dollars, thousands, percentages and yes"] = new() { Decorated = true },
            ["zones spelled otherwise, with footnotes"] = new() { Footnotes = true, OtherSpellings = true },
            ["a workbook for each table"] = new() { Container = Container.WorkbookEach, Titles = true },
            ["one workbook"] = new()
            {
                Container = Container.OneWorkbook,
                SpokenHeaders = true,
                Empties = true,
            },
        };

    public Container Container { get; init; }

    public Encoding Encoding { get; init; } = new UTF8Encoding(false);

    public char Separator { get; init; } = ',';

    public string LineEnd { get; init; } = "\n";

    public bool DecimalComma { get; init; }

    public bool Titles { get; init; }

    public bool Empties { get; init; }

    public bool Padded { get; init; }

    public bool SpokenHeaders { get; init; }

    public string Dates { get; init; } = "yyyy-MM-dd";

    public string Years { get; init; } = "{0}/{1}";

    public bool Decorated { get; init; }

    public bool Footnotes { get; init; }

    public bool OtherSpellings { get; init; }

    /// <summary>What a user of this form would answer for a file that cannot tell.</summary>
    public ReadOptions Answers =>
        new()
        {
            DateOrder = Dates.StartsWith("dd", StringComparison.Ordinal) ? DateOrder.DayFirst : DateOrder.MonthFirst,
            DecimalMark = DecimalComma ? DecimalMark.Comma : DecimalMark.Point,
        };

    public string[] Flags =>
        [
            "--date-order",
            Answers.DateOrder == DateOrder.DayFirst ? "day-first" : "month-first",
            "--decimal-mark",
            DecimalComma ? "comma" : "point",
        ];

    public void Save(Folder folder, IEnumerable<CleanTable> tables)
    {
        if (Container == Container.OneWorkbook)
        {
            folder.WriteWorkbook("tables.xlsx", workbook =>
                tables.ToList().ForEach(table => Fill(workbook.AddWorksheet(Heading(table.Name)), table))
            );
            return;
        }

        foreach (var table in tables)
        {
            _ =
                Container == Container.Text
                    ? folder.Write($"{table.Name}.csv", Bytes(table))
                    : folder.WriteWorkbook($"{table.Name}.xlsx", workbook =>
                        Fill(workbook.AddWorksheet("Sheet1"), table)
                    );
        }
    }

    public byte[] Bytes(CleanTable table)
    {
        var lines = Layout(table, text => text, Written)
            .Select(row => string.Join(Separator, row.Select(Quoted)) + LineEnd);
        return [.. Encoding.GetPreamble(), .. Encoding.GetBytes(string.Concat(lines))];
    }

    private IEnumerable<T[]> Layout<T>(CleanTable table, Func<string, T> text, Func<Column, string, int, T> cell)
    {
        T[] Row(IEnumerable<T> cells) => Empties ? [text(""), .. cells, text(""), text("")] : [.. cells];
        if (Titles)
        {
            yield return [text("Capacité – prepared for review; draft, not final")];
            yield return [];
        }

        yield return Row(table.Columns.Select(column => text(Heading(column.Name))));
        foreach (var (index, row) in table.Rows.Index())
        {
            yield return Row(row.Select((value, i) => value == "" ? text("") : cell(table.Columns[i], value, index)));
            if (Empties && index % 3 == 0)
            {
                yield return Row(row.Select(_ => text("")));
            }
        }
    }

    private string Heading(string name) =>
        SpokenHeaders
            ? CultureInfo.InvariantCulture.TextInfo.ToTitleCase(name.Replace('_', ' ')).Replace("Mw", "MW")
            : name;

    private string Quoted(string cell)
    {
        var quoted = cell.AsSpan().ContainsAny($"{Separator}\"\n") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
        return Padded ? $"  {quoted}\u00A0" : quoted;
    }

    private string Written(Column column, string value, int row) =>
        column.Kind switch
        {
            CellKind.Number => Number(column, value),
            CellKind.Date or CellKind.Instant when value.Length == 10 => Day(DateTime.Parse(value)),
            CellKind.Instant when Dates is not ("serial" or "yyyy-MM-dd") =>
                $"{Day(DateTime.Parse(value[..10]))} {value[11..]}",
            CellKind.DeliveryYear => string.Format(Years, value[..4], value[5..], value[7..]),
            CellKind.Flag when Decorated => (value == "true" ? ["yes", "TRUE", "Y"] : new[] { "No", "FALSE", "0" })[
                row % 3
            ],
            CellKind.Choice when SpokenHeaders => Heading(value),
            CellKind.Zone => Zone(value, row) + (Footnotes ? new[] { " ***", "#", "*" }[row % 3] : ""),
            _ => value,
        };

    private string Zone(string name, int row) =>
        !OtherSpellings
            ? name
            : (Spellings.GetValueOrDefault(name) is { } others ? others[row % others.Length] : name).ToLowerInvariant();

    private string Day(DateTime day) => Dates == "serial" ? $"{day.ToOADate()}" : day.ToString(Dates);

    private string Number(Column column, string value)
    {
        var text = !Decorated
            ? value
            : column.Name switch
            {
                "price" or "amount" or "net_cone" => $"${decimal.Parse(value):#,0.00##########}",
                "rating" or "eford" or "forced_outage_rate" or "efficiency" =>
                    $"{decimal.Parse(value) * 100:0.############}%",
                _ => $"{decimal.Parse(value):#,0.############}",
            };
        return DecimalComma
            ? string.Concat(
                text.Select(c =>
                    c == '.' ? ','
                    : c == ',' ? '.'
                    : c
                )
            )
            : text;
    }

    private void Fill(IXLWorksheet sheet, CleanTable table)
    {
        foreach (
            var (row, cells) in Layout(table, text => text == "" ? Blank.Value : (XLCellValue)text, Stored).Index()
        )
        {
            cells.Index().ToList().ForEach(cell => sheet.Cell(row + 1, cell.Index + 1).Value = cell.Item);
        }
    }

    /// <summary>Numbers carry the noise that a spreadsheet's arithmetic leaves.</summary>
    private XLCellValue Stored(Column column, string value, int row) =>
        column.Kind switch
        {
            CellKind.Number => double.Parse(value) is var number and not 0 ? Math.BitDecrement(number) : 0,
            CellKind.Date or CellKind.Instant when value.Length == 10 => DateTime.Parse(value),
            CellKind.Time => TimeSpan.FromMinutes((int.Parse(value[..2]) * 60) + int.Parse(value[3..])),
            CellKind.Flag => value == "true",
            _ => Written(column, value, row),
        };
}
