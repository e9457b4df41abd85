using Spectre.Console;

namespace Capsettle.Cli.Studies;

/// <summary>A table for people, which the terminal and the report both show. Its first columns are text, and the rest figures.</summary>
internal sealed record Listing(string[] Headings, IEnumerable<string[]> Rows, int TextColumns = 1)
{
    /// <summary>Without the columns that are blank in every row.</summary>
    public Listing Trimmed()
    {
        var rows = Rows.ToList();
        var kept = Enumerable
            .Range(0, Headings.Length)
            .Where(i => i < TextColumns || rows.Exists(row => row[i].Length > 0))
            .ToArray();
        return this with
        {
            Headings = Array.ConvertAll(kept, i => Headings[i]),
            Rows = rows.ConvertAll(row => Array.ConvertAll(kept, i => row[i])),
        };
    }

    public void Print(IAnsiConsole console)
    {
        var table = new Table().Border(TableBorder.Rounded);
        foreach (var (i, heading) in Headings.Index())
        {
            table.AddColumn(
                new TableColumn(new Text(heading)).Alignment(i < TextColumns ? Justify.Left : Justify.Right)
            );
        }

        foreach (var row in Rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        console.Write(table);
    }
}
