using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Google.Protobuf;

namespace Capsettle.Platform.Sense;

/// <summary>A fact that stands, read by the names of its columns.</summary>
public sealed class StoredRow
{
    private readonly Fact fact;
    private readonly IMessage cells;

    internal StoredRow(CheckedTable table, string key, Fact fact)
    {
        Checks = table;
        Key = key;
        this.fact = fact;
        cells = table.Schema.RowOf(fact);
        Year = table.Dated is { } dated ? YearIn(dated) : null;
    }

    public string Table => Checks.Schema.Name;

    public string Key { get; }

    /// <summary>Its number in the book's series, where its table is dense.</summary>
    public int SeriesRow { get; init; }

    public Source Source => new(Table, Key, fact.Revision, fact.Origin);

    /// <summary>The delivery year in which the row begins. Null for one without a date.</summary>
    public DeliveryYear? Year { get; }

    /// <summary>
    /// The days whose money the row can move: from its start to its end, or else its whole year, since one day's test or
    /// offset reaches many others.
    /// </summary>
    public DateSpan? Days
    {
        get
        {
            if (Checks.Column("start") is { IsMark: true })
            {
                return MarkSpan.Between(this["start"], this["end"]).Days;
            }

            var start = this["start"].ToOptionalDate();
            var end = this["end"].ToOptionalDate();
            return start <= end ? new DateSpan(start.Value, end.Value) : Year?.Days;
        }
    }

    internal CheckedTable Checks { get; }

    /// <summary>Blank where the table has no such column.</summary>
    public string this[string column] => Checks.Column(column) is { } found ? this[found] : "";

    internal string this[FactColumn column] => column.Get(cells);

    internal static DateSpan Spanning(DateSpan one, DateSpan other) =>
        new(one.Start < other.Start ? one.Start : other.Start, one.End > other.End ? one.End : other.End);

    /// <summary>The sellers, or the LSEs, that the row names.</summary>
    internal IEnumerable<string> Named(string kind) =>
        Checks.Names.Where(column => CheckedTable.KindNamedBy(column) == kind).Select(column => this[column]);

    private DeliveryYear? YearIn(FactColumn column) =>
        this[column] is { Length: > 0 } text ? new DeliveryYear(Placement.YearIn(text)) : null;
}

/// <summary>Rows that have the same names: one row, or all those of one subject of a dense table.</summary>
/// <param name="First">The one with the lowest key.</param>
internal sealed record RowGroup(StoredRow First, int Count, StoredRow Last)
{
    public DateSpan? Days() =>
        First.Days is { } first && Last.Days is { } last ? StoredRow.Spanning(first, last) : null;
}
