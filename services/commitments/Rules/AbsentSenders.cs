using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// A seller with only its own facts knows what it received, but not what the sender held. A transfer is not held
/// against such a sender. Where the market does hold the sender's rows, the transfer is still checked.
/// </summary>
public static class AbsentSenders
{
    /// <summary>Whether what the sender cleared is not known, for any year of the transfer.</summary>
    public static bool LacksSenderOf(this ResourceFile file, Transfer transfer)
    {
        if (transfer.SenderUnknown)
        {
            return true;
        }

        return file.IsOutsider(transfer.FromSeller) && !transfer.Days.Years().All(HasCleared);

        bool HasCleared(DeliveryYear year) =>
            file.Clearings.Any(row => row.Seller == transfer.FromSeller && row.Year == year);
    }

    public static bool LacksSenderOf(this ResourceFile file, UnitTransfer transfer) =>
        transfer.SenderUnknown || file.LacksIcapOf(transfer.Seller);

    /// <summary>Whether the ICAP that a seller owns is not known: it has no capacity row, and bought none.</summary>
    public static bool LacksIcapOf(this ResourceFile file, string seller) =>
        file.IsOutsider(seller) && !file.IsOwnedBy(seller);

    public static bool IsOwnedBy(this ResourceFile file, string seller) =>
        file.Capacity.Any(row => row.Seller == seller)
        || file.Amendments.OfType<UnitTransfer>().Any(transfer => transfer.Buyer == seller);

    /// <summary>ICAP that is bought from an absent sender counts only once it is approved, so the buyer is warned.</summary>
    public static IEnumerable<Problem> UnapprovedPurchases(ResourceFile file, Func<string, bool> hasApproval) =>
        from transfer in file.Amendments.OfType<UnitTransfer>()
        where transfer.Buyer == file.OwnSeller?.Seller && file.LacksSenderOf(transfer)
        where !transfer.Approved && !hasApproval(transfer.Id)
        let message = $"the case lacks {transfer.Seller}'s capacity in {file.Id}, so this transfer is rejected. "
            + "Mark it approved if PJM approved it"
        select Problem.At(transfer.Fact, "approved", message).AsWarning();

    private static bool IsOutsider(this ResourceFile file, string seller) =>
        file.OwnSeller is { } own && own.Seller != seller;
}
