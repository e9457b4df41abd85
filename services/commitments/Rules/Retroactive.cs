using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 8.9: what may still be filed once its first day has begun.</summary>
public static class Retroactive
{
    private const int BusinessDaysAllowed = 3;

    /// <summary>A replacement and a unit-specific transfer have the same three business days. Only a replacement has a <paramref name="source"/>.</summary>
    public static string? Late(Filing filing, DateOnly start, ResourceFile file, Supply? source, BusinessDays calendar)
    {
        if (filing.Submitted.Day < start)
        {
            return null;
        }

        var intervals = IntervalsOn(file, start);
        var lastDay = calendar.After(start, BusinessDaysAllowed);
        var whyNot =
            intervals.Count == 0 ? $"{file.Id} was in no Performance Assessment Interval that day"
            : source?.Stock is not null ? "only a resource can be a retroactive source"
            : source is not null && !intervals.TrueForAll(interval => WasIn(source.Behind!.File, interval))
                ? NotInAll(source, file, intervals)
            : filing.Submitted.Day > lastDay ? $"the last day for a retroactive request was {lastDay:O}"
            : null;
        return whyNot is null
            ? null
            : $"It was submitted on {filing.Submitted.Day:O}, not before its start on {start:O}, and {whyNot}.";
    }

    /// <summary>The retroactive_replacement option: all that a generator source would owe, RPM and FRR, stays within its actual performance in those intervals.</summary>
    public static string? Performance(
        Request request,
        DateOnly start,
        ResourceFile replaced,
        Supply source,
        MissingInputs missingInputs
    )
    {
        if (request.Submitted.Day < start || source is not { Stock: null, Type.IsGenerator: true, Behind: { } ledger })
        {
            return null;
        }

        var assessed = IntervalsOn(replaced, start);
        var shared = IntervalsOn(ledger.File, start).FindAll(own => assessed.Exists(own.Overlaps));
        if (
            shared.Count == 0
            || !ledger.Accounts.All(account => missingInputs.IsDecided(account.UndecidedBy(start)))
            || missingInputs.FactorOf(ledger, start) is not { } factor
        )
        {
            return null;
        }

        var owed =
            (request.Product.IsInForce(start) ? request.Mw : 0)
            + ledger.Accounts.Sum(account =>
                account.Commitments(start).Sum(commitment => commitment.Mw)
                + (account.CapacityOn(start).Sum(row => row.FrrMw) * factor)
            );
        return shared.Min(interval => interval.ActualMw) is { } actual && owed.Exceeds(actual)
                ? $"{source.Name} would be committed for {owed.InWords()} MW on {start:O}, more than its actual performance of {actual.InWords()} MW."
            : shared.Exists(interval => interval.ActualMw is null)
                ? missingInputs.Wait(
                    $"The actual performance of {source.Name} on {start:O} is not known. Supply actual_mw in intervals."
                )
            : null;
    }

    /// <summary>Our reading: a row without times does not say when the intervals were, so a source with times cannot be shown to cover it.</summary>
    private static string NotInAll(Supply source, ResourceFile file, List<Interval> intervals) =>
        $"{source.Name} was not in all of {file.Id}'s Performance Assessment Intervals that day"
        + (
            intervals.Exists(interval => interval.IsWholeDay)
            && IntervalsOn(source.Behind!.File, intervals[0].Day).Count > 0
                ? $". {file.Id}'s row in intervals stands for the whole day: give its times, if they were fewer"
                : ""
        );

    private static List<Interval> IntervalsOn(ResourceFile file, DateOnly day) =>
        [.. file.Intervals.Where(interval => interval.Day == day).OrderBy(interval => interval.StartMinute)];

    private static bool WasIn(ResourceFile source, Interval interval) =>
        IntervalsOn(source, interval.Day)
            .Aggregate(interval.StartMinute, (covered, own) =>
                own.StartMinute <= covered ? Math.Max(covered, own.EndMinute) : covered
            ) >= interval.EndMinute;
}
