using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>Days on which a market line stays the same. The party pays a positive amount each day.</summary>
public readonly record struct LineDays(DateSpan Days, decimal? Mw, Money Amount);

/// <summary>
/// One party's market line on one subject, at one rate. An LSE's follows its obligation, which may change every day,
/// so its amounts are worked out as they are read and are never stored.
/// </summary>
/// <param name="Subject">The id of the row behind it, or an LSE's zone.</param>
public sealed record PartyLine(LineKind Kind, PartyRole Role, string Party, string Subject)
{
    private LineDays Fixed { get; init; }

    private ZoneLoad? Load { get; init; }

    public string Resource { get; init; } = "";

    /// <summary>Null for a share of penalties, which has no MW either.</summary>
    public decimal? Rate { get; private init; }

    /// <summary>From its first day to its last.</summary>
    public DateSpan Days => Load is null ? Fixed.Days : new DateSpan(Load.Known[0].Days.Start, Load.Known[^1].Days.End);

    /// <summary>MW x rate on each of some days.</summary>
    public PartyLine Of(DateSpan days, decimal mw, decimal rate) =>
        this with
        {
            Rate = rate,
            Fixed = new LineDays(days, mw, AmountOf(mw, rate)),
        };

    /// <summary>Each day's obligation x rate. Some of the load must be known.</summary>
    public PartyLine Of(ZoneLoad load, decimal rate) => this with { Rate = rate, Load = load };

    /// <summary>The same share on each of some days.</summary>
    public PartyLine Of(DateSpan days, Money share) =>
        this with
        {
            Fixed = new LineDays(days, Mw: null, share * Kind.PartySign),
        };

    /// <summary>In order of date, cut to these days. A line of $0.00 does not exist.</summary>
    public IEnumerable<LineDays> In(DateSpan days)
    {
        if (Load is null)
        {
            if (Fixed.Amount.Cents != 0 && Fixed.Days.Intersect(days) is { } inside)
            {
                yield return Fixed with
                {
                    Days = inside,
                };
            }

            yield break;
        }

        var rate = Rate!.Value;
        foreach (var stretch in Load.In(days))
        {
            var amount = AmountOf(stretch.Mw, rate);
            if (amount.Cents != 0)
            {
                yield return new LineDays(stretch.Days, stretch.Mw, amount);
            }
        }
    }

    public Money TotalIn(DateSpan days)
    {
        var total = default(Money);
        foreach (var stretch in In(days))
        {
            total += stretch.Amount * stretch.Days.Length;
        }

        return total;
    }

    private Money AmountOf(decimal mw, decimal rate) => Money.Of(mw, rate) * Kind.PartySign;
}
