using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Performance;

/// <summary>A party's total of one kind for one month of emergencies. A credit is negative.</summary>
internal readonly record struct MonthTotal(BillMonth Month, string Party, LineKind Kind, Money Amount)
{
    /// <summary>By month, party and kind. Totals of $0.00 are left out.</summary>
    public static List<MonthTotal> Of(IEnumerable<CreditedHour> hours) =>
        [
            .. hours
                .SelectMany(hour => hour.Totals)
                .GroupBy(total => total with { Amount = default }, total => total.Amount)
                .Select(alike => alike.Key with { Amount = Money.Sum(alike) })
                .OrderBy(total => total.Month)
                .ThenBy(total => total.Party, StringComparer.Ordinal)
                .ThenBy(total => total.Kind.Name, StringComparer.Ordinal),
        ];

    /// <summary>As a message, for a digest.</summary>
    public BillRow AsRow() =>
        new()
        {
            Month = Month.ToString(),
            Party = Party,
            Line = Kind.Name,
            Amount = Amount.ToString(),
        };
}

/// <summary>
/// One version of an hour of an emergency. Its credits are split when they are first asked for, and kept. It never
/// changes, so it may be read without its book.
/// </summary>
internal sealed class CreditedHour
{
    private readonly Lazy<SettledHour> settled;
    private readonly Lazy<List<MonthTotal>> totals;

    public CreditedHour(PricedHour priced)
    {
        Start = priced.Assessed.Start;
        Day = Start.Day;
        settled = new(() => BonusCredits.Of(priced));
        totals = new(AddUp);
    }

    public TimeMark Start { get; }

    public DateOnly Day { get; }

    public SettledHour Settled => settled.Value;

    /// <summary>The hour's part of its month's totals.</summary>
    public List<MonthTotal> Totals => totals.Value;

    /// <summary>The known credits of each account, in cents.</summary>
    public long[] CreditsByAccount()
    {
        var credits = new long[Settled.Assessed.Accounts.Count];
        foreach (var (assessed, interval) in Settled.Assessed.Intervals.Zip(Settled.Intervals))
        {
            var accounts = assessed.Accounts;
            var ofLines = interval.Credits;
            for (var line = 0; line < accounts.Count; line++)
            {
                credits[accounts[line]] += Columns.Amount(ofLines[line])?.Cents ?? 0;
            }
        }

        return credits;
    }

    private List<MonthTotal> AddUp()
    {
        var month = BillMonth.Of(Day);
        var credits = CreditsByAccount();
        var found = new List<MonthTotal>();
        foreach (var party in Settled.Assessed.Accounts.Index().GroupBy(one => one.Item.Party, one => one.Index))
        {
            var charged = new Money(party.Sum(place => Settled.Priced.Accounts[place].Charged));
            var credited = new Money(party.Sum(place => credits[place]));
            found.Add(new MonthTotal(month, party.Key, LineKinds.NonPerformance, charged));
            found.Add(new MonthTotal(month, party.Key, LineKinds.BonusPerformance, credited * -1));
        }

        return found.FindAll(total => total.Amount.Cents != 0);
    }
}
