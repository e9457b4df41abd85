using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Insight;
using Capsettle.Market;

namespace Capsettle.Cli.Comparing;

/// <summary>One day's line under one set of rules. MW and rate are blank where there is no line, and the amount is null where a gap may hide one.</summary>
internal sealed record Side(string Mw, string Rate, Money? Amount);

/// <summary>The same change on each day of a span.</summary>
internal sealed record LineChange(DateSpan Days, string[] Payer, Side From, Side To)
{
    public Money? Total => (To.Amount - From.Amount) * Days.Length;
}

internal sealed record VerdictChange(string Id, string From, string To);

/// <summary>What differs between two settlements of one case.</summary>
internal sealed class Comparison(Settlement before, Settlement after)
{
    /// <summary>By charge, seller, resource, zone, product and basis, then by date.</summary>
    public List<LineChange> Lines { get; } =
    [.. LinePair.ByPayer(before.Charges, after.Charges).SelectMany(pairs => Changes(pairs, before, after))];

    public List<VerdictChange> Verdicts { get; } =
    [
        .. before
            .Verdicts.Join(
                after.Verdicts,
                verdict => verdict.Id,
                verdict => verdict.Id,
                (one, other) => new VerdictChange(one.Id, Outcome(one), Outcome(other))
            )
            .Where(change => change.From != change.To),
    ];

    private static string Outcome(Verdict verdict) =>
        verdict.Status == Verdict.Rejected
            ? $"{verdict.Status}: {string.Join(' ', verdict.Reasons.Select(reason => reason.Code))}"
            : verdict.Status;

    private static IEnumerable<LineChange> Changes(List<LinePair> pairs, Settlement before, Settlement after)
    {
        var payer = pairs[0].Either;
        var hiddenBefore = Hidden(payer, before);
        var hiddenAfter = Hidden(payer, after);
        var stretches =
            from pair in pairs
            from days in pair.Days.Cut([.. hiddenBefore, .. hiddenAfter])
            let sides = (
                From: SideOn(days.Start, pair.Before, hiddenBefore),
                To: SideOn(days.Start, pair.After, hiddenAfter)
            )
            where sides.From != sides.To
            select (days, sides);

        // These are columns of changes.csv. Only a market line has a row of its own, and none is compared here.
        string[] columns = [payer.Charge, payer.Seller, payer.Resource, payer.Zone, payer.Product, payer.Basis];
        return Timeline
            .Fold(stretches)
            .Select(change => new LineChange(change.Days, columns, change.Value.From, change.Value.To));
    }

    private static Side SideOn(DateOnly day, ChargeLine? line, List<DateSpan> hidden) =>
        line is null
            ? new Side("", "", hidden.Exists(days => days.Contains(day)) ? null : new Money())
            : new Side(line.Mw, line.Rate, Money.Parse(line.Amount));

    /// <summary>The days on which a gap withholds this payer's line. Its absence then is no saving.</summary>
    private static List<DateSpan> Hidden(ChargeLine payer, Settlement settlement) =>
        [
            .. (WithheldFilter.Of(payer) with { Days = Spans.Always })
                .Behind(settlement.Gaps)
                .Select(withheld => withheld.Days),
        ];
}
