namespace Capsettle.Files.Tables;

/// <summary>Reads each sheet as one table.</summary>
public static class TableReader
{
    public static Table Refused(string place, TableSchema schema) =>
        new(place, [.. schema.Columns.Select(c => c.Name)], [], Unreadable: true);

    /// <summary>Reads a text file, or the one sheet of a workbook that holds the table.</summary>
    public static Table ReadFile(InputPath path, TableSchema schema, ReadOptions options, Findings findings) =>
        Open(path, schema, findings) is { } sheet ? Read(sheet, schema, options, findings) : Refused(path.Name, schema);

    /// <summary>The file's sheet that holds the table, or null when it is refused.</summary>
    internal static Sheet? Open(InputPath path, TableSchema schema, Findings findings) =>
        SheetFile.Read(path, Header.Recogniser(schema), findings) is { } sheets
            ? Choose(sheets, schema, findings)
            : null;

    /// <summary>The sheet named for the table, or else the only one with its header.</summary>
    internal static Sheet? Choose(IReadOnlyList<Sheet> sheets, TableSchema schema, Findings findings)
    {
        if (sheets.Count == 1)
        {
            return sheets[0];
        }

        var headed = sheets
            .Select(sheet => (Sheet: sheet, Index: Header.IndexIn(sheet, schema)))
            .Where(s => s.Index >= 0)
            .ToList();
        var whole = headed.Where(s => Header.HasRequired(s.Sheet.Rows[s.Index], schema)).Select(s => s.Sheet).ToList();
        var named = sheets.FirstOrDefault(sheet => Heading.Key(sheet.Name!) == Heading.Key(schema.Name));
        if (named is null && whole.Count > 1)
        {
            findings.Error(
                new Finding(
                    sheets[0].File,
                    null,
                    null,
                    $"the sheets {string.Join(" and ", whole.Select(s => s.Name))} each look like the table. Name the one to read {schema.Name}."
                )
            );
            return null;
        }

        var chosen = named ?? whole.FirstOrDefault() ?? headed.FirstOrDefault().Sheet ?? sheets[0];
        foreach (var other in whole.Where(sheet => !ReferenceEquals(sheet, chosen)))
        {
            findings.Warn(
                new Finding(other.Place, null, null, $"not read: the table is taken from the sheet {chosen.Name}.")
            );
        }

        return chosen;
    }

    internal static Table Read(Sheet sheet, TableSchema schema, ReadOptions options, Findings findings) =>
        Read([(sheet, schema)], options, findings)[0];

    /// <summary>Reads sheets of one file, which has one decimal mark and one date order.</summary>
    internal static List<Table> Read(
        IReadOnlyList<(Sheet Sheet, TableSchema Schema)> sheets,
        ReadOptions options,
        Findings findings
    )
    {
        var headed = sheets.Select(one => Head(one.Sheet, one.Schema, findings)).ToList();
        var conventions = new Conventions([.. headed.OfType<HeadedSheet>()], options, findings);
        return
        [
            .. sheets.Zip(headed, (one, found) =>
                found is null ? Refused(one.Sheet.Place, one.Schema) : Read(found, one.Schema, conventions, findings)
            ),
        ];
    }

    /// <summary>Null when the sheet is refused.</summary>
    private static HeadedSheet? Head(Sheet sheet, TableSchema schema, Findings findings)
    {
        if (Header.Find(sheet, schema, findings) is not { } header)
        {
            return null;
        }

        var shapes = new RowShapes(sheet, header, schema, findings);
        var data = shapes.DataRows();
        if ((long)data.Count * header.Columns.Count > Limits.Cells)
        {
            findings.Error(
                new Finding(
                    sheet.Place,
                    header.Row.Line,
                    null,
                    $"the table has more than the limit of {Limits.Cells:N0} cells."
                )
            );
            return null;
        }

        return new HeadedSheet(sheet, header, shapes, data);
    }

    private static Table Read(HeadedSheet headed, TableSchema schema, Conventions conventions, Findings findings)
    {
        var (sheet, header, shapes, data) = headed;
        var columns = header.Columns.ToArray();
        var places = header.Places;

        // One count for each column, and a last for the shape of rows.
        var errors = new int[columns.Length + 1];
        var rows = new List<Row>(data.Count);
        foreach (var row in data)
        {
            var cells = new string[columns.Length];
            var shape = shapes.Problem(row);
            if (shape is not null && ++errors[^1] <= Limits.ErrorsListedPerColumn)
            {
                findings.Error(new Finding(sheet.Place, row.Line, null, shape));
            }

            var unreadable = shape is not null;
            for (var i = 0; i < cells.Length; i++)
            {
                var text = shape is null ? row[places[i]] : "";
                var column = columns[i];
                if (sheet.CountsFrom1904 && column.Kind is CellKind.Date or CellKind.Instant)
                {
                    text = DateText.FromSerialOf1904(text);
                }

                var mark = row.IsStoredNumber(places[i]) ? DecimalMark.Point : conventions.Mark;
                var value = text.Length == 0 ? "" : CellText.Read(text, column, mark, conventions.Order);
                if (value is null && !(schema.IsDownload && column.Kind == CellKind.Number && MeansMissing(text)))
                {
                    unreadable = true;
                    if (++errors[i] <= Limits.ErrorsListedPerColumn)
                    {
                        findings.Error(
                            new Finding(
                                sheet.Place,
                                row.Line,
                                column.Name,
                                conventions.Disagreement(sheet, text, column.Kind)
                                    ?? CellText.Problem(text, column, conventions.Order)
                            )
                        );
                    }
                }

                cells[i] = value ?? "";
            }

            rows.Add(new Row(row.Line, cells, unreadable));
        }

        for (var i = 0; i < errors.Length; i++)
        {
            if (errors[i] > Limits.ErrorsListedPerColumn)
            {
                findings.Error(
                    new Finding(
                        sheet.Place,
                        null,
                        i < columns.Length ? columns[i].Name : null,
                        $"{errors[i]:N0} rows cannot be read. The first {Limits.ErrorsListedPerColumn} are listed."
                    )
                );
            }
        }

        return conventions.Undecided
            ? Refused(sheet.Place, schema)
            : new Table(sheet.Place, Array.ConvertAll(columns, c => c.Name), rows, Unreadable: false);
    }

    private static bool MeansMissing(string text) => text == "#DIV/0!" || !text.Any(char.IsDigit);
}
