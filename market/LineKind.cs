namespace Capsettle.Market;

/// <summary>The two sorts of party that get a statement.</summary>
public enum PartyRole
{
    Seller,
    Lse,
}

/// <summary>Which way money moves, as seen by one party.</summary>
public enum Direction
{
    Pays,
    Receives,
}

/// <summary>One end of a payment, and the method that decides each party's part of it.</summary>
public enum Side
{
    /// <summary>The seller that a rule names on the line.</summary>
    Seller,

    /// <summary>Every LSE outside an FRR plan, in proportion to its obligation of the day.</summary>
    LsesByObligation,

    /// <summary>PJM itself. No party's statement carries this end.</summary>
    Market,

    /// <summary>The LSE that a rule names on the line.</summary>
    Lse,

    /// <summary>The party that a posted line names, which may be a seller or an LSE.</summary>
    Party,

    /// <summary>Every seller, in proportion to the day's auction credits less its charges.</summary>
    SellersByAuctionCredit,
}

/// <summary>Manual 18, 9.1: which bill carries a day's line.</summary>
public enum BillingCycle
{
    Weekly,
    Monthly,
    JuneAfterTheYear,
    AugustAfterTheYear,

    /// <summary>Manual 18, 9.1.10: a month's total is shared over several later bills. See <see cref="Market.Instalments"/>.</summary>
    Instalments,
}

/// <summary>What one line is about, besides its seller and day.</summary>
public enum LineSubject
{
    Resource,
    ZoneAndProduct,
    Zone,

    /// <summary>The party alone, or one of its rows that names no resource.</summary>
    Party,
}

/// <summary>One row of <see cref="LineKinds"/>.</summary>
public sealed class LineKind
{
    /// <summary>As files and events spell it, such as <c>rating_test</c>.</summary>
    public required string Name { get; init; }

    public required string Label { get; init; }

    /// <summary>The text that sets the amount.</summary>
    public required string Citation { get; init; }

    public required BillingCycle Billed { get; init; }

    public required Side PaidBy { get; init; }

    public required Side PaidTo { get; init; }

    /// <summary>The text that shares the amount among the LSEs or the sellers. Blank where nobody shares it.</summary>
    public string SharingCitation { get; init; } = "";

    public LineSubject Subject { get; init; } = LineSubject.Resource;

    public bool IsSharedByLses => PaidBy == Side.LsesByObligation || PaidTo == Side.LsesByObligation;

    /// <summary>For a penalty that goes to sellers: the kind of line that carries their shares.</summary>
    public Charge? CreditedAs { get; init; }

    /// <summary>Whether its lines are those of market_lines.csv, which no charge or credit includes.</summary>
    public bool IsMarketLine { get; init; }

    /// <summary>Whether only a year that asks for the whole bill is billed it.</summary>
    public bool NeedsWholeBill { get; init; }

    /// <summary>Whether PJM decides its MW and rate, so that they arrive as a fact.</summary>
    public bool IsPosted => PaidBy == Side.Party || PaidTo == Side.Party;

    /// <summary>
    /// The sign of a charge and of its credits. A positive amount is paid by a seller and received by an LSE, so a
    /// kind that is paid to sellers is negative for both.
    /// </summary>
    public int Sign => PaidTo == Side.Seller ? -1 : 1;

    /// <summary>The sign of a market line, where any party pays a positive amount.</summary>
    public int PartySign => PaidBy == Side.Market ? -1 : 1;

    /// <summary>Null where parties of that role have no part in it.</summary>
    public Direction? DirectionFor(PartyRole role)
    {
        if (Stands(PaidBy, role))
        {
            return Direction.Pays;
        }

        return Stands(PaidTo, role) ? Direction.Receives : null;
    }

    private static bool Stands(Side side, PartyRole role) =>
        role == PartyRole.Seller
            ? side is Side.Seller or Side.Party
            : side is Side.LsesByObligation or Side.Lse or Side.Party;
}
