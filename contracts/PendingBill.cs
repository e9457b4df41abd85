using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class PendingBill
{
    /// <summary>The same period's bill with just these statements, added up.</summary>
    public PendingBill With(IEnumerable<PendingStatement> statements, IEnumerable<Withheld> withheld)
    {
        var bill = new PendingBill
        {
            Period = Period,
            Closing = Closing,
            Statements = { statements },
            Wholeness = Wholeness.Of(withheld),
        };
        bill.ChargesDifference = bill.DifferenceOf(PartyRole.Seller);
        bill.CreditsDifference = bill.DifferenceOf(PartyRole.Lse);
        return bill;
    }

    private string DifferenceOf(PartyRole role) =>
        $"{Money.Sum(Statements.Where(one => one.Role == role.Name()).Select(one => Money.Parse(one.Difference)))}";
}
