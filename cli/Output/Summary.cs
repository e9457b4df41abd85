using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Output;

/// <summary>A settlement on one screen.</summary>
internal static class Summary
{
    private const int Shown = 5;

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Dollars(Money money) => $"{(money.Cents < 0 ? "-" : "")}${Math.Abs(money.Dollars):N2}";

    public static void Write(TextWriter output, Settlement settlement)
    {
        var lines = settlement.Charges.ConvertAll(line => new Total(line));
        if (lines.Count == 0)
        {
            output.WriteLine("Nothing is charged.");
        }
        else
        {
            WriteCharges(output, lines, settlement.Credits);
            WritePayers(output, lines);
        }

        if (settlement.Forfeits.Count > 0)
        {
            output.WriteLine(
                $"{output.NewLine}Auction credits forfeited for relief: {Dollars(Money.Sum(settlement.Forfeits.Select(row => Money.Parse(row.Total))))} (forfeits.csv)"
            );
        }

        WriteVerdicts(output, settlement.Verdicts);
        output.WriteLine(
            output.NewLine
                + (
                    settlement.Gaps.Count == 0
                        ? "No gaps."
                        : $"{Count(settlement.Gaps.Count, "gap")}: what depends on them is withheld (gaps.csv)"
                )
        );
        WriteGaps(output, settlement.Gaps, Shown);
    }

    public static void WriteGaps(TextWriter output, IReadOnlyList<Gap> gaps, int most) =>
        WriteSome(output, gaps, most, gap =>
            $"{gap.Subject}{(gap.Start.Length > 0 ? $", {gap.Start} to {gap.End}" : "")}: {gap.Message}"
        );

    private static void WriteCharges(TextWriter output, List<Total> lines, List<DailyCredits> credits)
    {
        var credited = credits.ToLookup(day => day.Charge, day => Money.Parse(day.Total));
        var years = lines.Select(line => line.Year).Distinct().Order().ToList();
        output.WriteLine($"Delivery year{(years.Count == 1 ? "" : "s")} {string.Join(", ", years)}{output.NewLine}");
        TextTable.Write(
            output,
            ["Charge", ">Lines", ">Gross", ">Offset", ">Billed", ">Credited"],
            [
                .. lines
                    .GroupBy(line => line.Line.Charge)
                    .Select(charge => Row(charge.Key, [.. charge], credited[charge.Key])),
                Row("Total", lines, credited.SelectMany(days => days)),
            ]
        );

        static string[] Row(string name, List<Total> lines, IEnumerable<Money> credited)
        {
            var (gross, billed) = (
                Money.Sum(lines.Select(line => line.Gross)),
                Money.Sum(lines.Select(line => line.Billed))
            );
            return
            [
                name,
                $"{lines.Sum(line => line.Days):N0}",
                Dollars(gross),
                Dollars(gross - billed),
                Dollars(billed),
                Dollars(Money.Sum(credited)),
            ];
        }
    }

    private static void WritePayers(TextWriter output, List<Total> lines)
    {
        var payers = lines
            .GroupBy(line => line.Line.Seller)
            .Select(seller => (Name: seller.Key, Billed: Money.Sum(seller.Select(line => line.Billed))));
        output.WriteLine();
        TextTable.Write(
            output,
            ["Largest payers", ">Billed"],
            payers
                .OrderByDescending(payer => payer.Billed.Cents)
                .ThenBy(payer => payer.Name, StringComparer.Ordinal)
                .Take(Shown)
                .Select(payer => new[] { payer.Name, Dollars(payer.Billed) })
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

    private static void WriteSome<T>(TextWriter output, IReadOnlyList<T> items, int most, Func<T, string> describe)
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
