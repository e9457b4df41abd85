using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf;

namespace Capsettle.Platform.Books;

/// <summary>How the rows of one table of facts are placed in delivery years.</summary>
internal sealed class Placement
{
    private static readonly string[] DateColumns = ["delivery_year", "date", "time", "start"];
    private static readonly Dictionary<FactTable, Placement> ByTable = FactTable.All.ToDictionary(
        table => table,
        table => new Placement(table)
    );

    private readonly FactTable table;
    private readonly FactColumn? end;
    private readonly FactColumn? submitted;

    private Placement(FactTable table)
    {
        this.table = table;
        Dated = DateColumns.Select(Column).FirstOrDefault(column => column is not null);
        end = Column("end");
        submitted = Column("submitted");
        IsCommon = Dated is null || table.Rule.InEveryBook;
        CanChangeYears = !IsCommon && !Dated!.Rule.Key;
    }

    /// <summary>The column that places a row in a delivery year.</summary>
    public FactColumn? Dated { get; }

    public bool IsCommon { get; }

    /// <summary>Whether a correction can move a row to other years, since its date is no part of its key.</summary>
    public bool CanChangeYears { get; }

    public static Placement Of(FactTable table) => ByTable[table];

    public static Placement Of(Fact fact) => ByTable[FactTable.Of(fact)!];

    /// <summary>The starting year of a delivery year, date or time in canonical form.</summary>
    public static int YearIn(string text)
    {
        var year = (Digit(0) * 1000) + (Digit(1) * 100) + (Digit(2) * 10) + Digit(3);
        if (text[4] == '/')
        {
            return year;
        }

        var month = (Digit(5) * 10) + Digit(6);
        return month >= 6 ? year : year - 1;

        int Digit(int place) => text[place] - '0';
    }

    /// <summary>A withdrawal has only its key, so one whose key has no date is in every book.</summary>
    public Reach ReachOf(Fact fact) => IsCommon ? Reach.Common : DatesOf(table.RowOf(fact));

    /// <summary>A request without a start belongs to the year of its end, or else to that in which it was made.</summary>
    public IEnumerable<DeliveryYear> YearsNamedBy(Fact fact)
    {
        if (Dated is null)
        {
            return [];
        }

        var row = table.RowOf(fact);
        if (DatesOf(row) is { IsCommon: false } years)
        {
            return years.Books.Select(year => new DeliveryYear(year));
        }

        if (end?.Get(row) is { Length: > 0 } lastDay)
        {
            return [new DeliveryYear(YearIn(lastDay))];
        }

        return submitted?.Get(row) is { Length: > 0 } made ? [DeliveryYear.Of(EasternTime.Parse(made).Day)] : [];
    }

    private Reach DatesOf(IMessage row)
    {
        var start = Dated!.Get(row);
        if (start.Length == 0)
        {
            return Reach.Common;
        }

        var first = YearIn(start);
        var last = end?.Get(row) is { Length: > 0 } lastDay ? YearIn(lastDay) : first;
        return new Reach(first, Math.Max(first, last));
    }

    private FactColumn? Column(string name) => table.Columns.FirstOrDefault(column => column.Name == name);
}
