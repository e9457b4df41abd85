using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>Puts the figures of PJM's workbooks into a table of a case, and tells the user what they are.</summary>
internal static class CaseUpdate
{
    /// <summary>
    /// The import stands for all the rows of its delivery years or, where the table names them, of its auctions. Nothing
    /// is done once the run has failed.
    /// </summary>
    /// <param name="names">The columns that the rows give: the table's key, and then its numbers.</param>
    public static void Write(ImportRun run, string table, string[] names, IEnumerable<string[]> imported)
    {
        if (run.HasFailed)
        {
            return;
        }

        // A last column that the workbook lacks leaves alone what the user has typed there.
        var rows = imported.ToList();
        if (rows.TrueForAll(cells => cells[^1] == ""))
        {
            names = names[..^1];
            rows = rows.ConvertAll(cells => cells[..^1]);
        }

        var columns = CaseSchema.Tables.Single(schema => schema.Name == table).Columns;
        var keys = FactTable.All.Single(facts => facts.Name == table).Columns.Count(column => column.Rule.Key);
        var scope = Math.Max(1, keys - 1);
        var given = Array.ConvertAll(names, name => columns.Single(column => column.Name == name));
        var update = new TableUpdate(table, given, keys, scope)
        {
            Others = [.. columns.Except(given).Select(column => column with { Required = false })],
        };
        foreach (var group in rows.GroupBy(cells => string.Join(' ', cells[..scope])))
        {
            var figures = group.Select(cells =>
                $"{(keys > scope ? cells[scope] : names[keys])} {cells[keys].ToDecimal().InWords()}"
            );
            run.Summary.Add($"{table} of {group.Key}: {string.Join(", ", figures)}");
        }

        run.Update(update, rows);
    }
}
