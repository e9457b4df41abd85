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

    /// <summary>The text that shares the amount among the LSEs. Blank where they have no part in it.</summary>
    public string SharingCitation { get; init; } = "";

    public LineSubject Subject { get; init; } = LineSubject.Resource;

    public bool IsSharedByLses => PaidBy == Side.LsesByObligation || PaidTo == Side.LsesByObligation;

    /// <summary>Null where parties of that role have no part in it.</summary>
    public Direction? DirectionFor(PartyRole role)
    {
        var side = role == PartyRole.Seller ? Side.Seller : Side.LsesByObligation;
        if (PaidBy == side)
        {
            return Direction.Pays;
        }

        return PaidTo == side ? Direction.Receives : null;
    }

    /// <summary>
    /// The sign of its amounts. A positive amount is paid by a seller and received by an LSE, so a kind that is
    /// paid to sellers is negative for both.
    /// </summary>
    public int Sign => PaidTo == Side.Seller ? -1 : 1;
}
