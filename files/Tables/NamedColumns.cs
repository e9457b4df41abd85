namespace Capsettle.Files.Tables;

/// <summary>
/// Some columns are named by the user, and other tables refer to them. Their headings may be in any case,
/// like the rest: a column headed "Ridge Wind" is the profile that another table calls ridge_wind.
/// </summary>
internal static class NamedColumns
{
    /// <summary>
    /// Gives such a column the spelling that the other tables use, when they use just one and no column has it.
    /// </summary>
    public static void Respell(Dictionary<string, Table> tables, IReadOnlyList<TableSchema> schemas)
    {
        ILookup<string, string>? spellings = null;
        foreach (
            var schema in schemas.Where(schema => schema.OtherColumns is not null && tables.ContainsKey(schema.Name))
        )
        {
            spellings ??= Names(tables, schemas).Distinct().ToLookup(Fold);
            var headings = tables[schema.Name].Columns;
            var alike = headings.ToLookup(Fold);
            tables[schema.Name] = tables[schema.Name] with
            {
                Columns =
                [
                    .. headings.Select(
                        (heading, i) =>
                            i >= schema.Columns.Count
                            && alike[Fold(heading)].Count() == 1
                            && spellings[Fold(heading)].ToList() is [var only]
                                ? only
                                : heading
                    ),
                ],
            };
        }
    }

    // Stricter than Heading.Key, under which unit_1.1 would be unit_11.
    private static string Fold(string name) => name.ToLowerInvariant().Replace(' ', '_');

    private static IEnumerable<string> Names(Dictionary<string, Table> tables, IReadOnlyList<TableSchema> schemas) =>
        from schema in schemas
        where tables.ContainsKey(schema.Name)
        from column in schema.Columns.Index()
        where column.Item.Kind == CellKind.Text
        from row in tables[schema.Name].Rows
        select row.Cells[column.Index];
}
