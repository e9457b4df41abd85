namespace Capsettle.Contracts;

public partial class CitedFact
{
    /// <summary>Blank where the table has no such column, or the fact leaves it blank.</summary>
    public string this[string column] => Values.FirstOrDefault(value => value.Column == column)?.Value ?? "";

    /// <summary>Null for a fact that is absent or withdrawn.</summary>
    public static CitedFact? Of(Fact? fact) =>
        fact is null or { Withdrawn: true } || FactTable.Of(fact) is not { } table
            ? null
            : new()
            {
                Table = table.Name,
                Key = table.KeyOf(fact),
                Revision = fact.Revision,
                Origin = fact.Origin,
                Values =
                {
                    from column in table.Columns
                    let value = column.Get(table.RowOf(fact))
                    where value.Length > 0 && !(column.IsFlag && value == "false")
                    select new CitedValue { Column = column.Name, Value = value },
                },
            };

    public string InWords() => string.Join(", ", Values.Select(value => $"{value.Column} {value.Value}"));
}

public partial class FactDifference
{
    /// <summary>The side that has it; the later one where both do.</summary>
    public CitedFact Either => After ?? Before;

    /// <summary>Null where the two say the same, whatever their revisions and origins.</summary>
    public static FactDifference? Of(Fact? earlier, Fact? later)
    {
        var before = CitedFact.Of(earlier);
        var after = CitedFact.Of(later);
        if (Equals(before?.Values, after?.Values))
        {
            return null;
        }

        var either = after ?? before!;
        var change =
            before is null ? $"added: {either.InWords()}"
            : after is null ? $"withdrawn: {either.InWords()}"
            : string.Join(
                ", ",
                from column in FactTable.Named(either.Table)!.Columns
                where before[column.Name] != after[column.Name]
                select $"{column.Name} {OrBlank(before[column.Name])} -> {OrBlank(after[column.Name])}"
            );
        return new FactDifference
        {
            Table = either.Table,
            Key = either.Key,
            Before = before,
            After = after,
            Change = change,
        };

        static string OrBlank(string value) => value.Length == 0 ? "blank" : value;
    }
}
