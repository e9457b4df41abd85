using Capsettle.Market;

namespace Capsettle.Files.Tables;

/// <summary>Reads the tables of a case or study: a folder of text files and workbooks, or one workbook.</summary>
public static class TableFolder
{
    /// <summary>The tables found, by schema name. Every problem goes to <paramref name="findings"/>.</summary>
    public static IReadOnlyDictionary<string, Table> Read(
        InputPath path,
        IReadOnlyList<TableSchema> schemas,
        ReadOptions options,
        Findings findings
    )
    {
        var files = Files(path, findings);
        var found = new List<(TableSchema Schema, Table Table)>[files.Length];
        Parallel.For(0, files.Length, i => found[i] = ReadFile(files[i], schemas, options, findings));

        var tables = new Dictionary<string, Table>();
        foreach (var (schema, table) in found.SelectMany(list => list))
        {
            // A template's empty sheet gives way to the same table imported beside it.
            if (!tables.TryGetValue(schema.Name, out var other) || IsEmpty(other))
            {
                tables[schema.Name] = table;
            }
            else if (!IsEmpty(table))
            {
                findings.Error(
                    new Finding(
                        table.File,
                        null,
                        null,
                        $"the table {schema.Name} is also in {other.File}. Keep one of the two."
                    )
                );
                tables[schema.Name] = TableReader.Refused(other.File, schema);
            }
        }

        NamedColumns.Respell(tables, schemas);
        return tables;
    }

    private static bool IsEmpty(Table table) => table is { Unreadable: false, Rows.Count: 0 };

    private static InputPath[] Files(InputPath path, Findings findings)
    {
        try
        {
            if (path.IsFolder)
            {
                return
                [
                    .. path.Files()
                        .Where(file => !IsBystander(file.Name))
                        .OrderBy(file => file.Name, StringComparer.Ordinal),
                ];
            }

            var isWorkbook = SheetFile.IsWorkbookName(path.Name);
            if (path.IsFile && isWorkbook)
            {
                return [path];
            }

            var problem = path.IsFile
                ? "this is one file. Give the folder that holds the tables, or an .xlsx workbook with a sheet for each."
                : $"there is no such {(isWorkbook ? "workbook" : "folder")}.";
            findings.Error(new Finding(path.Text, null, null, problem));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            findings.Error(new Finding(path.Text, null, null, $"cannot be read: {e.Message}"));
        }

        return [];
    }

    /// <summary>Notes, settings, and what editors and file managers leave behind.</summary>
    private static bool IsBystander(string name) =>
        name.StartsWith("README", StringComparison.OrdinalIgnoreCase)
        || name is ['.', ..] or ['~', '$', ..] or "Thumbs.db" or "desktop.ini"
        || Path.GetExtension(name).ToLowerInvariant() is ".json" or ".md";

    private static List<(TableSchema, Table)> ReadFile(
        InputPath path,
        IReadOnlyList<TableSchema> schemas,
        ReadOptions options,
        Findings findings
    )
    {
        var file = path.Name;
        var extension = Path.GetExtension(file).ToLowerInvariant();
        var schema = Named(Path.GetFileNameWithoutExtension(file), schemas);
        if (SheetFile.IsWorkbookName(file))
        {
            return ReadWorkbook(path, schema, schemas, options, findings);
        }

        if (schema is not null && extension is ".csv" or ".tsv" or ".txt")
        {
            return [(schema, TableReader.ReadFile(path, schema, options, findings))];
        }

        if (schema is not null && extension is ".xls" or ".xlsb" or ".ods" or ".numbers")
        {
            findings.Error(new Finding(file, null, null, $"{extension} files are not read. Save it as .xlsx or .csv."));
            return [(schema, TableReader.Refused(file, schema))];
        }

        findings.Warn(new Finding(file, null, null, "unknown file, not read." + SuggestFile(file, schemas, ".csv")));
        return [];
    }

    private static List<(TableSchema, Table)> ReadWorkbook(
        InputPath path,
        TableSchema? own,
        IReadOnlyList<TableSchema> schemas,
        ReadOptions options,
        Findings findings
    )
    {
        var file = path.Name;
        var sheets = SheetFile.Read(
            path,
            _ => false,
            findings,
            isWanted: name => own is not null || Named(name, schemas) is not null
        );
        if (sheets is null)
        {
            return own is null ? [] : [(own, TableReader.Refused(file, own))];
        }

        // A workbook named for one table may still hold a whole case, as capacity.xlsx well might.
        if (own is not null && sheets.All(sheet => (Named(sheet.Name!, schemas) ?? own) == own))
        {
            return
            [
                (
                    own,
                    TableReader.Choose(sheets, own, findings) is { } sheet
                        ? TableReader.Read(sheet, own, options, findings)
                        : TableReader.Refused(file, own)
                ),
            ];
        }

        var known = new List<(Sheet Sheet, TableSchema Schema)>();
        var unknown = new List<Sheet>();
        foreach (var sheet in sheets.Where(sheet => !IsBystander(sheet.Name!)))
        {
            if (Named(sheet.Name!, schemas) is { } schema)
            {
                known.Add((sheet, schema));
            }
            else
            {
                unknown.Add(sheet);
            }
        }

        if (known.Count == 0)
        {
            findings.Warn(
                new Finding(
                    file,
                    null,
                    null,
                    "neither the workbook nor any of its sheets is named for a table, so it is not read."
                        + SuggestFile(file, schemas, ".xlsx")
                )
            );
            return [];
        }

        unknown.ForEach(sheet =>
            findings.Warn(
                new Finding(
                    sheet.Place,
                    null,
                    null,
                    "unknown sheet, not read." + Heading.Suggestion(sheet.Name!, schemas.Select(s => s.Name))
                )
            )
        );
        return [.. known.Select(one => one.Schema).Zip(TableReader.Read(known, options, findings))];
    }

    private static string SuggestFile(string file, IReadOnlyList<TableSchema> schemas, string extension) =>
        NearestName.Of(Path.GetFileNameWithoutExtension(file), schemas.Select(s => s.Name)) is { } nearest
            ? $" Did you mean {nearest}{extension}?"
            : "";

    /// <summary>A sheet copied in from a CSV file may keep that file's name.</summary>
    private static TableSchema? Named(string name, IReadOnlyList<TableSchema> schemas)
    {
        var key = Heading.Key(name.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? name[..^4] : name);
        return schemas.FirstOrDefault(schema => Heading.Key(schema.Name) == key);
    }
}
