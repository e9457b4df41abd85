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
    private static readonly string[] OfRatingTests = ["rating_test", "variable_output"];
    private static readonly string[] OfLoadTests =
    [
        "registration",
        "load_test",
        "meter_data",
        "retest",
        "summer_average",
    ];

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

    private static DateSpan DaysOf(string start, string end) =>
        new(start.ToOptionalDate() ?? DateOnly.MinValue, end.ToOptionalDate() ?? DateOnly.MaxValue);

    private static string Outcome(Verdict verdict) =>
        verdict.Status == Verdict.Rejected
            ? $"{verdict.Status}: {string.Join(' ', verdict.Reasons.Select(reason => reason.Code))}"
            : verdict.Status;

    private static IEnumerable<LineChange> Changes(List<LinePair> pairs, Settlement before, Settlement after)
    {
        var payer = pairs[0].Either;
        var (hiddenBefore, hiddenAfter) = (Hidden(payer, before), Hidden(payer, after));
        var stretches =
            from pair in pairs
            from days in pair.Days.Cut([.. hiddenBefore, .. hiddenAfter])
            let sides = (
                From: SideOn(days.Start, pair.Before, hiddenBefore),
                To: SideOn(days.Start, pair.After, hiddenAfter)
            )
            where sides.From != sides.To
            select (days, sides);
        return Timeline
            .Fold(stretches)
            .Select(change => new LineChange(change.Days, LinePair.PayerOf(payer), change.Value.From, change.Value.To));
    }

    private static Side SideOn(DateOnly day, ChargeLine? line, List<DateSpan> hidden) =>
        line is null
            ? new Side("", "", hidden.Exists(days => days.Contains(day)) ? null : new Money())
            : new Side(line.Mw, line.Rate, Money.Parse(line.Amount));

    /// <summary>The days on which a gap may withhold this payer's line. Its absence then is no saving.</summary>
    private static List<DateSpan> Hidden(ChargeLine payer, Settlement settlement)
    {
        if (settlement.Gaps.Count == 0)
        {
            return [];
        }

        var (charge, subjects) = (
            payer.Charge.To<Charge>(),
            new HashSet<string> { payer.Resource, $"{payer.Seller} in {payer.Zone}" }
        );
        if (charge == Charge.LoadTest)
        {
            // A gap does not name its zone, so one on any of the seller's resources counts.
            subjects.UnionWith(
                settlement.Positions.Where(row => row.Seller == payer.Seller).Select(row => row.Resource)
            );
            subjects.UnionWith([
                .. settlement.Compliance.Where(row => subjects.Contains(row.Resource)).Select(row => row.Registration),
            ]);
        }

        // Through 2024/2025 a rating test is held against the year's average, so one hidden day hides them all.
        return
        [
            .. from gap in settlement.Gaps
            where subjects.Contains(gap.Subject) && CanHide(gap, charge)
            let days = DaysOf(gap.Start, gap.End)
            select charge == Charge.RatingTest
            && gap.Start.Length > 0
            && DeliveryYear.Of(days.Start) is { IsNewEra: false } year
                ? year.Days
                : days,
        ];
    }

    private static bool CanHide(Gap gap, Charge charge) =>
        OfRatingTests.Contains(gap.Missing)
            ? charge == Charge.RatingTest
            : OfLoadTests.Contains(gap.Missing) == (charge == Charge.LoadTest) || gap.Missing is "price" or "verdict";
}
