using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// Every seller's account on one resource. It opens with the facts that arrive decided; replacements are entered later.
/// </summary>
public sealed class Ledger
{
    private readonly SortedList<string, Account> accounts = new(StringComparer.Ordinal);

    public Ledger(ResourceFile file)
    {
        File = file;
        foreach (var row in file.Capacity)
        {
            this[row.Seller].Capacity.Add(row);
        }

        // Manual 18, 9.1.4: an upgrade is paid the price adder, but its delay is charged at the LDA's price.
        var ownPricesWeigh = file.Resource?.Type != ResourceType.TransmissionUpgrade;
        foreach (var row in file.Clearings)
        {
            var cleared = new Movement(row.Fact, MovementKind.Cleared, row.Year.Days, row.Product, row.Mw, row.Auction)
            {
                OwnPrice = ownPricesWeigh ? row.OwnPrice : null,
            };
            Enter(row.Seller, cleared);
        }

        foreach (var row in file.Transfers)
        {
            var received = new Movement(row.Fact, MovementKind.TransferIn, row.Days, row.Product, row.Mw, row.Auction)
            {
                OwnPrice = ownPricesWeigh ? row.OwnPrice : null,
            };
            var sent = received with
            {
                Kind = MovementKind.TransferOut,
                Mw = -row.Mw,
                IsUnchecked = file.LacksSenderOf(row),
            };
            Enter(row.FromSeller, sent);
            Enter(row.ToSeller, received);
        }

        foreach (var row in file.Sales)
        {
            Enter(row.Seller, new(row.Fact, MovementKind.LocationalUcapSold, row.Days, row.Product, row.Mw));
        }

        foreach (var row in file.Relief)
        {
            Enter(row.Seller, new(row.Fact, MovementKind.Relief, row.Days, row.Product, -row.Mw, Id: row.Id));
        }
    }

    public ResourceFile File { get; }

    public IList<Account> Accounts => accounts.Values;

    /// <summary>A seller's account, which is opened if it has none.</summary>
    public Account this[string seller] =>
        accounts.TryGetValue(seller, out var account)
            ? account
            : accounts[seller] = new Account(seller) { LacksIcap = File.LacksIcapOf(seller) };

    public IEnumerable<(Account Account, DateSpan Days)> Stretches(DeliveryYear year) =>
        Accounts.SelectMany(account => account.Stretches(year.Days), (account, days) => (account, days));

    /// <summary>
    /// Whether this year's rows can show that a filing's seller owns nothing. One with bad dates may be meant for another
    /// year, in which the seller does own a part.
    /// </summary>
    public bool ShowsOwnersFor(Filing filing) =>
        filing.Days is not null || (filing.NamesOneYear && File.Capacity.Count > 0);

    private void Enter(string seller, Movement movement) => this[seller].Movements.Add(movement);
}
