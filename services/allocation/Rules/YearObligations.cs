using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>The obligations of each day of one delivery year.</summary>
public sealed class YearObligations(DeliveryYear year, IReadOnlyList<DailyObligations> days)
{
    private ObligationTable? presence;

    public DeliveryYear Year => year;

    public DailyObligations On(DateOnly day) => days[day.DayNumber - year.FirstDay.DayNumber];

    /// <summary>
    /// The days on which others have an obligation and this LSE has none. Where nobody has one, or a zone does not add
    /// up, it may be the LSE that is missing.
    /// </summary>
    /// <param name="presence">As <see cref="Presence"/> gives it.</param>
    public static IEnumerable<DateSpan> DaysWithoutShare(ObligationTable presence, string lse)
    {
        var all = presence.Obligations.ToLookup(row => row.Lse == lse, row => Spans.Between(row.Start, row.End));
        var own = Timeline.Runs(all[true].Concat(presence.Unbalanced.Select(run => run.Span)));
        return Timeline.Runs(all[false]).SelectMany(run => run.Except(own));
    }

    public IEnumerable<DateSpan> DaysWithoutShare(string lse) => DaysWithoutShare(presence ??= Presence(), lse);

    /// <summary>The runs of days on which each LSE has an obligation, known or not, without its MW.</summary>
    public ObligationTable Presence()
    {
        var unbalanced = year.Days.EachDay().Where(day => On(day).IsUnbalanced).Select(day => new DateSpan(day, day));
        return new ObligationTable
        {
            Obligations =
            {
                Stretches(day => day.Known.Lses.Concat(day.UnknownLses).Select(lse => (lse, 0m)), _ => ""),
            },
            Unbalanced = { Timeline.Runs(unbalanced).Select(run => (Days)run) },
        };
    }

    /// <summary>The stretches of days on which an LSE's obligation stays the same. A blank name gives every LSE's.</summary>
    public IEnumerable<LseObligation> Known(string lse) =>
        Stretches(day => Asked(lse, day.Known.Lses.Zip(day.Known.ObligationsMw)), mw => mw.ToText());

    /// <summary>The stretches of days on which it cannot be worked out.</summary>
    public IEnumerable<LseObligation> Unknown(string lse) =>
        Stretches(day => Asked(lse, day.UnknownLses.Select(name => (name, 0m))), _ => "");

    public ObligationTable Table(string lse) => new() { Obligations = { Known(lse) }, Unknown = { Unknown(lse) } };

    private static IEnumerable<(string Lse, decimal Mw)> Asked(string lse, IEnumerable<(string Lse, decimal Mw)> all) =>
        all.Where(one => lse.Length == 0 || one.Lse == lse);

    /// <summary>By LSE and then date.</summary>
    private IEnumerable<LseObligation> Stretches(
        Func<DailyObligations, IEnumerable<(string Lse, decimal Mw)>> amountsOn,
        Func<decimal, string> shown
    )
    {
        var byLse = new Dictionary<string, List<Stretch>>();
        foreach (var day in year.Days.EachDay())
        {
            foreach (var (lse, mw) in amountsOn(On(day)))
            {
                if (!byLse.TryGetValue(lse, out var stretches))
                {
                    stretches = [];
                    byLse.Add(lse, stretches);
                }

                if (stretches is [.., var last] && last.End.AddDays(1) == day && last.Mw == mw)
                {
                    stretches[^1] = last with { End = day };
                }
                else
                {
                    stretches.Add(new Stretch(day, day, mw));
                }
            }
        }

        return byLse
            .OrderBy(lse => lse.Key, StringComparer.Ordinal)
            .SelectMany(
                lse => lse.Value,
                (lse, stretch) =>
                    new LseObligation
                    {
                        Lse = lse.Key,
                        Start = stretch.Start.ToText(),
                        End = stretch.End.ToText(),
                        UcapMw = shown(stretch.Mw),
                    }
            );
    }

    private readonly record struct Stretch(DateOnly Start, DateOnly End, decimal Mw);
}
