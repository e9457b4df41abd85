using Capsettle.Contracts;
using Capsettle.Files.Tables;
using Google.Protobuf;

namespace Capsettle.Files.Cases;

/// <summary>
/// Turns the rows of one table into facts, one for each key. What is wrong with a row goes to the findings.
/// </summary>
public sealed class TableFacts
{
    /// <summary>Between the file and the line in a fact's origin.</summary>
    private const string LineMark = ", line ";

    private readonly string file;
    private readonly Findings findings;

    public TableFacts(FactTable schema, Table table, Findings findings)
    {
        Schema = schema;
        file = table.File;
        this.findings = findings;
        var read = new List<Located>(table.Rows.Count);
        foreach (var row in table.Rows)
        {
            if (FactOf(row) is { } fact)
            {
                read.Add(new Located(row, fact));
            }
            else
            {
                RefusedNames.AddRange(row.Cells.Where((_, i) => i == 0 || schema.Columns[i].Name == "resource"));
            }
        }

        NumberAttempts(read.Select(row => schema.RowOf(row.Fact)));
        KeepOneForEachKey(read);
    }

    public FactTable Schema { get; }

    public List<Fact> Sound { get; } = [];

    /// <summary>The names that refused rows would have given, for which other rows may wait.</summary>
    public List<string> RefusedNames { get; } = [];

    /// <summary>A finding at the file and line that a fact's origin names.</summary>
    public static Finding At(string origin, string? column, string message) =>
        origin.LastIndexOf(LineMark, StringComparison.Ordinal) is >= 0 and var mark
        && int.TryParse(origin[(mark + LineMark.Length)..], out var line)
            ? new Finding(origin[..mark], line, column, message)
            : new Finding(origin, null, column, message);

    /// <summary>
    /// A file may hold several tests of one day without numbering them. Their values then do, so the order of rows does
    /// not matter.
    /// </summary>
    private static void NumberAttempts(IEnumerable<IMessage> rows)
    {
        foreach (
            var sameDay in rows.OfType<RatingTestFact>()
                .Where(test => test.Attempt.Length == 0)
                .GroupBy(test => (test.Resource, test.Date))
                .Where(day => day.Count() > 1)
        )
        {
            foreach (
                var (index, alike) in sameDay
                    .GroupBy(test => $"{test.TestedMw} {test.OutageMw} {test.Season}")
                    .OrderBy(alike => alike.Key, StringComparer.Ordinal)
                    .Index()
                    .Skip(1)
            )
            {
                alike.ToList().ForEach(test => test.Attempt = $"{index + 1}");
            }
        }
    }

    private void KeepOneForEachKey(List<Located> rows)
    {
        var firstOf = new Dictionary<string, Located>(rows.Count);
        var addends = new List<Fact>();
        var written = new Dictionary<string, Located>();
        foreach (var row in rows)
        {
            var key = Schema.KeyOf(row.Fact);
            if (firstOf.TryAdd(key, row))
            {
                Sound.Add(row.Fact);
            }
            else if (row.Fact.Obligations is null)
            {
                ReportRepeat(row, firstOf[key]);
            }
            else
            {
                // PPL and UGI are both PL, so two loads can share a key. Only a row that is written twice is a mistake.
                written.TryAdd(Keys.Of(firstOf[key].Row.Cells), firstOf[key]);
                if (written.TryAdd(Keys.Of(row.Row.Cells), row))
                {
                    addends.Add(row.Fact);
                }
                else
                {
                    ReportRepeat(row, written[Keys.Of(row.Row.Cells)]);
                }
            }
        }

        if (addends.Count > 0)
        {
            ObligationSums.Add(Sound, addends, findings);
        }
    }

    private void ReportRepeat(Located repeat, Located first)
    {
        var row = Schema.RowOf(repeat.Fact);
        if (Schema.Rule.Repeatable && row.Equals(Schema.RowOf(first.Fact)))
        {
            findings.Warn(new Finding(file, repeat.Line, null, $"it repeats line {first.Line}, and counts once."));
            return;
        }

        var named = Schema
            .KeyColumns.Select(column => (column.Name, Value: column.Get(row)))
            .Where(column => column.Value is not ("" or "false"))
            .DefaultIfEmpty((Schema.KeyColumns[0].Name, Value: "blank"))
            .ToList();
        var what = string.Join(", ", named.Select(column => $"{column.Name} {column.Value}"));
        var overlap = named[^1].Name == "start" ? ", so the two overlap" : "";
        findings.Error(
            new Finding(
                file,
                repeat.Line,
                named[overlap.Length > 0 ? ^1 : 0].Name,
                $"line {first.Line} also has {what}{overlap}."
            )
        );
    }

    private Fact? FactOf(Row row)
    {
        var message = Schema.NewRow();
        for (var i = 0; i < Schema.Columns.Count; i++)
        {
            Schema.Columns[i].Set(message, row.Cells[i]);
        }

        var fact = Schema.Wrap(message);
        fact.Origin = $"{file}{LineMark}{row.Line}";
        var faults = Schema.Normalise(fact);
        if (faults.Count > 0)
        {
            Report(row, faults);
        }

        return faults.Count == 0 && !row.Unreadable ? fact : null;
    }

    private void Report(Row row, List<Fault> faults)
    {
        // A cell that could not be read has been reported, and is blank only for that reason.
        foreach (
            var fault in faults.Where(fault =>
                !row.Unreadable
                || Schema
                    .Columns.Index()
                    .Any(column => column.Item.Name == fault.Field && row.Cells[column.Index].Length > 0)
            )
        )
        {
            findings.Error(new Finding(file, row.Line, fault.Field, $"{fault.Cause}."));
        }
    }

    private sealed record Located(Row Row, Fact Fact)
    {
        public int Line => Row.Line;
    }
}
