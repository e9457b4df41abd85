using Capsettle.Contracts;

namespace Capsettle.Platform.Books;

/// <summary>The rows of a series that was sent, packed as first revisions. Each text is checked once, however many rows have it.</summary>
internal sealed class SentSeries
{
    private const int NoYear = 0;

    // For each of the packed facts, its row in the series.
    private readonly List<int> sentRows = [];

    /// <param name="sent">Has no fault of shape.</param>
    public SentSeries(FactTable table, FactSeries sent)
    {
        Facts = new PackedFacts(table);
        var columns = table.Columns.Select((_, index) => ColumnOf(table, index, sent)).ToArray();
        var dated = Array.Find(columns, column => column.Declared == Placement.Of(table).Dated)!;
        var end = Array.Find(columns, column => column.Declared.Name == "end") ?? dated;
        var tester = new RowTester(table);
        var keys = Facts.NewSetByKey(sent.RowCount);
        var originCell = Facts.Cells.OfText(sent.Origin);
        var lines = sent.Lines.ToArray();
        for (var row = 0; row < lines.Length; row++)
        {
            if (!Draft(columns, row, tester))
            {
                Others.Add(row);
                continue;
            }

            if (!keys.Add(Facts.Count))
            {
                RepeatedKey = Facts.KeyOf(Facts.Count);
                return;
            }

            var year = dated.YearAt(row);
            if (end.YearAt(row) > year)
            {
                Others.Add(row);
            }
            else if (ByYear.TryGetValue(year, out var ofYear))
            {
                ofYear.Add(Facts.Count);
            }
            else
            {
                ByYear[year] = [Facts.Count];
            }

            Facts.DraftAsFirstRevision(originCell, lines[row]);
            Facts.KeepDraft();
            sentRows.Add(row);
        }
    }

    public PackedFacts Facts { get; }

    /// <summary>Those of <see cref="Facts"/> that lie in one delivery year, by its starting year.</summary>
    public Dictionary<int, List<int>> ByYear { get; } = [];

    /// <summary>The rows of the series that have a fault, or run into a second year.</summary>
    public List<int> Others { get; } = [];

    /// <summary>A key that two rows have. If there is one, the rest of the series was not read.</summary>
    public string? RepeatedKey { get; }

    public int SentRowOf(int fact) => sentRows[fact];

    private SentColumn ColumnOf(FactTable table, int index, FactSeries sent)
    {
        var declared = table.Columns[index];
        var given = sent.Columns.FirstOrDefault(column => column.Name == declared.Name);
        var texts = Array.ConvertAll(given?.Texts.ToArray() ?? [""], declared.Canonical);
        var cells = Array.ConvertAll(texts, text => text is null ? 0 : Facts.CellOf(index, text));
        return new SentColumn(declared, given?.Places.ToArray() ?? new int[sent.RowCount], texts, cells);
    }

    /// <summary>False for a row with a fault.</summary>
    private bool Draft(SentColumn[] columns, int row, RowTester tester)
    {
        var draft = Facts[Facts.Count];
        for (var i = 0; i < columns.Length; i++)
        {
            var place = columns[i].Places[row];
            if (!tester.TrySet(i, columns[i].Texts[place]))
            {
                return false;
            }

            draft[i] = columns[i].Cells[place];
        }

        return tester.IsSound();
    }

    /// <param name="Texts">In canonical form. Null for one that the column cannot hold.</param>
    private sealed record SentColumn(FactColumn Declared, int[] Places, string?[] Texts, int[] Cells)
    {
        public int YearAt(int row) => Texts[Places[row]] is { Length: > 0 } text ? Placement.YearIn(text) : NoYear;
    }
}
