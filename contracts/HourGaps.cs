using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>Collects the gaps of an hour of an emergency, each cause once, with the accounts that it withholds.</summary>
public sealed class HourGaps
{
    private readonly OrderedDictionary<GapCause, Found> found = [];

    /// <summary>The gaps of a day, from those of its hours. One that lasts only some intervals says which.</summary>
    public static List<Gap> OfDay(DateOnly day, IEnumerable<PricedHour> hours)
    {
        var oneDay = new DateSpan(day, day);
        var alike =
            from hour in hours.OrderBy(hour => hour.Assessed.Mark)
            from gap in hour.Assessed.Gaps.Concat(hour.Gaps)
            group (hour.Assessed.Accounts, Gap: gap) by CauseOf(gap);
        var log = new GapLog();
        foreach (var parts in alike)
        {
            var charges = parts.SelectMany(part => part.Gap.ChargesOf, (part, place) => part.Accounts[place]);
            var credits = parts.SelectMany(part => part.Gap.CreditsOf, (part, place) => part.Accounts[place]);
            var when = When(parts.First().Gap.FirstMark, parts.Sum(part => part.Gap.Intervals));
            log.Add(
                parts.Key with
                {
                    Message = parts.Key.Message + when,
                },
                oneDay,
                [.. Lines(charges, LineKinds.NonPerformance), .. Lines(credits, LineKinds.BonusPerformance)]
            );
        }

        return log.ToList();

        IEnumerable<Withheld> Lines(IEnumerable<PerformanceAccount> accounts, LineKind kind) =>
            accounts.Distinct().Select(account => Withheld.FromSeller(account.Party, account.Resource, oneDay, kind));
    }

    /// <param name="interval">Null where the data is missing for the whole day.</param>
    public void Add(GapCause cause, TimeMark? interval, int account, bool withholdsCharge, bool withholdsCredit)
    {
        if (!found.TryGetValue(cause, out var gap))
        {
            gap = new Found();
            found.Add(cause, gap);
        }

        if (interval is { } mark)
        {
            gap.Marks.Add(mark.Number);
        }

        if (withholdsCharge)
        {
            gap.ChargesOf.Add(account);
        }

        if (withholdsCredit)
        {
            gap.CreditsOf.Add(account);
        }
    }

    public IEnumerable<IntervalGap> ToList() =>
        found.Select(gap => new IntervalGap
        {
            Subject = gap.Key.Subject,
            Missing = gap.Key.Missing,
            Message = gap.Key.Message,
            Seller = gap.Key.Seller,
            Resource = gap.Key.Resource,
            FirstMark = gap.Value.Marks.DefaultIfEmpty().Min(),
            Intervals = gap.Value.Marks.Count,
            ChargesOf = { gap.Value.ChargesOf.Order() },
            CreditsOf = { gap.Value.CreditsOf.Order() },
        });

    private static GapCause CauseOf(IntervalGap gap) =>
        new(gap.Subject, gap.Missing, gap.Message) { Seller = gap.Seller, Resource = gap.Resource };

    private static string When(int firstMark, int intervals) =>
        intervals switch
        {
            0 => "",
            1 => $" The interval is {new TimeMark(firstMark)}.",
            _ => $" The first of {intervals} such intervals that day is {new TimeMark(firstMark)}.",
        };

    private sealed class Found
    {
        public HashSet<int> Marks { get; } = [];

        public HashSet<int> ChargesOf { get; } = [];

        public HashSet<int> CreditsOf { get; } = [];
    }
}
