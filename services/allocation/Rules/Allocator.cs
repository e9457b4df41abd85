using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>The LSEs of a stretch of days, in the order that breaks ties for a cent, with their obligations.</summary>
public sealed record Shares(IReadOnlyList<string> Lses, IReadOnlyList<decimal> ObligationsMw)
{
    private readonly Proportions proportions = new(ObligationsMw);

    public Money[] Split(Money total) => proportions.Split(total);
}

/// <summary>Attachment DD 7.1(c) and 8.3: each day's revenue goes to the LSEs in proportion to that day's obligations.</summary>
public sealed class Allocator
{
    private readonly DeliveryYear year;
    private readonly Lazy<Shares?>[] byDay;
    private readonly List<(DateSpan Days, Gap Gap)> unknown;

    public Allocator(DeliveryYear year, ObligationTable table)
    {
        (this.year, Table, byDay) = (year, table, new Lazy<Shares?>[year.Days.Length]);
        unknown = [.. table.Gaps.Select(gap => (new DateSpan(gap.Start.ToDate(), gap.End.ToDate()), gap))];
        var rows = table
            .Obligations.Select(row =>
                (row.Lse, Days: new DateSpan(row.Start.ToDate(), row.End.ToDate()), Mw: row.UcapMw.ToDecimal())
            )
            .ToList();
        foreach (var days in year.Days.Cut([.. rows.Select(row => row.Days), .. unknown.Select(gap => gap.Days)]))
        {
            var shares = new Lazy<Shares?>(() =>
                !unknown.Exists(gap => gap.Days.Overlaps(days))
                && rows.FindAll(row => row.Days.Overlaps(days)) is { Count: > 0 } present
                    ? new Shares(present.ConvertAll(row => row.Lse), present.ConvertAll(row => row.Mw))
                    : null
            );
            byDay.AsSpan(days.Start.DayNumber - year.FirstDay.DayNumber, days.Length).Fill(shares);
        }
    }

    public ObligationTable Table { get; }

    /// <summary>Null where nobody has an obligation, or one is not known: every share depends on all of them.</summary>
    public Shares? SharesOn(DateOnly day) => byDay[day.DayNumber - year.FirstDay.DayNumber].Value;

    public bool IsUnknown(DateOnly day) => unknown.Exists(gap => gap.Days.Contains(day));

    /// <summary>Says why a day's charges have not been credited.</summary>
    public void ReportUncredited(DateOnly day, GapLog gaps)
    {
        var (days, causes) = (new DateSpan(day, day), unknown.FindAll(gap => gap.Days.Contains(day)));
        causes.ForEach(cause => gaps.Add(cause.Gap.Subject, cause.Gap.Missing, days, cause.Gap.Message));
        if (causes.Count == 0)
        {
            gaps.Add(
                "RTO",
                "obligation",
                days,
                "Charges are billed, but no LSE has an obligation to credit them by. Supply rows in obligations."
            );
        }
    }
}
