namespace Capsettle.Files.Tables;

/// <summary>Reads each sheet as one table.</summary>
public static class TableReader
{
    public static Table Refused(string place, TableSchema schema) =>
        new(place, [.. schema.Columns.Select(c => c.Name)], TableRows.None, Unreadable: true);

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

        var grid = CellGrid.Of(sheet.Rows);
        var shapes = new RowShapes(sheet, grid, header, schema, findings);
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

        return new HeadedSheet(sheet, grid, header, shapes, data);
    }

    private static Table Read(HeadedSheet headed, TableSchema schema, Conventions conventions, Findings findings)
    {
        var place = headed.Sheet.Place;
        var columns = headed.Header.Columns;
        var rows = new TableRows(headed.Grid, headed.Rows, headed.Header.Places);
        var shapeErrors = new ColumnErrors(place, column: null, findings);
        for (var row = 0; row < rows.Count; row++)
        {
            if (headed.Shapes.Problem(headed.Rows[row]) is { } problem)
            {
                rows.MarkMisshapen(row);
                shapeErrors.Add(rows.LineOf(row), () => problem);
            }
        }

        shapeErrors.AddTotal();
        for (var column = 0; column < columns.Count; column++)
        {
            ReadColumn(
                headed,
                rows,
                column,
                schema,
                conventions,
                new ColumnErrors(place, columns[column].Name, findings)
            );
        }

        return conventions.Undecided
            ? Refused(place, schema)
            : new Table(place, [.. columns.Select(column => column.Name)], rows, Unreadable: false);
    }

    /// <summary>Puts each of a column's texts in canonical form, when it is first met.</summary>
    private static void ReadColumn(
        HeadedSheet headed,
        TableRows rows,
        int index,
        TableSchema schema,
        Conventions conventions,
        ColumnErrors errors
    )
    {
        var column = headed.Header.Columns[index];
        var place = headed.Header.Places[index];
        var values = rows.ValuesOf(index);
        for (var row = 0; place >= 0 && row < rows.Count; row++)
        {
            var number = rows.NumberAt(row, index);
            if (values[number] is null)
            {
                values[number] = ReadCell(row);
            }
        }

        errors.AddTotal();

        string? ReadCell(int row)
        {
            var text = headed.Grid.TextAt(headed.Rows[row], place);
            if (headed.Sheet.CountsFrom1904 && column.Kind is CellKind.Date or CellKind.Instant)
            {
                text = DateText.FromSerialOf1904(text);
            }

            var mark = headed.Grid.IsStoredNumber(headed.Rows[row], place) ? DecimalMark.Point : conventions.Mark;
            if (CellText.Read(text, column, mark, conventions.Order) is { } value)
            {
                return value;
            }

            if (schema.IsDownload && column.Kind == CellKind.Number && MeansMissing(text))
            {
                return "";
            }

            rows.MarkUnreadable(row);
            errors.Add(rows.LineOf(row), () =>
                conventions.Disagreement(headed.Sheet, text, column.Kind)
                ?? CellText.Problem(text, column, conventions.Order)
            );
            return null;
        }
    }

    private static bool MeansMissing(string text) => text == "#DIV/0!" || !text.Any(char.IsDigit);
}
