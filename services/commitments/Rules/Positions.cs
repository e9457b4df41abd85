using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Turns a ledger into the position that testing and charges work from.</summary>
public static class Positions
{
    public static Position Of(
        Ledger ledger,
        Resource resource,
        Factor factor,
        Rulebook rulebook,
        Func<string, string> waitsFor
    )
    {
        var year = new DeliveryYear(factor.Year);
        var position = new Position
        {
            Resource = resource.Id,
            Year = year.StartYear,
            Type = resource.Type.Name(),
            Lda = resource.Lda,
            Zone = resource.Zone,
            Product = resource.Product.Name(),
            Factor = factor,
        };
        foreach (var option in rulebook.OptionsOf(year))
        {
            position.Manual18.Add(option.Name());
        }

        var gaps = new GapLog();
        foreach (var (account, days) in ledger.Stretches(year))
        {
            var holding = HoldingOf(resource, account, days);
            if (account.UndecidedBy(days.Start) is { } request)
            {
                gaps.Add(
                    resource.Id,
                    "verdict",
                    days,
                    $"Request {request} cannot be judged yet, so {account.Seller}'s commitment is not known. {waitsFor(request)}"
                );
            }
            else if (holding.Undecided)
            {
                // The conflict is reported as a problem too, but only a gap travels with the bill that it cuts.
                gaps.Add(
                    resource.Id,
                    "correction",
                    days,
                    $"{account.Seller}'s facts for these days conflict. Correct or withdraw the one that is reported."
                );
            }
            else if (holding is { Owned: null, IsCommitted: true })
            {
                gaps.Add(
                    resource.Id,
                    "capacity",
                    days,
                    $"{account.Seller} is committed on these days. Supply a row in capacity, with icap_mw 0 if it owns nothing."
                );
            }

            if (factor.Final is null && holding.IsCommitted)
            {
                gaps.Add(
                    resource.Id,
                    "factor",
                    days,
                    $"There is no UCAP factor for {year}. Supply {factor.FinalLacks}."
                );
            }

            if (holding.Owned is not null || holding.Undecided || holding.InForce.Count > 0)
            {
                position.Holdings.Add(holding);
            }
        }

        position.Gaps.Add(gaps.ToList());
        return position;
    }

    private static Holding HoldingOf(Resource resource, Account account, DateSpan days)
    {
        var day = days.Start;
        var holding = new Holding
        {
            Seller = account.Seller,
            Days = days,
            Undecided =
                account.UndecidedBy(day) is not null
                || Conflicts.On(resource, account, day).Any(conflict => !conflict.Warning),
        };
        if (account.CapacityOn(day) is [var owned])
        {
            var frrZone = owned.FrrZone.Length > 0 ? owned.FrrZone : resource.Zone;
            holding.Owned = new Ownership
            {
                IcapMw = owned.IcapMw,
                FrrMw = owned.FrrMw,
                UnofferedMw = owned.UnofferedMw,
                FrrZone = frrZone,
                Cause = owned.Cause,
            };
        }

        foreach (var (product, mw) in account.Commitments(day))
        {
            holding.Commitments.Add(new ProductMw { Product = product.Name(), Mw = mw });
        }

        var inForce = account.Movements.FindAll(movement => movement.IsInForce(day));
        foreach (
            var tranche in inForce
                .Where(movement => movement.WeighsInPrice)
                .GroupBy(movement => (movement.Auction, movement.Product))
        )
        {
            if (tranche.Sum(movement => movement.Mw) is var mw && mw.Exceeds(0))
            {
                holding.InForce.Add(
                    new Tranche
                    {
                        Lda = resource.Lda,
                        Auction = tranche.Key.Auction,
                        Product = tranche.Key.Product.Name(),
                        Mw = mw,
                    }
                );
            }
        }

        if (inForce.Exists(movement => movement.Kind == MovementKind.Relief))
        {
            holding.Relief.Add(account.Relieved(day).Select(relief => new Relieved { Id = relief.Id, Mw = relief.Mw }));
        }

        return holding;
    }
}
