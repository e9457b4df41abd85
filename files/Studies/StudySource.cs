using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Studies;

/// <summary>
/// A study's tables as read, and the line that each row came from, so that a problem found later can still name it.
/// </summary>
public sealed class StudySource(IReadOnlyDictionary<string, Table> tables, Findings findings)
{
    private readonly Dictionary<(string Table, string Key), (string File, int? Line, string? Column)> places = [];

    public Findings Findings => findings;

    public Table? this[string table] => tables.GetValueOrDefault(table);

    /// <summary>False if one of these tables, or a row of it, was refused as it was read.</summary>
    public bool AreReadable(params string[] names) =>
        names
            .Select(name => this[name])
            .OfType<Table>()
            .All(table => !table.Unreadable && !table.Rows.Any(row => row.Unreadable));

    /// <summary>What reading has warned of so far, as a result repeats it.</summary>
    public IEnumerable<string> Warnings() => findings.Warnings.Select(warning => $"{warning}");

    /// <param name="column">The column to blame, where the row was worked out from another table.</param>
    public void Note(string table, string key, string file, int? line, string? column = null) =>
        places[(table, key)] = (file, line, column);

    /// <summary>
    /// The sound rows of a table. A row's key is the cells of <paramref name="keyColumns"/>, joined by spaces.
    /// </summary>
    internal List<T> Rows<T>(string name, Func<Cells, T> read, params string[] keyColumns)
    {
        var items = new List<T>();
        foreach (var row in this[name]?.Rows ?? TableRows.None)
        {
            var cells = new Cells(tables[name], row, findings);
            var item = read(cells);
            var key = string.Join(' ', keyColumns.Select(cells.OptionalText));
            if (cells.IsSound && places.TryGetValue((name, key), out var first))
            {
                cells.Refuse(keyColumns[0], $"'{key}' is already on line {first.Line}.");
            }

            if (cells.IsSound)
            {
                Note(name, key, tables[name].File, row.Line);
                items.Add(item);
            }
        }

        return items;
    }

    /// <summary>
    /// "Coal" or "coal." beside "coal" would be a class of its own, without the other's outage rates or rating.
    /// </summary>
    public void RefuseClassesSpeltTwoWays()
    {
        var named =
            from table in tables.Values.OrderBy(table => table.File, StringComparer.Ordinal)
            let column = table.Columns.ToList().IndexOf("class")
            where column >= 0
            from row in table.Rows
            where row.Cells[column].Length > 0
            select (table.File, row.Line, Class: row.Cells[column]);

        // Not Heading.Key, which drops every mark: storage_1.5h and storage_15h are two classes.
        foreach (
            var alike in named.GroupBy(
                cell => cell.Class.TrimEnd('.').Replace(' ', '_').Replace('-', '_'),
                StringComparer.OrdinalIgnoreCase
            )
        )
        {
            var usual = alike.CountBy(cell => cell.Class).MaxBy(spelling => spelling.Value).Key;
            foreach (var (file, line, name) in alike.Where(cell => cell.Class != usual))
            {
                findings.Error(
                    new Finding(file, line, "class", $"'{name}' is written '{usual}' elsewhere. Use one spelling.")
                );
            }
        }
    }

    public void Refuse(IEnumerable<StudyProblem> problems)
    {
        foreach (var problem in problems)
        {
            var wholeFile = problem.Table switch
            {
                StudyProblem.Settings => SettingsFile.Name,
                PostingRecord.Table => problem.Table,
                _ => this[problem.Table]?.File ?? $"{problem.Table}.csv",
            };
            var (file, line, column) = places.GetValueOrDefault(
                (problem.Table, problem.Key ?? problem.Column ?? ""),
                (wholeFile, null, null)
            );
            findings.Error(
                new Finding(
                    file,
                    line,
                    file.StartsWith("--", StringComparison.Ordinal) ? null : column ?? problem.Column,
                    problem.Message
                )
            );
        }
    }
}
