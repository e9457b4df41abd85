using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Cli.Output;

/// <summary>A settlement on one screen.</summary>
internal static class Summary
{
    private const int Shown = 5;

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Dollars(Money money) => $"{(money.Cents < 0 ? "-" : "")}${Math.Abs(money.Dollars):N2}";

    /// <summary>An amount of which some is withheld says so, and is never shown as a zero.</summary>
    public static string Dollars(Money money, bool isPartial)
    {
        if (!isPartial)
        {
            return Dollars(money);
        }

        return money.Cents == 0 ? "withheld" : $"{Dollars(money)} (part)";
    }

    /// <summary>Writes nothing where the amounts are whole.</summary>
    public static void WriteNotice(TextWriter output, Wholeness? wholeness)
    {
        if (wholeness is { IsWhole: false })
        {
            output.WriteLine(wholeness.Notice);
        }
    }

    public static void Write(TextWriter output, Settlement settlement)
    {
        var lines = settlement.Charges.ConvertAll(line => new Total(line));
        var withheld = new WithheldIndex(settlement.Wholeness());
        var sellersLines = new WithheldFilter(PartyRole.Seller);
        if (lines.Count == 0 && !withheld.Touches(sellersLines))
        {
            var billsOtherLines = settlement.Hours.Count + settlement.MarketLines.Count > 0;
            output.WriteLine(billsOtherLines ? "No penalty is charged by the day." : "Nothing is charged.");
        }
        else
        {
            WriteCharges(output, lines, settlement, withheld);
            WritePayers(output, lines, withheld);
        }

        WriteEmergencies(output, settlement, withheld);
        MarketLinesSummary.Write(output, settlement, withheld);
        var hidesForfeits = withheld.Touches(sellersLines with { Kinds = [LineKinds.ReliefForfeit] });
        if (settlement.Forfeits.Count > 0 || hidesForfeits)
        {
            var forfeited = Money.Sum(settlement.Forfeits.Select(row => Money.Parse(row.Total)));
            output.WriteLine();
            output.WriteLine(
                $"Auction credits forfeited for relief: {Dollars(forfeited, hidesForfeits)} (forfeits.csv)"
            );
        }

        WriteVerdicts(output, settlement.Verdicts);
        output.WriteLine();
        output.WriteLine(
            settlement.Gaps.Count == 0
                ? "No gaps."
                : $"{Count(settlement.Gaps.Count, "gap")}: what depends on them is withheld (gaps.csv)"
        );
        WriteGaps(output, settlement.Gaps, Shown);
    }

    public static void WriteGaps(TextWriter output, IReadOnlyList<Gap> gaps, int most) =>
        WriteSome(output, gaps, most, gap =>
            $"{gap.Subject}{(gap.Start.Length > 0 ? $", {gap.Start} to {gap.End}" : "")}: {gap.Message}"
        );

    private static void WriteCharges(
        TextWriter output,
        List<Total> lines,
        Settlement settlement,
        WithheldIndex withheld
    )
    {
        var years = lines.Select(line => line.Year).Distinct().Order().ToList();
        if (years.Count > 0)
        {
            output.WriteLine(
                $"Delivery year{(years.Count == 1 ? "" : "s")} {string.Join(", ", years)}{output.NewLine}"
            );
        }

        var byKind = lines.ToLookup(line => line.Line.Charge);
        var hiddenKinds = withheld.KindsIn(new WithheldFilter(PartyRole.Seller));
        var kinds = LineKinds
            .Billed.Select(kind => kind.Name)
            .Where(kind => byKind.Contains(kind) || hiddenKinds.Contains(kind));
        string[] headings = ["Charge", ">Lines", ">Gross", ">Offset", ">Billed"];
        TextTable.Write(
            output,
            settlement.HasCredits ? [.. headings, ">Credited"] : headings,
            [.. kinds.Select(kind => Row(kind, [.. byKind[kind]])), Row("", lines)]
        );

        // A blank kind is the total.
        string[] Row(string kind, List<Total> ofKind)
        {
            var gross = Money.Sum(ofKind.Select(line => line.Gross));
            var billed = Money.Sum(ofKind.Select(line => line.Billed));
            var isPartial = withheld.Touches(new WithheldFilter(PartyRole.Seller).OfKind(kind));
            string[] cells =
            [
                kind.Length == 0 ? "Total" : kind,
                $"{ofKind.Sum(line => line.Days):N0}",
                Dollars(gross, isPartial),
                Dollars(gross - billed, isPartial),
                Dollars(billed, isPartial),
            ];
            if (!settlement.HasCredits)
            {
                return cells;
            }

            var toLses = settlement.Credits.Where(day => kind.Admits(day.Charge)).Select(day => Money.Parse(day.Total));
            LineKind[] sellersCredits =
            [
                .. LineKinds
                    .Billed.Where(one => kind.Admits(one.Name) && one.CreditedAs is not null)
                    .Select(one => one.CreditedAs!.Value.Kind()),
            ];
            var toSellers = settlement
                .MarketLines.Where(line => sellersCredits.Contains(LineKinds.Named(line.Line)))
                .Select(line => line.Total * -1);
            var hidesCredits =
                withheld.Touches(new WithheldFilter(PartyRole.Lse).OfKind(kind))
                || withheld.Touches(new WithheldFilter(PartyRole.Seller) { Kinds = sellersCredits });
            return [.. cells, Dollars(Money.Sum(toLses.Concat(toSellers)), hidesCredits)];
        }
    }

    private static void WriteEmergencies(TextWriter output, Settlement settlement, WithheldIndex withheld)
    {
        if (settlement.Hours.Count == 0)
        {
            return;
        }

        var intervals = settlement.Hours.SelectMany(hour => hour.Intervals).ToList();
        output.WriteLine();
        output.WriteLine($"{Count(intervals.Count, "interval")} of emergency (performance_lines.csv)");
        foreach (var kind in LineKinds.InInstalments.Reverse())
        {
            var isPartial = withheld.Touches(new WithheldFilter(PartyRole.Seller) { Kinds = [kind] });
            output.WriteLine($"  {kind.Label}: {Dollars(settlement.BilledOf(kind) * kind.Sign, isPartial)}");
        }

        var undistributed = new Money(intervals.Sum(interval => interval.Undistributed));
        if (undistributed.Cents > 0)
        {
            output.WriteLine($"  Undistributed, for want of bonus MW: {Dollars(undistributed)}");
        }
    }

    private static void WritePayers(TextWriter output, List<Total> lines, WithheldIndex withheld)
    {
        if (lines.Count == 0)
        {
            return;
        }

        var largest = lines
            .GroupBy(line => line.Line.Seller)
            .Select(seller => (Name: seller.Key, Billed: Money.Sum(seller.Select(line => line.Billed))))
            .OrderByDescending(payer => payer.Billed.Cents)
            .ThenBy(payer => payer.Name, StringComparer.Ordinal)
            .Take(Shown);
        output.WriteLine();
        TextTable.Write(
            output,
            ["Largest payers", ">Billed"],
            largest.Select(payer =>
                new[] { payer.Name, Dollars(payer.Billed, withheld.Touches(new(PartyRole.Seller, payer.Name))) }
            )
        );
    }

    private static void WriteVerdicts(TextWriter output, List<Verdict> verdicts)
    {
        if (verdicts.Count == 0)
        {
            return;
        }

        var rejected = verdicts.FindAll(verdict => verdict.Status == Verdict.Rejected);
        var counts = verdicts
            .CountBy(verdict => verdict.Status)
            .OrderBy(status => status.Key, StringComparer.Ordinal)
            .Select(status => $"{status.Value:N0} {status.Key}");
        output.WriteLine(
            $"{output.NewLine}Replacements: {string.Join(", ", counts)}{(rejected.Count > 0 ? " (rejected.csv)" : "")}"
        );
        WriteSome(output, rejected, Shown, verdict =>
            $"{verdict.Id}: {string.Join(", ", verdict.Reasons.Select(reason => reason.Code))}"
        );
    }

    public static void WriteSome<T>(TextWriter output, IReadOnlyList<T> items, int most, Func<T, string> describe)
    {
        foreach (var item in items.Take(most))
        {
            output.WriteLine($"  {TextTable.Printable(describe(item))}");
        }

        if (items.Count > most)
        {
            output.WriteLine($"  and {items.Count - most:N0} more");
        }
    }

    /// <summary>A folded line, summed over its days.</summary>
    private sealed record Total(ChargeLine Line)
    {
        public int Days { get; } = new DateSpan(Line.Start.ToDate(), Line.End.ToDate()).Length;

        public DeliveryYear Year => DeliveryYear.Of(Line.Start.ToDate());

        public Money Gross => Money.Parse(Line.Gross) * Days;

        public Money Billed => Money.Parse(Line.Amount) * Days;
    }
}
