using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>A download's header and the rows below it, as saved, while its columns are still being chosen.</summary>
internal sealed class SeriesSheet(Sheet saved, int headerIndex)
{
    /// <summary>Enough rows to tell what a column holds.</summary>
    private const int SampleRows = 600;

    private const int MostListed = 30;

    // Choosing the columns reads the rows many times, so each is made once.
    private readonly Sheet sheet = saved with { Rows = [.. saved.Rows] };

    public Sheet Sheet => sheet;

    public string[] Headings => sheet.Rows[headerIndex].Cells;

    public int HeaderLine => sheet.Rows[headerIndex].Line;

    /// <summary>The places of the columns that have a heading.</summary>
    public IEnumerable<int> Places => Enumerable.Range(0, Headings.Length).Where(place => Headings[place] != "");

    public IEnumerable<SheetRow> Titles => sheet.Rows.Take(headerIndex);

    public IEnumerable<SheetRow> Rows => sheet.Rows.Skip(headerIndex + 1);

    /// <summary>A heading or value as it is typed after a flag.</summary>
    public static string Typed(string text) =>
        text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '=' or '.') ? text : CellText.Quote(text);

    public static string Listed(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(CellText.Shorten))
        + (names.Count > MostListed ? $" and {names.Count - MostListed:N0} more" : "");

    /// <summary>The place of the first of these headings that the sheet has, or -1.</summary>
    public int PlaceOf(params IEnumerable<string> headings) =>
        headings
            .Select(heading =>
                Array.FindIndex(Headings, cell => cell != "" && Heading.Key(cell) == Heading.Key(heading))
            )
            .FirstOrDefault(place => place >= 0, -1);

    /// <summary>The place of a heading that a flag names, or -1 when an error says that there is none.</summary>
    public int PlaceNamedBy(string flag, string heading, Findings findings)
    {
        var place = PlaceOf(heading);
        if (place < 0)
        {
            findings.Error(
                Finding(
                    $"there is no column {CellText.Quote(heading)} for {flag}. The headings are {HeadingsAt(Places)}."
                )
            );
        }

        return place;
    }

    public string HeadingsAt(IEnumerable<int> places) => Listed([.. places.Select(place => Headings[place])]);

    /// <summary>The different values in a column. A footnote, which has a row to itself, is none of them.</summary>
    public List<string> ValuesAt(int place) =>
        [.. Cells(Rows.Where(row => row.Cells.Count(cell => cell != "") > 1), place).Distinct()];

    public List<string> SampleAt(int place) => [.. Cells(Rows, place).Take(SampleRows)];

    public bool HoldsNumbers(int place)
    {
        var sample = SampleAt(place);
        var numbers = sample.Count(cell =>
            (NumberText.Read(cell, DecimalMark.Point) ?? NumberText.Read(cell, DecimalMark.Comma)) is not null
        );
        return numbers * 2 > sample.Count;
    }

    public SeriesSheet With(IEnumerable<SheetRow> rows, string[]? headings = null) =>
        new(sheet with { Rows = [.. Titles, new SheetRow(HeaderLine, headings ?? Headings), .. rows] }, headerIndex);

    /// <summary>The sheet with each cell of one column rewritten.</summary>
    public SeriesSheet WithCells(int place, Func<string, string> rewrite) =>
        With(
            Rows.Select(row =>
            {
                var text = rewrite(row[place]);
                return text == row[place]
                    ? row
                    : row with
                    {
                        Cells = [.. row.Cells[..place], text, .. row.Cells[(place + 1)..]],
                    };
            })
        );

    public Finding Finding(string message, string? column = null) => new(sheet.Place, HeaderLine, column, message);

    private IEnumerable<string> Cells(IEnumerable<SheetRow> rows, int place) =>
        rows.Select(row => row[place]).Where(cell => cell != "" && cell != Headings[place]);
}
