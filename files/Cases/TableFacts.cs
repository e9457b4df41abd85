using Capsettle.Contracts;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Cases;

/// <summary>
/// Turns the rows of one table into facts, one for each key. What is wrong with a row goes to the findings.
/// </summary>
public sealed class TableFacts
{
    private readonly Table table;
    private readonly FactRows rows;
    private readonly Findings findings;

    // The rows that each give one fact, and the facts that are sums of several rows.
    private readonly List<int> kept;
    private readonly List<Fact> sums = [];

    public TableFacts(FactTable schema, Table table, Findings findings)
    {
        Schema = schema;
        this.table = table;
        this.findings = findings;
        rows = new FactRows(schema, table);
        kept = new List<int>(table.Rows.Count);
        if (schema.Rule.Dense)
        {
            // A long table seldom repeats a key, and that can be ruled out while its rows are checked.
            var mayRepeat = true;
            Parallel.Invoke(KeepSoundRows, () => mayRepeat = RepeatsAnyKey());
            if (mayRepeat)
            {
                KeepOneForEachKey();
            }

            return;
        }

        KeepSoundRows();
        if (schema.Descriptor == RatingTestFact.Descriptor)
        {
            NumberAttempts();
        }

        KeepOneForEachKey();
    }

    public FactTable Schema { get; }

    public int Count => kept.Count + sums.Count;

    /// <summary>The facts without a fault. They are made anew each time that they are read.</summary>
    public IEnumerable<Fact> Sound => kept.Select(rows.FactAt).Concat(Sums);

    /// <summary>Those of <see cref="Sound"/> that add up several rows, and so are in no series.</summary>
    public IEnumerable<Fact> Sums => sums.Select(sum => sum.Clone());

    /// <summary>The delivery years in which the rows of a dense table begin.</summary>
    public IEnumerable<DeliveryYear> Years => RowsByYear.Keys;

    /// <summary>The most names that any one key column has.</summary>
    public int NameCount =>
        Schema
            .KeyColumns.Where(column => column != DateColumn)
            .Max(column => rows.TextCountOf(rows.ColumnOf(column.Name)));

    private FactColumn DateColumn =>
        Schema.KeyColumns.First(column => column.Rule.Holds is Holds.Date or Holds.Instant);

    private Dictionary<DeliveryYear, List<int>> RowsByYear => field ??= SortIntoYears();

    /// <summary>The names that refused rows would have given, for which other rows may wait.</summary>
    public HashSet<string> RefusedNames { get; } = [];

    /// <summary>A finding at the file and line that a fact's origin names.</summary>
    public static Finding At(string origin, string? column, string message) =>
        origin.LastIndexOf(FactRows.LineMark, StringComparison.Ordinal) is >= 0 and var mark
        && int.TryParse(origin[(mark + FactRows.LineMark.Length)..], out var line)
            ? new Finding(origin[..mark], line, column, message)
            : new Finding(origin, null, column, message);

    /// <summary>The rows of a dense table that begin in a year, each series small enough for one call.</summary>
    public IEnumerable<FactSeries> SeriesIn(DeliveryYear year) =>
        (RowsByYear.GetValueOrDefault(year) ?? []).Chunk(FactSeries.MostRows).Select(rows.SeriesOf);

    private void KeepSoundRows()
    {
        for (var row = 0; row < table.Rows.Count; row++)
        {
            if (rows.IsSound(row))
            {
                kept.Add(row);
            }
            else
            {
                Refuse(table.Rows.RowAt(row));
            }
        }
    }

    /// <summary>Whether any two rows have one key, sound or not.</summary>
    private bool RepeatsAnyKey()
    {
        var keys = new HashSet<int>(table.Rows.Count, rows);
        return !Enumerable.Range(0, table.Rows.Count).All(keys.Add);
    }

    private Dictionary<DeliveryYear, List<int>> SortIntoYears()
    {
        var byYear = new Dictionary<DeliveryYear, List<int>>();
        var byDate = new Dictionary<string, List<int>>();
        var column = rows.ColumnOf(DateColumn.Name);
        foreach (var row in kept)
        {
            var date = rows.TextAt(row, column);
            if (!byDate.TryGetValue(date, out var ofYear))
            {
                var year = DeliveryYear.Of(date[..10].ToDate());
                byYear.TryAdd(year, []);
                ofYear = byYear[year];
                byDate[date] = ofYear;
            }

            ofYear.Add(row);
        }

        return byYear;
    }

    /// <summary>
    /// A file may hold several tests of one day without numbering them. Their values then do, so the order of rows does
    /// not matter.
    /// </summary>
    private void NumberAttempts()
    {
        var attempt = rows.ColumnOf("attempt");
        var resource = rows.ColumnOf("resource");
        var date = rows.ColumnOf("date");
        var daysWithSeveral = kept.Where(row => rows.TextAt(row, attempt).Length == 0)
            .GroupBy(row => (rows.TextAt(row, resource), rows.TextAt(row, date)))
            .Where(day => day.Count() > 1)
            .ToList();
        foreach (var sameDay in daysWithSeveral)
        {
            var inOrder = sameDay.GroupBy(OutcomeOf).OrderBy(alike => alike.Key, StringComparer.Ordinal);
            foreach (var (index, alike) in inOrder.Index().Skip(1))
            {
                alike.ToList().ForEach(row => rows.Supply(row, attempt, $"{index + 1}"));
            }
        }

        string OutcomeOf(int row)
        {
            var test = rows.FactAt(row).RatingTests;
            return $"{test.TestedMw} {test.OutageMw} {test.Season}";
        }
    }

    private void KeepOneForEachKey()
    {
        var firstOfKey = new HashSet<int>(kept.Count, rows);
        var addends = new List<int>();
        var written = new Dictionary<string, int>();
        kept.RemoveAll(IsRepeat);
        if (addends.Count > 0)
        {
            AddObligations(addends.ConvertAll(rows.FactAt));
        }

        bool IsRepeat(int row)
        {
            if (firstOfKey.Add(row))
            {
                return false;
            }

            firstOfKey.TryGetValue(row, out var first);
            if (Schema.Descriptor != ObligationFact.Descriptor)
            {
                ReportRepeat(row, first);
                return true;
            }

            // PPL and UGI are both PL, so two loads can share a key. Only a row that is written twice is a mistake.
            written.TryAdd(AsWritten(first), first);
            if (written.TryAdd(AsWritten(row), row))
            {
                addends.Add(row);
            }
            else
            {
                ReportRepeat(row, written[AsWritten(row)]);
            }

            return true;
        }

        string AsWritten(int row) => Keys.Of(table.Rows.RowAt(row).Cells);
    }

    /// <summary>Puts sums in place of all the rows of each load that has two with one key.</summary>
    private void AddObligations(List<Fact> addends)
    {
        var loads = addends.Select(ObligationSums.LoadOf).ToHashSet();
        var affected = kept.FindAll(row => loads.Contains(ObligationSums.LoadOf(rows.FactAt(row))));
        kept.RemoveAll(affected.ToHashSet().Contains);
        sums.AddRange(ObligationSums.Of(affected.Select(rows.FactAt).Concat(addends), findings));
    }

    private void ReportRepeat(int repeat, int first)
    {
        var line = table.Rows.LineOf(repeat);
        var firstLine = table.Rows.LineOf(first);
        if (Schema.Rule.Repeatable && rows.SayTheSame(repeat, first))
        {
            findings.Warn(new Finding(table.File, line, null, $"it repeats line {firstLine}, and counts once."));
            return;
        }

        var named = Schema
            .KeyColumns.Select(column => (column.Name, Value: rows.TextAt(repeat, rows.ColumnOf(column.Name))))
            .Where(column => column.Value is not ("" or "false"))
            .DefaultIfEmpty((Schema.KeyColumns[0].Name, Value: "blank"))
            .ToList();
        var what = string.Join(", ", named.Select(column => $"{column.Name} {column.Value}"));
        var overlap = named[^1].Name == "start" ? ", so the two overlap" : "";
        findings.Error(
            new Finding(
                table.File,
                line,
                named[overlap.Length > 0 ? ^1 : 0].Name,
                $"line {firstLine} also has {what}{overlap}."
            )
        );
    }

    /// <summary>Reports each fault of a row that is not sound.</summary>
    private void Refuse(Row row)
    {
        var message = Schema.NewRow();
        for (var i = 0; i < Schema.Columns.Count; i++)
        {
            Schema.Columns[i].Set(message, row.Cells[i]);
        }

        // A cell that could not be read has been reported, and is blank only for that reason.
        foreach (var fault in Schema.Normalise(Schema.Wrap(message)))
        {
            if (!row.Unreadable || (rows.ColumnOf(fault.Field) is >= 0 and var column && row.Cells[column].Length > 0))
            {
                findings.Error(new Finding(table.File, row.Line, fault.Field, $"{fault.Cause}."));
            }
        }

        RefusedNames.UnionWith(row.Cells.Where((_, i) => i == 0 || Schema.Columns[i].Name == "resource"));
    }
}
