using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Sense;

/// <summary>The checks of sense that a table's columns declare, with the defaults that schema.proto promises.</summary>
internal sealed class CheckedTable
{
    private readonly Dictionary<string, FactColumn> columns;

    private CheckedTable(FactTable schema)
    {
        Schema = schema;
        columns = schema.Columns.ToDictionary(column => column.Name);
        Numbers = [.. schema.Columns.Select(NumberColumn.Of).Where(number => number.IsChecked)];
        Names = [.. schema.Columns.Where(column => KindNamedBy(column).Length > 0)];
        OwnId = schema.KeyColumns.FirstOrDefault(column =>
            column.Rule.OwnId || (column.Name == "id" && !schema.Rule.Repeatable)
        );
        UsedIn = schema.Columns.FirstOrDefault(column => column.Rule.UsedWith != UsedWith.Unspecified);
        Dated = Placement.Of(schema).Dated;
    }

    public FactTable Schema { get; }

    public NumberColumn[] Numbers { get; }

    /// <summary>The columns whose spellings are compared.</summary>
    public FactColumn[] Names { get; }

    public FactColumn? OwnId { get; }

    /// <summary>The column whose year must have something for the row to serve.</summary>
    public FactColumn? UsedIn { get; }

    /// <summary>The column that places a row in a delivery year.</summary>
    public FactColumn? Dated { get; }

    public static IEnumerable<CheckedTable> OwnedBy(string service) =>
        FactTable.All.Where(table => table.Rule.Owner == service).Select(table => new CheckedTable(table));

    /// <summary>Such as seller or auction. Blank for a column whose spellings are not compared.</summary>
    public static string KindNamedBy(FactColumn column) =>
        column.Name is "seller" or "lse" or "auction" ? column.Name : column.Rule.Names;

    public FactColumn? Column(string name) => columns.GetValueOrDefault(name);
}

/// <summary>A column of numbers, with its usual range and its usual multiples of some size.</summary>
internal sealed record NumberColumn(FactColumn Column, Bounds? Usual, Bounds? Times)
{
    public bool IsChecked => Usual is not null || Times is not null;

    public static NumberColumn Of(FactColumn column) =>
        new(column, Bounds.Parse(column.Rule.Usual) ?? WidestFor(column.Rule.Holds), Bounds.Parse(column.Rule.Times));

    private static Bounds? WidestFor(Holds holds) =>
        holds switch
        {
            // More than all of PJM.
            Holds.Mw => new Bounds(0, 250_000),
            Holds.Price => new Bounds(0, 10_000),
            Holds.Factor => new Bounds(0.2m, 3),
            _ => null,
        };
}
