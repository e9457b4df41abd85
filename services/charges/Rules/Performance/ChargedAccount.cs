using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules.Performance;

/// <summary>What a year's emergencies are priced with.</summary>
/// <param name="PositionOf">Gives null for a resource whose position has not come.</param>
/// <param name="BilledElsewhere">A resource's rows of nonperformance.</param>
public sealed record PerformanceTerms(
    DeliveryYear Year,
    PriceTable? Prices,
    ParameterTable? Parameters,
    Func<string, Position?> PositionOf,
    Func<string, IEnumerable<Nonperformance>> BilledElsewhere
);

/// <summary>One party's part in one resource, as a year's emergencies are priced in order of time.</summary>
public sealed class ChargedAccount
{
    private readonly PerformanceTerms terms;

    // The rows of nonperformance that do not count yet, latest first.
    private readonly List<Nonperformance> uncounted;
    private BillMonth? monthOfLimit;

    public ChargedAccount(PerformanceAccount name, PerformanceTerms terms)
    {
        this.terms = terms;
        Name = name;
        Position = terms.PositionOf(name.Resource);
        Rate = Position is null ? null : NonPerformanceRate.In(Position.Lda, terms.Year, terms.Parameters);
        RateText = Rate?.ToText() ?? "";
        uncounted = [.. terms.BilledElsewhere(name.Resource).Where(row => row.Seller == name.Party)];
        uncounted.Sort((one, other) => other.Day.CompareTo(one.Day));
    }

    public PerformanceAccount Name { get; }

    /// <summary>Null for net imports, and while the position is on its way.</summary>
    public Position? Position { get; }

    public decimal? Rate { get; }

    public string RateText { get; }

    public StopLoss StopLoss { get; } = new();

    /// <summary>The limit of the day that it has reached. Null without a position.</summary>
    public StopLossLimit? Limit { get; private set; }

    private MoneyRange LimitAmount { get; set; } = MoneyRange.UpTo(null);

    /// <summary>Goes on to a later day. A row of nonperformance counts toward the limit from the end of its own.</summary>
    public void Reach(DateOnly day, BillMonth month)
    {
        CountRowsBefore(day);
        if (month != monthOfLimit && Position is not null)
        {
            monthOfLimit = month;
            Limit = StopLossLimit.Of(Position, Name.Party, month, terms.Prices, terms.Parameters);
            LimitAmount = Limit.Amount;
        }
    }

    public void CountRowsBefore(DateOnly day)
    {
        while (uncounted is [.., var earliest] && earliest.Day < day)
        {
            StopLoss.Count(MoneyRange.Exactly(earliest.Amount));
            uncounted.RemoveAt(uncounted.Count - 1);
        }
    }

    /// <summary>Charges a shortfall. Null where a gap hides the amount.</summary>
    public Money? Charge(decimal shortfallMw)
    {
        var gross = Rate is { } rate ? MoneyRange.Exactly(Money.Of(shortfallMw, rate)) : MoneyRange.UpTo(null);
        return StopLoss.Charge(gross, LimitAmount).Known;
    }

    /// <summary>Allows for a line that is withheld, which may have used any part of the limit up to its own bound.</summary>
    /// <param name="mostShortfall">As a column of an assessed interval holds it.</param>
    public void Doubt(long mostShortfall)
    {
        var isBounded = mostShortfall != Columns.Unknown && Rate is not null;
        Money? most = isBounded ? Money.Of(Columns.ExactMw(mostShortfall), Rate!.Value) : null;
        StopLoss.Charge(MoneyRange.UpTo(most), LimitAmount);
    }

    /// <summary>Why <see cref="Charge"/> gave null.</summary>
    public GapCause WhyNotKnown()
    {
        if (Position is null)
        {
            return GapCause.OfResource(Name.Resource, "position", "Its position has not yet reached charges.");
        }

        if (Rate is null)
        {
            var lda = terms.Year.HasOneNonPerformanceRate ? "RTO" : Position.Lda;
            var supply = terms.Year.HasOneNonPerformanceRate ? "the RTO" : $"{lda} or an LDA around it";
            var message = $"Net CONE for {terms.Year} is missing. Supply a row for {supply} in lda_parameters.";
            return new GapCause(lda, "net_cone_icap", message);
        }

        if (Limit!.Price is null)
        {
            var supply = $"a price in auction {StopLossLimit.BaseAuction} for {Position.Lda} or an LDA around it";
            return new GapCause(Position.Lda, "price", $"The stop-loss for {terms.Year} needs {supply} in prices.");
        }

        return GapCause.OfResource(
            Name.Resource,
            "stop_loss",
            $"Another gap hides whether {Name.Party} has reached its stop-loss. Supply what that gap asks for.",
            Name.Party
        );
    }
}
