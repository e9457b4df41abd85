using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class OwnSeller
{
    /// <summary>Any party may read this, so it does not name the seller.</summary>
    public const string WhyNotSettled =
        "This market holds just one seller's own facts, so it works out no credits and no other seller's bill.";

    /// <summary>
    /// What the market leaves out, as a gap: every credit, and every other seller's lines. It marks those amounts as
    /// not whole. It does not touch the seller, so it is not among the gaps that count.
    /// </summary>
    public Gap OtherParties()
    {
        var lines = Withheld.FromSeller("", "", days: null);
        lines.ExceptParty = Seller;
        lines.NotSettled = true;
        var credits = Withheld.FromLses(days: null);
        credits.NotSettled = true;

        var gap = new Gap
        {
            Subject = "own_facts",
            Missing = "other_parties",
            Message = WhyNotSettled,
        };
        return gap.Withholding([lines, credits]);
    }

    /// <summary>The same for some days of emergency: every other party's Non-Performance Charges and bonus credits.</summary>
    public Gap OtherPartiesIn(DateSpan emergency) =>
        OtherParties()
            .Withholding(
                InDoubt
                    .Performance(emergency)
                    .Select(lines => new Withheld(lines) { ExceptParty = Seller, NotSettled = true })
            );

    /// <summary>A gap counts only where it withholds some of this seller's money.</summary>
    public bool IsTouchedBy(Gap gap) =>
        new WithheldFilter(PartyRole.Seller, Seller) { Kinds = LineKinds.All }.IsTouchedBy(gap);

    /// <summary>A warning that a fact suggests a co-owner whose rows the market lacks.</summary>
    public Problem SignOfCoOwner(Source fact, string column, string sign)
    {
        var advice =
            "If another seller is committed on it, add that seller's capacity and commitments: "
            + $"without them {Seller}'s test charge may be too low";
        return Problem.At(fact, column, $"{sign}. {advice}").AsWarning();
    }
}
