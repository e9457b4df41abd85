using System.Globalization;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>Manual 18, 9.1: a week or a month, and the days of each kind of line that its bill carries.</summary>
public sealed record BillingPeriod(string Name, DateSpan Days, bool IsWeek)
{
    private const int June = 6,
        August = 8;

    /// <summary>The kinds that it carries, by name, each with its days.</summary>
    public IReadOnlyDictionary<string, DateSpan> Carried { get; } = CarriedBy(Days, IsWeek);

    /// <summary>From the first day whose lines it bills to the last.</summary>
    public DateSpan Reach =>
        new(Carried.Where(kind => !IsInInstalments(kind.Key)).Min(kind => kind.Value.Start), Days.End);

    /// <summary>The same, with the earlier days whose emergencies it would bill in instalments.</summary>
    public DateSpan FullReach => new(Carried.Values.Min(days => days.Start), Days.End);

    /// <summary>An ISO week, Monday to Sunday, written 2026-W27; or a month, written 2026-07. Null for anything else.</summary>
    public static BillingPeriod? Parse(string name)
    {
        if (name.Length < 7 || name[4] != '-')
        {
            return null;
        }

        if (Number(name[..4]) is not (>= DeliveryYear.Earliest and <= DeliveryYear.Latest + 1 and var year))
        {
            return null;
        }

        if (name[5..] is ['W', _, _] && Number(name[6..]) is >= 1 and var week && week <= ISOWeek.GetWeeksInYear(year))
        {
            var monday = ISOWeek.ToDateOnly(year, week, DayOfWeek.Monday);
            return new BillingPeriod(name, new DateSpan(monday, monday.AddDays(6)), IsWeek: true);
        }

        if (name[5..] is [_, _] && Number(name[5..]) is >= 1 and <= 12 and var month)
        {
            var first = new DateOnly(year, month, 1);
            return new BillingPeriod(name, new DateSpan(first, first.AddMonths(1).AddDays(-1)), IsWeek: false);
        }

        return null;
    }

    /// <summary>Those of a line's days that this bill carries. Null where it carries none.</summary>
    public DateSpan? DaysCarried(string kind, DateSpan days) =>
        Carried.TryGetValue(kind, out var carried) ? carried.Intersect(days) : null;

    public bool Bills(Charge charge, DateOnly day) => Bills(charge.Kind(), day);

    public bool Bills(LineKind kind, DateOnly day) => DaysCarried(kind.Name, new DateSpan(day, day)) is not null;

    /// <summary>The part of what a gap withholds that belongs on this bill.</summary>
    public IEnumerable<Withheld> WithheldBy(Gap gap) =>
        from withheld in gap.WithheldLines
        from kind in withheld.Kinds
        let days = DaysCarried(kind.Name, withheld.Days)
        where days is not null
        select new Withheld(withheld.On(days.Value)) { Charge = kind.Name };

    /// <summary>A test that is not yet due must not hold up the weekly bill, so a gap counts only by what it withholds.</summary>
    public bool IsHeldUpBy(Gap gap) => WithheldBy(gap).Any();

    private static bool IsInInstalments(string kind) => LineKinds.Named(kind).Billed == BillingCycle.Instalments;

    private static int? Number(string digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static Dictionary<string, DateSpan> CarriedBy(DateSpan period, bool isWeek)
    {
        var carried = new Dictionary<string, DateSpan>();
        foreach (var kind in LineKinds.All)
        {
            if (DaysOf(kind.Billed, period, isWeek) is { } days)
            {
                carried[kind.Name] = days;
            }
        }

        return carried;
    }

    private static DateSpan? DaysOf(BillingCycle cycle, DateSpan period, bool isWeek)
    {
        var month = isWeek ? 0 : period.Start.Month;
        var yearBefore = new DeliveryYear(period.Start.Year - 1).Days;
        return cycle switch
        {
            BillingCycle.Weekly => isWeek ? period : null,
            BillingCycle.Monthly => isWeek ? null : period,
            BillingCycle.JuneAfterTheYear => month == June ? yearBefore : null,
            BillingCycle.AugustAfterTheYear => month == August ? yearBefore : null,
            BillingCycle.Instalments => isWeek ? null : Instalments.DaysCarriedBy(BillMonth.Of(period.Start)),
            _ => throw new ArgumentOutOfRangeException(nameof(cycle), cycle, "No billing period carries this cycle."),
        };
    }
}
