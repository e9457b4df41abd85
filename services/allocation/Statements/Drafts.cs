using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation.Statements;

/// <summary>What each party's statement for a period would say now.</summary>
internal static class Drafts
{
    public static List<Statement> Of(BillingPeriod period, Credits credits, CarriedOver carried)
    {
        var lines = carried.Lines(LinesIn(period, credits));
        var forfeits = carried.Forfeits(ForfeitsIn(period, credits));
        var sellers = OfSellers(Joined(lines.Standing, lines.Kept), Joined([.. forfeits.Standing, .. forfeits.Kept]));
        var kept = lines.Kept.Select(AsWithheld).Concat(forfeits.Kept.Select(AsWithheld)).ToLookup(one => one.Party);
        sellers.ForEach(draft => draft.CarriedOver.Add(Withheld.Fold(kept[draft.Party])));
        if (credits.OwnSeller is { } own)
        {
            return sellers.FindAll(draft => draft.Party == own.Seller);
        }

        return [.. sellers, .. MarketDrafts.AddTo(OfLses(credits, lines, carried), period, credits, carried)];
    }

    /// <summary>Puts each seller's instalments on its draft, and makes a draft for one that has nothing else.</summary>
    public static void AddInstalments(List<Statement> drafts, ILookup<string, Instalment> instalments, OwnSeller? own)
    {
        var role = PartyRole.Seller.Name();
        var sellers = drafts.Where(draft => draft.Role == role).ToDictionary(draft => draft.Party);
        foreach (var seller in instalments.Where(seller => own is null || own.Seller == seller.Key))
        {
            if (!sellers.TryGetValue(seller.Key, out var draft))
            {
                draft = new Statement { Role = role, Party = seller.Key };
                drafts.Add(draft);
            }

            draft.Instalments.Add(seller);
            draft.CarriedOver.Add(
                from one in seller
                where one.CarriedOver
                select Withheld.FromSeller(seller.Key, "", BillMonth.Parse(one.Month).Days, LineKinds.Named(one.Charge))
            );
        }
    }

    /// <summary>The sellers' charges and market lines, cut to the days that the period carries.</summary>
    public static List<ChargeLine> LinesIn(BillingPeriod period, Credits credits)
    {
        var charges =
            from line in credits.Bills.SelectMany(bill => bill.Lines)
            let days = period.DaysCarried(line.Charge, Spans.Between(line.Start, line.End))
            where days is not null
            select new ChargeLine(line) { Start = days.Value.Start.ToText(), End = days.Value.End.ToText() };
        return [.. InOrder(charges.Concat(MarketDrafts.OfSellers(period, credits)))];
    }

    /// <summary>Joins equal lines on consecutive days. A line never runs from one delivery year into the next.</summary>
    public static IEnumerable<ChargeLine> Folded(IEnumerable<ChargeLine> lines) =>
        from line in InOrder(lines)
        let days = Spans.Between(line.Start, line.End)
        group (days, new ChargeLine(line) { Start = "", End = "" }) by DeliveryYear.Of(days.Start) into year
        from run in Timeline.Fold(year)
        select new ChargeLine(run.Value) { Start = run.Days.Start.ToText(), End = run.Days.End.ToText() };

    public static List<Forfeit> ForfeitsIn(BillingPeriod period, Credits credits) =>
        Joined(
            from forfeit in credits.Bills.SelectMany(bill => bill.Forfeits)
            let days = period.DaysCarried(LineKinds.ReliefForfeit.Name, Spans.Between(forfeit.Start, forfeit.End))
            where days is not null
            select new Forfeit(forfeit) { Start = days.Value.Start.ToText(), End = days.Value.End.ToText() }
        );

    private static IEnumerable<ChargeLine> InOrder(IEnumerable<ChargeLine> lines) =>
        lines.InOrder(line =>
            [line.Seller, line.Charge, line.Resource, line.Zone, line.Product, line.Basis, line.Row, line.Start]
        );

    /// <summary>Folded again, so that a line that is carried over in part reads as it was issued.</summary>
    private static List<ChargeLine> Joined(List<ChargeLine> lines, List<ChargeLine> kept) =>
        kept.Count == 0 ? lines : [.. InOrder(Folded([.. lines, .. kept]))];

    /// <summary>Folded again, so that a fact which only cuts a stretch in two issues no new statement.</summary>
    private static List<Forfeit> Joined(IEnumerable<Forfeit> forfeits)
    {
        var stretches = forfeits
            .InOrder(forfeit => [forfeit.Relief, forfeit.Start])
            .Select(forfeit =>
                (
                    Spans.Between(forfeit.Start, forfeit.End),
                    new Forfeit(forfeit)
                    {
                        Start = "",
                        End = "",
                        Total = "",
                    }
                )
            );
        return Timeline
            .Fold(stretches)
            .ConvertAll(run => new Forfeit(run.Value)
            {
                Start = run.Days.Start.ToText(),
                End = run.Days.End.ToText(),
                Total = $"{Money.Parse(run.Value.Amount) * run.Days.Length}",
            });
    }

    private static Withheld AsWithheld(ChargeLine line) =>
        new(
            Withheld.FromSeller(
                line.Seller,
                line.Resource,
                Spans.Between(line.Start, line.End),
                LineKinds.Named(line.Charge)
            )
        )
        {
            Zone = line.Zone,
            Product = line.Product,
        };

    private static Withheld AsWithheld(Forfeit forfeit) =>
        Withheld.FromSeller(
            forfeit.Seller,
            forfeit.Resource,
            Spans.Between(forfeit.Start, forfeit.End),
            LineKinds.ReliefForfeit
        );

    private static List<Statement> OfSellers(List<ChargeLine> lines, List<Forfeit> forfeits)
    {
        var linesOf = lines.ToLookup(line => line.Seller);
        var forfeitsOf = forfeits.ToLookup(forfeit => forfeit.Seller);
        var sellers = linesOf.Select(seller => seller.Key).Union(forfeitsOf.Select(seller => seller.Key));
        return
        [
            .. sellers.Select(seller => new Statement
            {
                Role = PartyRole.Seller.Name(),
                Party = seller,
                Lines = { linesOf[seller] },
                Forfeits = { forfeitsOf[seller] },
            }),
        ];
    }

    /// <summary>The LSEs share what the sellers' statements carry, so a line that stays billed stays credited.</summary>
    private static IEnumerable<Statement> OfLses(Credits credits, Carried<ChargeLine> lines, CarriedOver carried)
    {
        var keptTotals = DailyTotals
            .Of([.. lines.Kept, .. lines.SetAside])
            .Select(total => (total.Day, total.Kind))
            .ToHashSet();
        var daily = new List<DailyCredit>();
        foreach (var (day, kind, total) in DailyTotals.Of([.. lines.Standing, .. lines.Kept]))
        {
            var shares = carried.FreezesShares(kind, day) ? null : credits.ObligationsOn(day)?.Shares;
            var amounts = shares?.Lses.Zip(shares.Split(total)) ?? carried.Credits(kind, day);
            var isCarried = shares is null || keptTotals.Contains((day, kind));
            foreach (var (lse, amount) in amounts.Where(share => share.Item2.Cents != 0))
            {
                daily.Add(new DailyCredit(lse, new DateSpan(day, day), kind, amount, isCarried));
            }
        }

        return daily
            .GroupBy(credit => credit.Lse)
            .Select(lse => new Statement
            {
                Role = PartyRole.Lse.Name(),
                Party = lse.Key,
                Credits = { Fold(lse) },
                CarriedOver =
                {
                    Withheld.Fold(
                        lse.Where(credit => credit.IsCarried)
                            .Select(credit => Withheld.FromLses(credit.Day, credit.Kind))
                    ),
                },
            });
    }

    private static IEnumerable<CreditLine> Fold(IEnumerable<DailyCredit> credits)
    {
        var byKind = credits.OrderBy(credit => credit.Kind.Name, StringComparer.Ordinal);
        return Timeline
            .Fold(byKind.Select(credit => (credit.Day, (credit.Kind, credit.Amount))))
            .Select(run => new CreditLine
            {
                Start = run.Days.Start.ToText(),
                End = run.Days.End.ToText(),
                Charge = run.Value.Kind.Name,
                Amount = $"{run.Value.Amount}",
            });
    }

    private sealed record DailyCredit(string Lse, DateSpan Day, LineKind Kind, Money Amount, bool IsCarried);
}
