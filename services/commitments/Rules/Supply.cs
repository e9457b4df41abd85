using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>What a request would replace a commitment with: a resource, a buy bid or Locational UCAP.</summary>
/// <param name="Name">As a message names it.</param>
/// <param name="Behind">The resource itself, or the one that sold the Locational UCAP. A buy bid has none.</param>
/// <param name="Stock">
/// For a buy bid or Locational UCAP, which are used up. A resource takes the commitment on instead.
/// </param>
public sealed record Supply(string Name, string Lda, Product Product, Ledger? Behind, Stock? Stock)
{
    public ResourceType? Type => Behind?.File.Resource?.Type;
}

/// <summary>
/// The MW of a buy bid, of Locational UCAP or of an LDA's import capability, and what has been drawn on them.
/// </summary>
public sealed class Stock(string holder, DateSpan days, decimal mw)
{
    public string Holder => holder;

    public DateSpan Days => days;

    public decimal Mw => mw;

    public List<Movement> Drawn { get; } = [];

    public List<(DateSpan Days, string Request)> Undecided { get; } = [];

    public List<DateSpan> Stretches(DateSpan within) =>
        within.Cut([
            days,
            DeliveryYear.Of(within.Start).WinterMonths(),
            .. Drawn.Select(use => use.Days),
            .. Undecided.Select(doubt => doubt.Days),
        ]);

    public string? UndecidedBy(DateOnly day) => Undecided.Find(doubt => doubt.Days.Contains(day)).Request;

    public decimal LeftMw(DateOnly day) =>
        days.Contains(day) ? mw - Drawn.Sum(use => use.IsInForce(day) ? use.Mw : 0) : 0;
}
