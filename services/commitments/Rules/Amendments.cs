using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 4.6.2 and 8.8: the rules for filings that change what a seller owns, or has in its FRR plan.</summary>
public static class Amendments
{
    public static List<Reason> BrokenRules(
        Filing filing,
        Ledger ledger,
        BusinessDays calendar,
        MissingInputs missingInputs
    ) =>
        MissingInputs.Broken(
            ("dates", filing.BadDates),
            ("late", Late(filing, ledger, calendar)),
            ("sub_account", SubAccount(filing, ledger, missingInputs)),
            ("unavailable", Unavailable(filing, ledger, missingInputs))
        );

    public static void Enter(Filing filing, Ledger ledger)
    {
        ledger[filing.Seller].Amendments.Add(filing);
        if (filing is UnitTransfer transfer)
        {
            ledger[transfer.Buyer].Amendments.Add(transfer);
        }
    }

    public static void MarkWaiting(Filing filing, DateSpan days, Ledger ledger)
    {
        ledger[filing.Seller].Undecided.Add((days, filing.Id));
        if (filing is UnitTransfer transfer)
        {
            ledger[transfer.Buyer].Undecided.Add((days, filing.Id));
            ledger[transfer.Buyer].Awaited.Add(days);
        }
    }

    private static string? Late(Filing filing, Ledger ledger, BusinessDays calendar)
    {
        var start = filing.Start!.Value;
        if (filing is not FrrUpdate)
        {
            return Retroactive.Late(filing, start, ledger.File, source: null, calendar);
        }

        if (filing.Submitted.Day < start)
        {
            return null;
        }

        return $"It was submitted on {filing.Submitted.Day:O}, "
            + $"and an FRR plan is updated only before the delivery day, {start:O}, begins.";
    }

    private static string? SubAccount(Filing filing, Ledger ledger, MissingInputs missingInputs)
    {
        var account = ledger[filing.Seller];
        if (!ledger.ShowsOwnersFor(filing) || account.OwnsAny(filing.Days))
        {
            return null;
        }

        return account.IsCommittedOnAny(filing.Days)
            ? missingInputs.Wait($"{filing.Seller} is committed on {filing.Resource}, but has no capacity row for it.")
            : $"{filing.Seller} has no capacity in {filing.Resource} on any day of the request.";
    }

    /// <summary>A unit transfer moves only ICAP that is available on every one of its days.</summary>
    private static string? Unavailable(Filing filing, Ledger ledger, MissingInputs missingInputs)
    {
        if (filing is not UnitTransfer { Days: { } days } transfer)
        {
            return null;
        }

        foreach (var day in ledger[transfer.Seller].Stretches(days).Select(stretch => stretch.Start))
        {
            if (AvailableIcap(ledger, transfer.Seller, day, missingInputs) is { } icap && transfer.IcapMw.Exceeds(icap))
            {
                return $"On {day:O} {transfer.Seller} has {Math.Max(0, icap).InWords()} MW "
                    + $"of {transfer.Resource}'s ICAP available, "
                    + $"less than the {transfer.IcapMw.InWords()} MW requested.";
            }
        }

        return null;
    }

    /// <summary>
    /// The ICAP that was offered, and that no commitment or FRR plan needs. Null where that cannot be known yet.
    /// </summary>
    private static decimal? AvailableIcap(Ledger ledger, string seller, DateOnly day, MissingInputs missingInputs)
    {
        if (missingInputs.AvailableMw(ledger, seller, day) is not { } ucap)
        {
            return null;
        }

        if (ledger[seller].CapacityOn(day) is not [var owned] || ucap.IsBelow(0))
        {
            return 0;
        }

        // With a factor of zero no ICAP stands behind any commitment.
        var factor = missingInputs.FactorOf(ledger, day)!.Value;
        return factor.Exceeds(0) ? ucap / factor : owned.IcapMw - owned.FrrMw - owned.UnofferedMw;
    }
}
