using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 8.9: the rules for filings that change what a seller owns, or has in its FRR plan.</summary>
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
            (
                "late",
                filing is FrrUpdate
                    ? DayHasBegun(filing)
                    : Retroactive.Late(filing, filing.Start!.Value, ledger.File, source: null, calendar)
            ),
            (
                "sub_account",
                ledger[filing.Seller].OwnsAny(filing.Days)
                    ? null
                    : $"{filing.Seller} has no capacity in {filing.Resource} on any day of the request."
            ),
            (
                "unavailable",
                filing is UnitTransfer { Days: { } days } transfer
                    ? Unavailable(transfer, days, ledger, missingInputs)
                    : null
            )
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

    private static string? DayHasBegun(Filing update) =>
        update.Submitted.Day < update.Start
            ? null
            : $"It was submitted on {update.Submitted.Day:O}, and an FRR plan is updated only before the delivery day, {update.Start:O}, begins.";

    /// <summary>Only available capacity moves: ICAP that no commitment or FRR plan needs, and that was offered.</summary>
    private static string? Unavailable(UnitTransfer transfer, DateSpan days, Ledger ledger, MissingInputs missingInputs)
    {
        var account = ledger[transfer.Seller];
        foreach (var day in account.Stretches(days).Select(stretch => stretch.Start))
        {
            if (missingInputs.AvailableMw(ledger, transfer.Seller, day) is not { } ucap)
            {
                continue;
            }

            var icap =
                account.CapacityOn(day) is not [var owned] || 0m.Exceeds(ucap) ? 0
                : missingInputs.FactorOf(ledger, day)!.Value is var factor && factor.Exceeds(0) ? ucap / factor
                : owned.IcapMw - owned.FrrMw - owned.UnofferedMw;
            if (transfer.IcapMw.Exceeds(icap))
            {
                return $"On {day:O} {transfer.Seller} has {Math.Max(0, icap).InWords()} MW of {transfer.Resource}'s ICAP available, less than the {transfer.IcapMw.InWords()} MW requested.";
            }
        }

        return null;
    }
}
