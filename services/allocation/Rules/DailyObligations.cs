using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>
/// Each LSE's Daily Unforced Capacity Obligation on one day, summed over zones. FRR entities have none. It depends on
/// no other day, and days that have the same rows share one.
/// </summary>
public sealed class DailyObligations
{
    /// <summary>Ours: PJM posts obligations to a tenth of a MW, so a smaller difference may be rounding.</summary>
    private const decimal ToleranceMw = 0.1m;

    private static readonly GapCause NoObligation = new(
        "RTO",
        "obligation",
        "Charges are billed, but no LSE has an obligation to credit them by. Supply rows in obligations."
    );

    private readonly List<GapCause> missing = [];
    private readonly List<GapCause> unbalanced = [];
    private readonly List<string> unknownLses = [];
    private readonly Dictionary<string, decimal?> zoneMw = [];

    /// <param name="rows">By LSE and then by key, so that sums round alike on every replica.</param>
    public DailyObligations(
        DeliveryYear year,
        IReadOnlyList<Obligation> rows,
        IReadOnlyDictionary<string, ZoneScaling> zones,
        decimal? fpr
    )
    {
        HasRows = rows.Count > 0;
        var lses = new List<string>();
        var obligationsMw = new List<decimal>();
        for (var next = 0; next < rows.Count; )
        {
            var lse = rows[next].Lse;
            decimal? total = 0;
            for (; next < rows.Count && rows[next].Lse == lse; next++)
            {
                total += rows[next].Frr ? 0 : Count(rows[next], year, zones, fpr);
            }

            // What is known of the other zones would pass for the whole obligation.
            if (total is null)
            {
                unknownLses.Add(lse);
            }
            else if (total > 0)
            {
                lses.Add(lse);
                obligationsMw.Add(total.Value);
            }
        }

        Known = new Shares(lses.ToArray(), obligationsMw.ToArray());
        unbalanced.AddRange(zones.Values.OrderBy(zone => zone.Zone, StringComparer.Ordinal).SelectMany(Imbalance));
    }

    /// <summary>Whether there is any row, even of an FRR entity or of no MW.</summary>
    public bool HasRows { get; }

    /// <summary>The LSEs whose obligations are known and above zero.</summary>
    public Shares Known { get; }

    /// <summary>The LSEs with a peak load that cannot be turned into an obligation.</summary>
    public IReadOnlyList<string> UnknownLses => unknownLses;

    /// <summary>The sum in each zone that has rows. Null where one of them cannot be turned into MW.</summary>
    public IReadOnlyDictionary<string, decimal?> ZoneMw => zoneMw;

    /// <summary>Whether a zone does not add up to its total, so that any LSE's row may be missing.</summary>
    public bool IsUnbalanced => unbalanced.Count > 0;

    /// <summary>One cause for each such zone, which is its subject.</summary>
    public IReadOnlyList<GapCause> Imbalances => unbalanced;

    /// <summary>Null where nobody has an obligation, or one is not known: every share depends on all of them.</summary>
    public Shares? Shares => IsUnbalanced ? null : UncheckedShares;

    /// <summary>For a market that holds only some LSEs, whose obligations cannot add up to a zone's.</summary>
    public Shares? UncheckedShares => missing.Count == 0 && Known.Lses.Count > 0 ? Known : null;

    /// <summary>Why there are no <see cref="Shares"/>.</summary>
    public IEnumerable<GapCause> WhyNotShared => missing.Concat(unbalanced).DefaultIfEmpty(NoObligation);

    /// <summary>Why there are no <see cref="UncheckedShares"/>. Rows that come to no MW need no reason.</summary>
    public IEnumerable<GapCause> WhyNotSharedUnchecked => HasRows ? missing : [NoObligation];

    private static GapCause NoScalingFactor(string zone, DeliveryYear year) =>
        new(
            zone,
            "scaling_factor",
            "Its peak loads cannot be turned into obligations, so no credit is given. "
                + $"Supply its scaling factor for {year} in zones."
        );

    private static GapCause NoFpr(DeliveryYear year) =>
        new(
            year.ToString(),
            "fpr",
            "Peak loads cannot be turned into obligations, so no credit is given. Supply the fpr in years."
        );

    /// <summary>Adds a row to its zone's sum. Null where it cannot be turned into MW.</summary>
    private decimal? Count(
        Obligation row,
        DeliveryYear year,
        IReadOnlyDictionary<string, ZoneScaling> zones,
        decimal? fpr
    )
    {
        var zone = row.UcapMw is null ? zones.GetValueOrDefault(row.Zone) : null;
        var mw = row.Mw(zone, fpr);
        zoneMw[row.Zone] = zoneMw.GetValueOrDefault(row.Zone, 0) + mw;
        if (mw is null)
        {
            var cause = zone is null ? NoScalingFactor(row.Zone, year) : NoFpr(year);
            if (!missing.Contains(cause))
            {
                missing.Add(cause);
            }
        }

        return mw;
    }

    /// <summary>
    /// Manual 18, 7.5: a zone's obligation is fixed for the year, and is only shared out anew among its LSEs each day.
    /// So a day that adds up to another figure has lost or doubled some LSE's row, and every other credit would be wrong.
    /// </summary>
    private GapCause[] Imbalance(ZoneScaling zone)
    {
        var sum = zoneMw.GetValueOrDefault(zone.Zone, 0);
        if (sum - zone.ObligationMw is not { } excess || Math.Abs(excess).IsBelow(ToleranceMw))
        {
            return [];
        }

        var message =
            $"Its LSEs' obligations add up to {(excess < 0 ? "less" : "more")} than its "
            + $"{zone.ObligationMw!.Value.InWords()} MW, so no credit is given. "
            + "Supply or correct rows in obligations, or correct ucap_obligation_mw in zones.";
        return [new GapCause(zone.Zone, "zone_obligation", message)];
    }
}
