using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>One seller's charges on one resource in one year, before any offset.</summary>
public sealed class GrossCharges
{
    private readonly Position position;
    private readonly List<Holding> holdings;
    private readonly YearTerms? terms;
    private readonly Pricing pricing;
    private readonly GapLog gaps;

    public GrossCharges(Assessment assessment, string seller, PriceTable? prices, YearTerms? terms, GapLog gaps)
    {
        position = assessment.Position;
        this.terms = terms;
        this.gaps = gaps;
        pricing = new Pricing(Year, prices, position.Resource, gaps, position.Follows(RuleOption.ReplacementPrice));
        holdings = [.. position.Holdings.Where(holding => holding.Seller == seller)];
        foreach (var holding in holdings)
        {
            AddDeficiency(holding);
            AddForfeits(holding);
        }

        foreach (var shortfall in assessment.Shortfalls.Where(shortfall => shortfall.Seller == seller))
        {
            AddTestFailure(shortfall);
        }
    }

    public List<Line> Lines { get; } = [];

    /// <summary>Days on which a gap hides whether there is a charge, or its amount.</summary>
    public List<(Charge Charge, DateSpan Days)> Withheld { get; } = [];

    public List<Forfeit> Forfeits { get; } = [];

    private DeliveryYear Year => new(position.Year);

    /// <summary>Attachment DD 8.2: the MW by which a commitment exceeds the position are charged each day.</summary>
    private void AddDeficiency(Holding holding)
    {
        if (!holding.Undecided && !holding.CommitmentMw.Exceeds(0))
        {
            return;
        }

        var days = holding.Days.Span;
        var type = position.Type.To<ResourceType>();
        var price = holding.Undecided ? null : pricing.WeightedPrice(holding.InForce, days);
        if (!holding.IsKnown || position.Factor.Final is null)
        {
            Withheld.Add((Charge.Deficiency, days));
            return;
        }

        var shortage = holding.ShortageMw(position.Factor.Final);
        if (shortage == 0)
        {
            return;
        }

        if (type == ResourceType.TransmissionUpgrade)
        {
            AddTransmissionDelay(days, shortage, price);
            return;
        }

        var ordinary = AccreditationSplit.AppliesTo(type, Year) ? OrdinaryMw(holding, shortage) : shortage;
        Add(days, Charge.Deficiency, Basis.Rpm, ordinary, DailyDeficiencyRate(price));
        Add(days, Charge.AccreditationDeficiency, Basis.Rpm, shortage - ordinary, price);
    }

    /// <summary>Manual 18, 9.1.4: a transmission upgrade's shortage has a rate of its own.</summary>
    private void AddTransmissionDelay(DateSpan days, decimal shortage, decimal? price)
    {
        var netCone = Need(terms?.NetCone, "net_cone", days, $"the net_cone of {Year} in years");
        decimal? rate =
            price is null || netCone is null ? null : Rates.TransmissionDelayRate(price.Value, netCone.Value);
        Add(days, Charge.TransmissionDelay, Basis.Rpm, shortage, rate);
    }

    /// <summary>The ordinary part of a shortage, or null without the Base Residual Auction's factor.</summary>
    private decimal? OrdinaryMw(Holding holding, decimal shortage)
    {
        var braFactor = Need(position.Factor.Bra, "bra_factor", holding.Days.Span, position.Factor.BraLacks);
        return braFactor is null ? null : AccreditationSplit.OrdinaryMw(shortage, holding.ShortageMw(braFactor.Value));
    }

    /// <summary>Attachment DD 8.4: relieved MW earn no auction credit.</summary>
    private void AddForfeits(Holding holding)
    {
        var days = holding.Days.Span;
        var hasRelievedMw = !holding.Undecided && holding.Relief.Count > 0 && holding.InForce.Count > 0;
        if (!hasRelievedMw || pricing.WeightedPrice(holding.InForce, days) is not { } price)
        {
            return;
        }

        Forfeits.AddRange(
            holding.Relief.Select(relief => new Forfeit
            {
                Start = days.Start.ToText(),
                End = days.End.ToText(),
                Seller = holding.Seller,
                Resource = position.Resource,
                Relief = relief.Id,
                Mw = relief.Mw.Number.Shown(),
                Rate = price.Shown(),
                Amount = Money.Of(relief.Mw, price).ToString(),
                Total = (Money.Of(relief.Mw, price) * days.Length).ToString(),
            })
        );
    }

    /// <summary>Attachment DD 7.1(b) and 7A: charges a failed test. A shortfall never spans two holdings.</summary>
    private void AddTestFailure(Shortfall shortfall)
    {
        var days = shortfall.Days.Span;
        var basis = shortfall.Basis.To<Basis>();
        var rate = shortfall.Mw is null ? null : TestFailureRate(basis, shortfall.FrrZone, days);
        Add(days, shortfall.Charge.To<Charge>(), basis, shortfall.Mw?.Number, rate);
    }

    private decimal? TestFailureRate(Basis basis, string frrZone, DateSpan days)
    {
        if (basis == Basis.Rpm)
        {
            return DailyDeficiencyRate(WeightedPrice(days));
        }

        return pricing.LdaPrice(frrZone, days) is { } zonePrice ? Rates.FrrRate(zonePrice) : null;
    }

    /// <summary>
    /// Through 2024/2025 a seller is charged on days without MW in force too, at the whole year's price.
    /// </summary>
    private decimal? WeightedPrice(DateSpan days) =>
        holdings.Find(holding => holding.Days.Contains(days.Start)) is { InForce: { Count: > 0 } inForce }
            ? pricing.WeightedPrice(inForce, days)
            : pricing.YearWeightedPrice(holdings, days);

    private static decimal? DailyDeficiencyRate(decimal? price) =>
        price is { } known ? Rates.DailyDeficiencyRate(known) : null;

    private void Add(DateSpan days, Charge charge, Basis basis, decimal? mw, decimal? rate)
    {
        if (mw is null || rate is null)
        {
            Withheld.Add((charge, days));
        }
        else if (new Line(days, charge, basis, mw.Value, rate.Value) is { Gross.Cents: > 0 } line)
        {
            Lines.Add(line);
        }
    }

    private decimal? Need(Exact? value, string missing, DateSpan days, string what)
    {
        if (value is null)
        {
            gaps.Add(position.Resource, missing, days, $"Its shortage cannot be priced. Supply {what}.");
        }

        return value?.Number;
    }
}
