using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Attachment DD 10A(c): each five minutes of an emergency is a Performance Assessment Interval.</summary>
public sealed record Emergency(Source Fact, string Area, MarkSpan Span)
{
    public static Emergency From(Source fact, EmergencyFact row) =>
        new(fact, row.Area, MarkSpan.Between(row.Start, row.End));
}

public static class Emergencies
{
    /// <summary>A year's days of emergency, in order. Rows that overlap in time make one area.</summary>
    public static List<EmergencyDay> DaysOf(DeliveryYear year, IReadOnlyCollection<Emergency> rows, LdaTree tree)
    {
        var days = new List<EmergencyDay>();
        var dates = rows.SelectMany(row => row.Span.Days.EachDay()).Where(year.Days.Contains).Distinct().Order();
        foreach (var date in dates)
        {
            var whole = MarkSpan.Of(date);
            var ofDay = rows.Where(row => row.Span.Overlaps(whole)).ToList();
            var day = new EmergencyDay { Date = date.ToText() };
            foreach (var interval in whole.EachInterval())
            {
                var named = ofDay.Where(row => row.Span.Contains(interval)).Select(row => row.Area).ToHashSet();
                if (named.Count > 0)
                {
                    AddInterval(day, interval, Outermost(named, tree), tree);
                }
            }

            days.Add(day);
        }

        return days;
    }

    /// <summary>
    /// The intervals of a day in which a resource is assessed, as rows of intervals would give them: one for each clock
    /// hour of each stretch.
    /// </summary>
    /// <param name="outputIn">Gives null for an hour whose outputs testing has not sent.</param>
    public static IEnumerable<Interval> IntervalsOf(
        Resource resource,
        EmergencyDay day,
        IReadOnlyCollection<Emergency> rows,
        Func<TimeMark, LowestOutput?> outputIn
    )
    {
        foreach (var stretch in day.Stretches)
        {
            foreach (
                var part in stretch.Span.EachHour().Select(hour => stretch.Span.Intersect(MarkSpan.HourOf(hour))!.Value)
            )
            {
                if (
                    !stretch.Assesses(
                        resource.Type.AssessedAs(),
                        resource.Product,
                        resource.Lda,
                        resource.Zone,
                        part.Start
                    )
                )
                {
                    continue;
                }

                var emergency = rows.Where(row => row.Span.Contains(part.Start) && stretch.Areas.Contains(row.Area))
                    .MinBy(row => row.Fact.Key, StringComparer.Ordinal)!;
                var output = outputIn(part.Start.Hour)
                    ?.Stretches.FirstOrDefault(one => one.FirstMark == part.Start.Number);
                var clock = part.Start.Clock;
                var startMinute = (clock.Hour * 60) + clock.Minute;
                yield return new Interval(
                    emergency.Fact,
                    resource.Id,
                    part.Start.Day,
                    startMinute,
                    startMinute + (part.Length * TimeMark.Minutes),
                    output?.LowestMw.GetValueOrDefault(resource.Id)?.ToDecimal()
                )
                {
                    Hour = part.Start.Hour,
                };
            }
        }
    }

    private static List<string> Outermost(HashSet<string> named, LdaTree tree) =>
        [.. named.Where(lda => !tree.Ancestry(lda).Skip(1).Any(named.Contains)).Order(StringComparer.Ordinal)];

    private static void AddInterval(EmergencyDay day, TimeMark interval, List<string> areas, LdaTree tree)
    {
        if (day.Stretches.LastOrDefault() is { } last && last.Span.End == interval && last.Areas.SequenceEqual(areas))
        {
            last.Intervals++;
            return;
        }

        var inside = tree.Names.Where(lda => areas.Exists(area => tree.IsWithin(lda, area))).ToList();
        day.Stretches.Add(
            new EmergencyStretch
            {
                FirstMark = interval.Number,
                Intervals = 1,
                Areas = { areas },
                Ldas = { inside },
                IsRtoWide = inside.Count == tree.Names.Count,
            }
        );
    }
}
