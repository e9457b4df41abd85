using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Statements;

/// <summary>
/// What was billed and is now withheld stays billed. A gap says that an amount is not known, not that it was wrong, so a
/// close over gaps must not give it back.
/// </summary>
internal sealed class CarriedOver(List<Statement> issued, List<Withheld> withheld)
{
    private readonly ILookup<string, Withheld> byParty = withheld.ToLookup(one => one.Party);

    /// <summary>The issued lines, on the days on which they are withheld and the market has none in their place.</summary>
    public List<ChargeLine> Lines(List<ChargeLine> current)
    {
        var currentDays = current.ToLookup(PayerOf, line => Spans.Between(line.Start, line.End));
        var kept =
            from line in withheld.Count == 0 ? [] : issued.SelectMany(statement => statement.Lines)
            from days in WithheldDays(WithheldFilter.Of(line), currentDays[PayerOf(line)])
            select new ChargeLine(line) { Start = days.Start.ToText(), End = days.End.ToText() };
        return [.. kept];
    }

    public List<Forfeit> Forfeits(List<Forfeit> current)
    {
        var currentDays = current.ToLookup(
            forfeit => forfeit.Relief,
            forfeit => Spans.Between(forfeit.Start, forfeit.End)
        );
        var kept =
            from forfeit in withheld.Count == 0 ? [] : issued.SelectMany(statement => statement.Forfeits)
            let amounts = new WithheldFilter(PartyRole.Seller, forfeit.Seller)
            {
                Kinds = [LineKinds.ReliefForfeit],
                Resource = forfeit.Resource,
                Days = Spans.Between(forfeit.Start, forfeit.End),
            }
            from days in WithheldDays(amounts, currentDays[forfeit.Relief])
            select new Forfeit(forfeit) { Start = days.Start.ToText(), End = days.End.ToText() };
        return [.. kept];
    }

    /// <summary>Each LSE's issued credit, for a day and kind whose shares cannot be worked out.</summary>
    public IEnumerable<(string Lse, Money Amount)> Credits(LineKind kind, DateOnly day) =>
        from statement in issued
        from credit in statement.Credits
        where credit.Charge == kind.Name && Spans.Between(credit.Start, credit.End).Contains(day)
        select (statement.Party, Money.Parse(credit.Amount));

    private static string PayerOf(ChargeLine line) =>
        Keys.Of(line.Charge, line.Seller, line.Resource, line.Zone, line.Product, line.Basis);

    private IEnumerable<DateSpan> WithheldDays(WithheldFilter amounts, IEnumerable<DateSpan> currentDays)
    {
        var own = amounts.Among(byParty[amounts.Party].Concat(byParty[""]));
        return Timeline.Runs(own.Select(one => one.Days)).SelectMany(days => days.Except(currentDays));
    }
}
