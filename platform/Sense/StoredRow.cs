using Capsettle.Contracts;
using Capsettle.Market;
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
            var start = this["start"].ToOptionalDate();
            var end = this["end"].ToOptionalDate();
            return start <= end ? new DateSpan(start.Value, end.Value) : Year?.Days;
        }
    }

    internal CheckedTable Checks { get; }

    /// <summary>Blank where the table has no such column.</summary>
    public string this[string column] => Checks.Column(column) is { } found ? this[found] : "";

    internal string this[FactColumn column] => column.Get(cells);

    /// <summary>The days from the first of these rows to the last. Null where one of them has no date.</summary>
    internal static DateSpan? DaysOf(IEnumerable<StoredRow> rows)
    {
        DateSpan? all = null;
        foreach (var row in rows)
        {
            if (row.Days is not { } days)
            {
                return null;
            }

            all = Spanning(all ?? days, days);
        }

        return all;
    }

    internal static DateSpan Spanning(DateSpan one, DateSpan other) =>
        new(one.Start < other.Start ? one.Start : other.Start, one.End > other.End ? one.End : other.End);

    /// <summary>The sellers, or the LSEs, that the row names.</summary>
    internal IEnumerable<string> Named(string kind) =>
        Checks.Names.Where(column => CheckedTable.KindNamedBy(column) == kind).Select(column => this[column]);

    private DeliveryYear? YearIn(FactColumn column) =>
        this[column] switch
        {
            "" => null,
            var year when column.Rule.Holds == Holds.Year => DeliveryYear.Parse(year),
            var time => DeliveryYear.Of(time[..10].ToDate()),
        };
}
