using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class MarketItem
{
    public bool IsKnown => Mw is not null && Rate is not null;

    /// <summary>What its rate lacks. Null where it lacks nothing, or where another gap says what.</summary>
    public GapCause? Cause
    {
        get
        {
            if (Missing.Length == 0)
            {
                return null;
            }

            // A clearing price is no one seller's to supply.
            return Resource.Length > 0
                ? GapCause.OfResource(Resource, Missing, Message, Missing == "price" ? "" : Seller)
                : new GapCause(Row, Missing, Message) { Seller = Seller };
        }
    }

    public Withheld AsWithheld() => Withheld.FromSeller(Seller, Resource, Days.Span, LineKinds.Named(Line));
}
