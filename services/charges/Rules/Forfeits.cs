using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Attachment DD 8.4: relieved MW earn no auction credit.</summary>
public static class Forfeits
{
    public static void AddTo(GrossCharges bill)
    {
        foreach (var holding in bill.Holdings.Where(holding => holding.Relief.Count > 0 && holding.InForce.Count > 0))
        {
            var days = holding.Days.Span;
            if (holding.Undecided || bill.Pricing.WeightedPrice(holding.InForce, days) is not { } price)
            {
                bill.WithheldForfeits.Add(days);
                continue;
            }

            bill.Forfeited.AddRange(
                holding.Relief.Select(relief => new Forfeit
                {
                    Start = days.Start.ToText(),
                    End = days.End.ToText(),
                    Seller = holding.Seller,
                    Resource = bill.Position.Resource,
                    Relief = relief.Id,
                    Mw = relief.Mw.Number.Shown(),
                    Rate = price.Shown(),
                    Amount = Money.Of(relief.Mw, price).ToString(),
                    Total = (Money.Of(relief.Mw, price) * days.Length).ToString(),
                })
            );
            if (bill.Terms is { WholeBill: true })
            {
                bill.MarketItems.AddRange(
                    holding.Relief.Select(relief => new MarketItem
                    {
                        Line = LineKinds.ReliefForfeit.Name,
                        Seller = holding.Seller,
                        Resource = bill.Position.Resource,
                        Row = relief.Id,
                        Days = days,
                        Mw = relief.Mw,
                        Rate = price,
                    })
                );
            }
        }
    }
}
