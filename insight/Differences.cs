using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight;

/// <summary>Whose part of the market an answer is about. With neither it is about all.</summary>
internal sealed record Parties(string Seller, string Lse)
{
    public bool IsAll => Seller.Length + Lse.Length == 0;

    public bool HasCredits => IsAll || Lse.Length > 0;

    /// <summary>Blank where no one party of the role is named.</summary>
    public string NameAs(PartyRole role) => role == PartyRole.Seller ? Seller : Lse;

    public bool HasSeller(string seller) => IsAll || Seller == seller;

    public async Task RequireAsync(MarketView view)
    {
        await (Seller.Length > 0 ? view.RequireSellerAsync(Seller) : Task.CompletedTask);
        await (Lse.Length > 0 ? view.RequireAsync("lse", "obligations", Lse) : Task.CompletedTask);
    }
}

/// <summary>Sets two sides' results against each other.</summary>
internal static class Differences
{
    public const string SellerRole = "seller",
        LseRole = "lse";

    public static DateSpan Span(this ChargeLine line) => new(line.Start.ToDate(), line.End.ToDate());

    public static DateSpan Span(this LineDifference line) => new(line.Start.ToDate(), line.End.ToDate());

    public static string[] Payer(this LineDifference line) =>
        [line.Charge, line.Seller, line.Resource, line.Zone, line.Product, line.Basis, line.Row];

    public static IEnumerable<ChargeLine> Lines(this IEnumerable<Result> results) =>
        results.SelectMany(result => result.Bill?.Lines ?? []);

    /// <summary>A line of an LSE's statement, in the shape of a seller's.</summary>
    public static ChargeLine AsLine(CreditLine credit) =>
        new()
        {
            Start = credit.Start,
            End = credit.End,
            Charge = credit.Charge,
            Zone = credit.Zone,
            Row = credit.Row,
            Amount = credit.Amount,
        };

    public static IEnumerable<Gap> Gaps(this IEnumerable<Result> results) =>
        results.SelectMany(result => result.Bill?.Gaps ?? []);

    public static Money Total(this IEnumerable<ChargeLine> lines, DateSpan? within = null) =>
        Money.Sum(
            lines.Select(line =>
                Money.Parse(line.Amount)
                * (within is { } days ? line.Span().Intersect(days)?.Length ?? 0 : line.Span().Length)
            )
        );

    public static List<LineDifference> OfLines(IEnumerable<ChargeLine> before, IEnumerable<ChargeLine> after) =>
        [
            .. from pairs in LinePair.ByPayer(before, after)
            from pair in pairs
            where (pair.Before?.Gross, pair.Before?.Amount) != (pair.After?.Gross, pair.After?.Amount)
            select Of(pair.Days, pair.Before, pair.After),
        ];

    public static IEnumerable<PartyDifference> OfSellers(IEnumerable<LineDifference> lines) =>
        from line in lines
        group line by (line.Seller, line.Charge) into alike
        select Of(
            SellerRole,
            alike.Key.Seller,
            alike.Key.Charge,
            alike.Select(line => line.Before).OfType<ChargeLine>().Total(),
            alike.Select(line => line.After).OfType<ChargeLine>().Total()
        );

    /// <summary>From two tallies of the same spans.</summary>
    public static IEnumerable<PartyDifference> OfLses(IReadOnlyList<TallySpan> spans, Tallies before, Tallies after) =>
        from side in new[] { (Tallies: before, IsAfter: false), (Tallies: after, IsAfter: true) }
        from pair in spans.Zip(side.Tallies.Tallies_)
        from credit in pair.Second.Credits
        group (side.IsAfter, Amount: Money.Parse(credit.Amount)) by (credit.Lse, pair.First.Charge) into alike
        let was = Money.Sum(alike.Where(one => !one.IsAfter).Select(one => one.Amount))
        let now = Money.Sum(alike.Where(one => one.IsAfter).Select(one => one.Amount))
        where was != now
        select Of(LseRole, alike.Key.Lse, alike.Key.Charge, was, now);

    public static PartyDifference Of(string role, string party, string charge, Money before, Money after) =>
        new()
        {
            Role = role,
            Party = party,
            Charge = charge,
            Before = $"{before}",
            After = $"{after}",
            Difference = $"{after - before}",
        };

    /// <summary>A verdict differs in its status or its reasons, not in the revision that was judged.</summary>
    public static bool AreAlike(Verdict? one, Verdict? other) =>
        one?.Status == other?.Status && Equals(one?.Reasons, other?.Reasons);

    public static IEnumerable<VerdictDifference> OfVerdicts(
        IEnumerable<Result> before,
        IEnumerable<Result> after,
        IEnumerable<string> alwaysShown
    )
    {
        var was = ById(before);
        var now = ById(after);
        var shown = alwaysShown.ToHashSet();
        return from id in was.Keys.Union(now.Keys).Order(StringComparer.Ordinal)
            let pair = new VerdictDifference
            {
                Id = id,
                Before = was.GetValueOrDefault(id),
                After = now.GetValueOrDefault(id),
            }
            where !AreAlike(pair.Before, pair.After) || shown.Contains(id)
            select pair;

        static Dictionary<string, Verdict> ById(IEnumerable<Result> results) =>
            results
                .Select(result => result.Verdict)
                .OfType<Verdict>()
                .DistinctBy(verdict => verdict.Id)
                .ToDictionary(verdict => verdict.Id);
    }

    /// <summary>The days that a fact is about; null where it does not say.</summary>
    public static DateSpan? DaysOf(CitedFact? fact)
    {
        if (fact is null)
        {
            return null;
        }

        if (TimeMark.FromCanonical(fact["start"]) is not null)
        {
            return MarkSpan.Between(fact["start"], fact["end"]).Days;
        }

        if (fact["start"].ToOptionalDate() is { } start)
        {
            var end = fact["end"].ToOptionalDate();
            return new DateSpan(start, end >= start ? end.Value : DeliveryYear.Of(start).LastDay);
        }

        return DeliveryYear.TryParse(fact["delivery_year"], out var year) ? year.Days : null;
    }

    public static bool Meets(this FactDifference fact, DateSpan days) =>
        new[] { fact.Before, fact.After }.Any(side => side is not null && (DaysOf(side)?.Overlaps(days) ?? true));

    /// <summary>Whether it can move an LSE's amounts of a kind without moving a charge.</summary>
    public static bool MovesLses(this FactDifference fact, LineKind kind)
    {
        var movesObligations = fact.Table is "obligations" or "zones" || fact.Changes("years", "fpr");
        if (!kind.IsMarketLine)
        {
            return kind.IsSharedByLses && movesObligations;
        }

        var movesLines = kind.IsPosted
            ? fact.Table == "posted_lines" && (fact.Before?["line"] == kind.Name || fact.After?["line"] == kind.Name)
            : movesObligations || fact.Table == "zonal_prices";
        return kind.DirectionFor(PartyRole.Lse) is not null && (movesLines || fact.Changes("years", "bill"));
    }

    private static bool Changes(this FactDifference fact, string table, string column) =>
        fact.Table == table && fact.Before?[column] != fact.After?[column];

    private static LineDifference Of(DateSpan days, ChargeLine? before, ChargeLine? after)
    {
        var either = after ?? before!;
        var start = days.Start.ToText();
        var end = days.End.ToText();
        var daily = Money.Parse(after?.Amount ?? "0") - Money.Parse(before?.Amount ?? "0");
        return new LineDifference
        {
            Start = start,
            End = end,
            Charge = either.Charge,
            Seller = either.Seller,
            Resource = either.Resource,
            Zone = either.Zone,
            Product = either.Product,
            Basis = either.Basis,
            Row = either.Row,
            Before = before is null ? null : new ChargeLine(before) { Start = start, End = end },
            After = after is null ? null : new ChargeLine(after) { Start = start, End = end },
            DailyDifference = $"{daily}",
            Difference = $"{daily * days.Length}",
        };
    }
}
