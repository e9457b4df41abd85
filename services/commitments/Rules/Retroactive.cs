using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 8.8: what may still be filed once its first day has begun.</summary>
public static class Retroactive
{
    /// <summary>
    /// A replacement and a unit-specific transfer have the same three business days. Only a replacement has a
    /// <paramref name="source"/>.
    /// </summary>
    public static string? Late(Filing filing, DateOnly start, ResourceFile file, Supply? source, BusinessDays calendar)
    {
        if (filing.Submitted.Day < start)
        {
            return null;
        }

        var whyNot = WhyNotRetroactive(filing, start, file, source, calendar);
        return whyNot is null
            ? null
            : $"It was submitted on {filing.Submitted.Day:O}, not before its start on {start:O}, and {whyNot}.";
    }

    /// <summary>
    /// The retroactive_replacement option: all that a generator source would owe, RPM and FRR, stays within its actual
    /// performance in those intervals.
    /// </summary>
    public static string? Performance(
        Request request,
        DateOnly start,
        ResourceFile replaced,
        Supply source,
        MissingInputs missingInputs
    )
    {
        var isRetroactive = request.Submitted.Day >= start;
        if (!isRetroactive || source is not { Stock: null, Type.IsGenerator: true, Behind: { } ledger })
        {
            return null;
        }

        var assessed = IntervalsOn(replaced, start);
        var shared = IntervalsOn(ledger.File, start).FindAll(own => assessed.Exists(own.Overlaps));
        if (shared.Count == 0)
        {
            return null;
        }

        var isDecided = ledger.Accounts.All(account => missingInputs.IsDecided(account.UndecidedBy(start)));
        if (!isDecided || missingInputs.FactorOf(ledger, start) is not { } factor)
        {
            return null;
        }

        var requestedMw = request.Product.IsInForce(start) ? request.Mw : 0;
        var owedMw = requestedMw + ledger.Accounts.Sum(account => RpmAndFrrMw(account, start, factor));
        if (shared.Min(interval => interval.ActualMw) is { } actualMw && owedMw.Exceeds(actualMw))
        {
            return $"{source.Name} would be committed for {owedMw.InWords()} MW on {start:O}, "
                + $"more than its actual performance of {actualMw.InWords()} MW.";
        }

        if (shared.Find(interval => interval.ActualMw is null) is { } unread)
        {
            var supply = unread.Hour is null ? "actual_mw in intervals" : "its readings in performance";
            return missingInputs.Wait(
                $"The actual performance of {source.Name} on {start:O} is not known. Supply {supply}."
            );
        }

        return null;
    }

    /// <summary>The first condition of a retroactive filing that is not met, or null if all are.</summary>
    private static string? WhyNotRetroactive(
        Filing filing,
        DateOnly start,
        ResourceFile file,
        Supply? source,
        BusinessDays calendar
    )
    {
        var intervals = IntervalsOn(file, start);
        if (intervals.Count == 0)
        {
            return $"{file.Id} was in no Performance Assessment Interval that day";
        }

        if (source?.Stock is not null)
        {
            return "only a resource can be a retroactive source";
        }

        if (source is not null && !intervals.TrueForAll(interval => WasIn(source.Behind!.File, interval)))
        {
            return NotInAll(source, file, intervals);
        }

        var lastDay = calendar.LastDayForRetroactive(start);
        return filing.Submitted.Day > lastDay ? $"the last day for a retroactive request was {lastDay:O}" : null;
    }

    /// <summary>
    /// Our reading: a row without times does not say when the intervals were, so a source with times cannot be shown to
    /// cover it.
    /// </summary>
    private static string NotInAll(Supply source, ResourceFile file, List<Interval> intervals)
    {
        var cause = $"{source.Name} was not in all of {file.Id}'s Performance Assessment Intervals that day";
        var timesMayHelp =
            intervals.Exists(interval => interval.IsWholeDay)
            && IntervalsOn(source.Behind!.File, intervals[0].Day).Count > 0;
        return timesMayHelp
            ? $"{cause}. {file.Id}'s row in intervals stands for the whole day: give its times, if they were fewer"
            : cause;
    }

    /// <summary>All that one seller owes on a day, in UCAP.</summary>
    private static decimal RpmAndFrrMw(Account account, DateOnly day, decimal factor)
    {
        var rpmMw = account.Commitments(day).Sum(commitment => commitment.Mw);
        var frrIcapMw = account.CapacityOn(day).Sum(row => row.FrrMw);
        return rpmMw + (frrIcapMw * factor);
    }

    private static List<Interval> IntervalsOn(ResourceFile file, DateOnly day) =>
        [.. file.Intervals.Where(interval => interval.Day == day).OrderBy(interval => interval.StartMinute)];

    /// <summary>Whether the source's own intervals, taken together, cover this one without a break.</summary>
    private static bool WasIn(ResourceFile source, Interval interval)
    {
        var coveredUntil = interval.StartMinute;
        foreach (var own in IntervalsOn(source, interval.Day).Where(interval.MayMeet))
        {
            if (own.StartMinute <= coveredUntil)
            {
                coveredUntil = Math.Max(coveredUntil, own.EndMinute);
            }
        }

        return coveredUntil >= interval.EndMinute;
    }
}
