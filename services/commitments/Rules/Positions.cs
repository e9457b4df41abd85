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
            var ownLines = Withheld.FromSeller(account.Seller, resource.Id, days);
            if (WhyNotKnown(resource, account, holding, waitsFor) is { } cause)
            {
                gaps.Add(cause, days, ownLines);
            }

            if (factor.Final is null && holding.IsCommitted)
            {
                var message = $"There is no UCAP factor for {year}. Supply {factor.FinalLacks}.";
                gaps.Add(GapCause.OfResource(resource.Id, "factor", message), days, ownLines);
            }

            if (holding.Owned is not null || holding.Undecided || holding.InForce.Count > 0)
            {
                position.Holdings.Add(holding);
            }
        }

        position.Gaps.Add(gaps.ToList());
        return position;
    }

    /// <summary>What keeps one seller's stretch of days from being settled, the factor aside. Null where nothing does.</summary>
    private static GapCause? WhyNotKnown(
        Resource resource,
        Account account,
        Holding holding,
        Func<string, string> waitsFor
    )
    {
        var seller = account.Seller;
        if (account.UndecidedBy(holding.Days.Span.Start) is { } request)
        {
            return Cause(
                "verdict",
                $"Request {request} cannot be judged yet, so {seller}'s commitment is not known. {waitsFor(request)}"
            );
        }

        if (holding.Undecided)
        {
            // The conflict is reported as a problem too, but only a gap travels with the bill that it cuts.
            return Cause(
                "correction",
                $"{seller}'s facts for these days conflict. Correct or withdraw the one that is reported."
            );
        }

        if (holding is { Owned: null, IsCommitted: true })
        {
            return Cause(
                "capacity",
                $"{seller} is committed on these days. Supply a row in capacity, with icap_mw 0 if it owns nothing."
                    + (resource.Type == ResourceType.Demand ? " Or name the seller in its registrations." : "")
            );
        }

        return null;

        GapCause Cause(string missing, string message) => GapCause.OfResource(resource.Id, missing, message, seller);
    }

    private static Holding HoldingOf(Resource resource, Account account, DateSpan days)
    {
        var day = days.Start;
        var holding = new Holding
        {
            Seller = account.Seller,
            Days = days,
            CutBySeason = account.HasSeasonalProduct,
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
        holding.InForce.Add(TranchesOf(inForce, resource.Lda));
        if (inForce.Exists(movement => movement.Kind == MovementKind.Relief))
        {
            holding.Relief.Add(account.Relieved(day).Select(relief => new Relieved { Id = relief.Id, Mw = relief.Mw }));
        }

        return holding;
    }

    /// <summary>The MW in force from each auction and product, at each price that their rows give.</summary>
    private static IEnumerable<Tranche> TranchesOf(List<Movement> inForce, string lda)
    {
        var weighing = inForce.Where(movement => movement.WeighsInPrice);
        foreach (var held in weighing.GroupBy(movement => (movement.Auction, movement.Product)))
        {
            if (!held.Sum(movement => movement.Mw).Exceeds(0))
            {
                continue;
            }

            foreach (var alike in held.GroupBy(movement => movement.OwnPrice))
            {
                var mw = alike.Sum(movement => movement.Mw);
                if (Math.Abs(mw).Exceeds(0))
                {
                    yield return new Tranche
                    {
                        Lda = lda,
                        Auction = held.Key.Auction,
                        Product = held.Key.Product.Name(),
                        Mw = mw,
                        Price = alike.Key,
                    };
                }
            }
        }
    }
}
