using System.CommandLine;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf.Collections;

namespace Capsettle.Cli.Insight;

/// <summary>Prints a comparison or a what-if.</summary>
internal static class ComparisonText
{
    private const int MostRows = 40;

    public static int Print(this ParseResult parsed, Comparison comparison) =>
        parsed.Print(
            comparison,
            output => Write(output, comparison),
            comparison.NewGaps.Count > 0 ? ExitStatus.Gaps : ExitStatus.Done
        );

    public static string Dollars(string amount) => Summary.Dollars(Money.Parse(amount));

    public static string Dollars(string amount, bool isPartial) => Summary.Dollars(Money.Parse(amount), isPartial);

    private static void Write(TextWriter output, Comparison comparison)
    {
        var byRole = comparison.Parties.ToLookup(party => party.Role.To<PartyRole>());
        var sellers = byRole[PartyRole.Seller].ToList();
        var lses = byRole[PartyRole.Lse].ToList();
        output.WriteLine(TextTable.Printable($"Before: {comparison.Before}. After: {comparison.After}."));
        output.WriteLine(Headline(comparison, sellers.Count > 0, lses.Count > 0));
        comparison.Assumptions.ToList().ForEach(output.WriteLine);
        Summary.WriteNotice(output, comparison.Wholeness);
        Table(output, ["Fact", "Table", "Key", "Change", "Source"], [.. comparison.Facts.Index()], one =>
            [$"{one.Index + 1}", one.Item.Table, one.Item.Key, one.Item.Change, one.Item.Either.Origin]
        );
        Table(
            output,
            ["Request", "Before", "After", comparison.Verdicts.Any(pair => pair.Causes.Count > 0) ? "Facts" : ""],
            comparison.Verdicts,
            pair => [pair.Id, InWords(pair.Before), InWords(pair.After), Numbers(pair.Causes)]
        );
        Table(
            output,
            ["Charge", "Days", ">Before, a day", ">After, a day", ">Change, in all", "Facts"],
            Largest(comparison.Lines, line => line.Difference),
            line =>
                [
                    string.Join(
                        ' ',
                        new[]
                        {
                            line.Charge,
                            line.Seller,
                            line.Resource,
                            line.Zone,
                            line.Product,
                            line.Basis,
                            line.Row,
                        }.Where(part => part.Length > 0)
                    ),
                    $"{new DateSpan(line.Start.ToDate(), line.End.ToDate())}",
                    Side(line.Before?.Amount, line.WithheldBefore),
                    Side(line.After?.Amount, line.WithheldAfter),
                    line.WithheldBefore || line.WithheldAfter ? "not known" : Dollars(line.Difference),
                    Numbers(line.Causes),
                ]
        );
        Table(
            output,
            ["Instalment", "For", ">Before", ">After", ">Change", ">Month's total before", ">After", "Facts"],
            comparison.Instalments,
            one =>
                [
                    one.Charge,
                    one.Month,
                    Side(one.Before?.Amount, one.WithheldBefore),
                    Side(one.After?.Amount, one.WithheldAfter),
                    Dollars(one.Difference, one.WithheldBefore || one.WithheldAfter),
                    MonthTotal(one.Before, one.WithheldBefore),
                    MonthTotal(one.After, one.WithheldAfter),
                    Numbers(one.Causes),
                ]
        );
        foreach (var (heading, parties) in new[] { ("Seller", sellers), ("LSE", lses) })
        {
            Table(
                output,
                [heading, "Charge", ">Before", ">After", ">Change", heading == "LSE" ? "Facts" : ""],
                Largest(parties, party => party.Difference),
                party =>
                    [
                        party.Party,
                        party.Charge,
                        Dollars(party.Before, party.Partial),
                        Dollars(party.After, party.Partial),
                        party.Partial && HasOneSidedGaps(comparison)
                            ? "not known"
                            : Dollars(party.Difference, party.Partial),
                        Numbers(party.Causes),
                    ]
            );
        }

        foreach (
            var (gaps, what) in new[]
            {
                (comparison.NewGaps, "only after: what depends on them is withheld, not saved"),
                (comparison.ClosedGaps, "only before: what depends on them was withheld"),
            }
        )
        {
            output.Write(
                gaps.Count > 0 ? $"{output.NewLine}{Summary.Count(gaps.Count, "gap")} {what}{output.NewLine}" : ""
            );
            Summary.WriteGaps(output, [.. gaps], MostRows);
        }
    }

    /// <summary>A difference then counts the hidden amounts as none, which would read as a saving or a cost.</summary>
    private static bool HasOneSidedGaps(Comparison comparison) =>
        comparison.NewGaps.Concat(comparison.ClosedGaps).Any(gap => !gap.WithholdsNothing);

    private static string Headline(Comparison comparison, bool hasSellers, bool hasLses)
    {
        var isPartial = comparison.Wholeness is { IsWhole: false };
        if (!hasSellers && !hasLses)
        {
            return isPartial ? "No charge or credit that can be worked out differs." : "No charge or credit differs.";
        }

        if (HasOneSidedGaps(comparison))
        {
            return "The change is not known, because a gap withholds some amounts on one side only.";
        }

        var known = isPartial ? ", as far as they are known," : "";
        var charges = hasSellers ? $"Charges{known} change by {Dollars(comparison.ChargesDifference)}. " : "";
        var credits = hasLses ? $"Credits{known} change by {Dollars(comparison.CreditsDifference)}." : "";
        return (charges + EmergencyParts(comparison) + credits).TrimEnd();
    }

    /// <summary>One seller's Non-Performance Charge is another's bonus credit, so their sum can hide both.</summary>
    private static string EmergencyParts(Comparison comparison)
    {
        var parts = (
            from kind in LineKinds.InInstalments.Reverse()
            let parties = comparison.Parties.Where(party => party.Charge == kind.Name).ToList()
            where parties.Count > 0
            select $"{Summary.Dollars(Money.Sum(parties.Select(party => Money.Parse(party.Difference))))} of {kind.Name}"
        ).ToList();
        return parts.Count == 0 ? "" : $"That counts {string.Join(" and ", parts)}. ";
    }

    private static IReadOnlyList<T> Largest<T>(IReadOnlyList<T> rows, Func<T, string> amountOf) =>
        rows.Count <= MostRows ? rows : [.. rows.OrderByDescending(row => Math.Abs(amountOf(row).ToDecimal()))];

    private static void Table<T>(TextWriter output, string[] headings, IReadOnlyList<T> rows, Func<T, string[]> cells)
    {
        if (rows.Count > 0)
        {
            output.WriteLine();
            TextTable.Write(output, headings, rows.Take(MostRows).Select(cells));
            output.Write(
                rows.Count > MostRows ? $"and {rows.Count - MostRows:N0} more; --json gives all{output.NewLine}" : ""
            );
        }
    }

    private static string Side(string? amount, bool isWithheld)
    {
        if (amount is not null)
        {
            return Dollars(amount, isWithheld);
        }

        return isWithheld ? "withheld" : "none";
    }

    /// <summary>A version without the instalment does not say what the month came to, which need not be nothing.</summary>
    private static string MonthTotal(Instalment? instalment, bool isWithheld) =>
        instalment is null ? "not known" : Dollars(instalment.MonthTotal, isWithheld);

    private static string Numbers(RepeatedField<int> places) =>
        string.Join(", ", places.Take(6).Select(place => place + 1))
        + (places.Count > 6 ? $" and {places.Count - 6:N0} more" : "");

    private static string InWords(Verdict? verdict) =>
        verdict is null
            ? "none"
            : string.Join(
                ' ',
                [verdict.Status, .. verdict.Reasons.Select(reason => $"({reason.Code}) {reason.Message}")]
            );
}
