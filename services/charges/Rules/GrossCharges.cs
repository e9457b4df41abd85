using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>One seller's lines on one resource in one year, before any offset. Each rule reads its inputs here, and adds its lines.</summary>
public sealed class GrossCharges
{
    private static readonly Action<GrossCharges>[] Rules =
    [
        Deficiencies.AddTo,
        Forfeits.AddTo,
        TestFailures.AddTo,
        PrdPenalties.AddTo,
        PrdCredits.AddTo,
    ];

    private readonly GapLog gaps;

    public GrossCharges(
        Assessment assessment,
        string seller,
        PriceTable? prices,
        YearTerms? terms,
        ZonalTerms? zonal,
        GapLog gaps
    )
    {
        this.gaps = gaps;
        Seller = seller;
        Position = assessment.Position;
        Terms = terms;
        Holdings = [.. Position.Holdings.Where(holding => holding.Seller == seller)];
        Shortfalls = assessment.Shortfalls.Where(shortfall => shortfall.Seller == seller);
        Pricing = new Pricing(Year, prices, Position.Follows(RuleOption.ReplacementPrice), (message, days) =>
            ReportMissing("price", days, message)
        );
        ZonalPricing = new ZonalPricing(Year, zonal, Position.Zone);
        foreach (var rule in Rules)
        {
            rule(this);
        }
    }

    public string Seller { get; }

    public Position Position { get; }

    public DeliveryYear Year => new(Position.Year);

    public ResourceType Type => Position.Type.To<ResourceType>();

    public YearTerms? Terms { get; }

    public List<Holding> Holdings { get; }

    public IEnumerable<Shortfall> Shortfalls { get; }

    public Pricing Pricing { get; }

    public ZonalPricing ZonalPricing { get; }

    public List<Line> Lines { get; } = [];

    /// <summary>Days on which a gap hides whether there is a line, or its amount.</summary>
    public List<(Charge Charge, DateSpan Days)> Withheld { get; } = [];

    public List<Forfeit> Forfeited { get; } = [];

    /// <summary>Days on which a gap hides what is forfeited.</summary>
    public List<DateSpan> WithheldForfeits { get; } = [];

    /// <summary>The market lines that rest on the seller's holdings.</summary>
    public List<MarketItem> MarketItems { get; } = [];

    /// <summary>Adds MW x rate for each day. Where either is not known the line is withheld, unless it is known to have no MW.</summary>
    public void Add(DateSpan days, Recipe recipe, decimal? mw, decimal? rate)
    {
        if (mw == 0)
        {
            return;
        }

        if (mw is null || rate is null)
        {
            Withheld.Add((recipe.Charge, days));
            return;
        }

        var line = new Line(days, recipe, mw.Value, rate.Value);
        if (line.Gross.Cents != 0)
        {
            Lines.Add(line);
        }
    }

    /// <summary>An input that a shortage's price rests on. Without it there is a gap, which says what to supply.</summary>
    public decimal? Need(Exact? value, string missing, DateSpan days, string what)
    {
        if (value is null)
        {
            ReportMissing(missing, days, $"Its shortage cannot be priced. Supply {what}.");
        }

        return value?.Number;
    }

    public void ReportMissing(GapCause cause, DateSpan days) =>
        gaps.Add(cause, days, Contracts.Withheld.FromSeller(Seller, Position.Resource, days));

    private void ReportMissing(string missing, DateSpan days, string message) =>
        ReportMissing(GapCause.OfResource(Position.Resource, missing, message), days);
}
