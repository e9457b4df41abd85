using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>The LSEs of a stretch of days, in the order that breaks ties for a cent, with their obligations.</summary>
public sealed record Shares(IReadOnlyList<string> Lses, IReadOnlyList<decimal> ObligationsMw)
{
    private readonly Proportions proportions = new(ObligationsMw);

    /// <summary>What the LSEs pay is split just as what they receive, so the spare cents go to the same ones.</summary>
    public Money[] Split(Money total) =>
        total.Cents >= 0
            ? proportions.Split(total)
            : Array.ConvertAll(proportions.Split(total * -1), share => share * -1);
}

/// <summary>Attachment DD 7.1(c) and 8.3: each day's revenue goes to the LSEs in proportion to that day's obligations.</summary>
public sealed class Allocator
{
    private static readonly GapCause NoObligation = new(
        "RTO",
        "obligation",
        "Charges are billed, but no LSE has an obligation to credit them by. Supply rows in obligations."
    );

    private readonly DeliveryYear year;
    private readonly Lazy<Shares?>[] byDay;
    private readonly List<(string Lse, DateSpan Days, decimal Mw)> obligations;
    private readonly List<(DateSpan Days, Gap Gap)> unknown;

    public Allocator(DeliveryYear year, ObligationTable table)
    {
        this.year = year;
        Table = table;
        byDay = new Lazy<Shares?>[year.Days.Length];
        unknown = [.. table.Gaps.Select(gap => (gap.Days, gap))];
        obligations =
        [
            .. table.Obligations.Select(row => (row.Lse, Spans.Between(row.Start, row.End), row.UcapMw.ToDecimal())),
        ];
        foreach (
            var days in year.Days.Cut([.. obligations.Select(row => row.Days), .. unknown.Select(gap => gap.Days)])
        )
        {
            var shares = new Lazy<Shares?>(() => SharesOver(days));
            byDay.AsSpan(days.Start.DayNumber - year.FirstDay.DayNumber, days.Length).Fill(shares);
        }
    }

    public ObligationTable Table { get; }

    /// <summary>Null where nobody has an obligation, or one is not known: every share depends on all of them.</summary>
    public Shares? SharesOn(DateOnly day) => byDay[day.DayNumber - year.FirstDay.DayNumber].Value;

    public bool IsUnknown(DateOnly day) => unknown.Exists(gap => gap.Days.Contains(day));

    /// <summary>Says why a day's total of one kind has not been shared out.</summary>
    public void ReportUncredited(DateOnly day, LineKind kind, GapLog gaps)
    {
        var days = new DateSpan(day, day);
        var causes = unknown.Where(gap => gap.Days.Contains(day)).Select(gap => GapCause.Of(gap.Gap));
        foreach (var cause in causes.DefaultIfEmpty(NoObligation))
        {
            gaps.Add(cause, days, Withheld.FromLses(days, kind));
        }
    }

    /// <summary>The days on which others have an obligation and this LSE has none. Where nobody has one, or a zone does not add up, it may be the LSE that is missing.</summary>
    public IEnumerable<DateSpan> DaysWithoutShare(string lse)
    {
        var all = Table
            .Obligations.Concat(Table.Unknown)
            .ToLookup(row => row.Lse == lse, row => Spans.Between(row.Start, row.End));
        var own = Timeline.Runs(all[true].Concat(Table.Unbalanced.Select(days => days.Span)));
        return Timeline.Runs(all[false]).SelectMany(days => days.Except(own));
    }

    private Shares? SharesOver(DateSpan days)
    {
        var present = obligations.FindAll(row => row.Days.Overlaps(days));
        if (present.Count == 0 || IsUnknown(days.Start))
        {
            return null;
        }

        return new Shares(present.ConvertAll(row => row.Lse), present.ConvertAll(row => row.Mw));
    }
}
