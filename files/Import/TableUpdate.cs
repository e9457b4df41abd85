using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>
/// Puts imported columns into a table of a case or study, beside what it holds already. The first
/// <paramref name="Keys"/> columns are the key. An import stands for every row that shares its first
/// <paramref name="Scope"/> keys.
/// </summary>
internal sealed record TableUpdate(string Name, Column[] Columns, int Keys, int Scope)
{
    /// <summary>Columns that the table may also have, and how to read any beyond those.</summary>
    public Column[] Others { get; init; } = [];

    public CellKind Unknown { get; init; } = CellKind.Text;

    /// <summary>
    /// The table's new header and rows. Changing or dropping a value is an error unless <paramref name="replace"/>
    /// allows it.
    /// </summary>
    public List<string[]> Apply(
        InputPath file,
        IEnumerable<string[]> imported,
        bool replace,
        ReadOptions options,
        Findings findings
    )
    {
        var schema = new TableSchema(
            Name,
            [.. Columns.Select((column, i) => column with { Required = i < Keys }), .. Others],
            Unknown
        );
        var old = file.IsFile
            ? TableReader.ReadFile(file, schema, options, findings)
            : TableReader.Refused(file.Text, schema);
        var rows = new SortedDictionary<string, string[]>(StringComparer.Ordinal);
        foreach (var cells in imported)
        {
            rows.Add(KeyOf(cells, Keys), [.. cells, .. Enumerable.Repeat("", old.Columns.Count - cells.Length)]);
        }

        var scopes = rows.Values.Select(cells => KeyOf(cells, Scope)).ToHashSet();
        var seen = new HashSet<string>();
        var lost = new List<Finding>();
        foreach (var row in old.Rows.Where(row => !row.Unreadable && HasKey(old, row, seen, findings)))
        {
            var fresh = rows.GetValueOrDefault(KeyOf(row.Cells, Keys));
            for (var i = Keys; i < Columns.Length && scopes.Contains(KeyOf(row.Cells, Scope)); i++)
            {
                var value = fresh?[i] ?? "";
                if (row.Cells[i] != "" && row.Cells[i].ToDecimal() != value.ToOptionalDecimal())
                {
                    lost.Add(
                        new Finding(
                            old.File,
                            row.Line,
                            Columns[i].Name,
                            $"the import would {(value == "" ? $"drop {row.Cells[i]}" : $"change {row.Cells[i]} to {value}")}"
                        )
                    );
                }

                row.Cells[i] = value;
            }

            if (
                fresh is not null
                || !scopes.Contains(KeyOf(row.Cells, Scope))
                || row.Cells.Skip(Keys).Any(cell => cell != "")
            )
            {
                rows[KeyOf(row.Cells, Keys)] = row.Cells;
            }
        }

        if (lost.Count > 0 && !replace)
        {
            findings.Error(
                lost[0] with
                {
                    Message =
                        $"{lost[0].Message}{(lost.Count > 1 ? $", and alter {lost.Count - 1:N0} more" : "")}. Give --replace to allow it.",
                }
            );
        }

        // A template's unused columns go: an empty profile would be a year of missing hours.
        var kept = Enumerable
            .Range(0, old.Columns.Count)
            .Where(i => i < Columns.Length || rows.Values.Any(cells => cells[i] != ""))
            .ToList();
        kept =
        [
            .. kept.OrderBy(i => i >= Keys)
                .ThenBy(i => Unknown == CellKind.Number && i >= Keys ? old.Columns[i] : "", StringComparer.Ordinal),
        ];
        return
        [
            [.. kept.Select(i => old.Columns[i])],
            .. rows.Values.Select(cells => kept.Select(i => cells[i]).ToArray()),
        ];
    }

    private static string KeyOf(string[] cells, int count) => string.Join('\u001f', cells, 0, count);

    /// <summary>Rewrites the row's key as an import spells it.</summary>
    private bool HasKey(Table table, Row row, HashSet<string> seen, Findings findings)
    {
        for (var i = 0; i < Keys; i++)
        {
            var cell = row.Cells[i];
            var kind = Columns[i].Kind;
            if (kind == CellKind.Instant && !Stamps.HasOffset(cell))
            {
                findings.Error(
                    new Finding(
                        table.File,
                        row.Line,
                        Columns[i].Name,
                        "the time needs an offset, as in 2025-07-01T14:00:00-04:00, to be matched with the import."
                    )
                );
                return false;
            }

            row.Cells[i] =
                kind == CellKind.Instant ? Stamps.Text(Stamps.Parse(cell))
                : kind == CellKind.Zone ? LdaTree.Spell(cell)
                : cell;
        }

        if (!seen.Add(KeyOf(row.Cells, Keys)))
        {
            findings.Error(
                new Finding(
                    table.File,
                    row.Line,
                    Columns[Keys - 1].Name,
                    $"an earlier row is also for {string.Join(", ", row.Cells, 0, Keys)}. Delete one of the two."
                )
            );
            return false;
        }

        return true;
    }
}
