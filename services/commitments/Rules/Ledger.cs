using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Every seller's account on one resource. It opens with the facts that arrive decided; replacements are entered later.</summary>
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

        foreach (var row in file.Clearings)
        {
            this[row.Seller]
                .Movements.Add(new(row.Fact, MovementKind.Cleared, row.Year.Days, row.Product, row.Mw, row.Auction));
        }

        foreach (var row in file.Transfers)
        {
            this[row.FromSeller]
                .Movements.Add(
                    new(row.Fact, MovementKind.TransferOut, row.Days, row.Product, -row.Mw, row.Auction)
                    {
                        IsUnchecked = row.SenderUnknown,
                    }
                );
            this[row.ToSeller]
                .Movements.Add(new(row.Fact, MovementKind.TransferIn, row.Days, row.Product, row.Mw, row.Auction));
        }

        foreach (var row in file.Sales)
        {
            this[row.Seller]
                .Movements.Add(new(row.Fact, MovementKind.LocationalUcapSold, row.Days, row.Product, row.Mw));
        }

        foreach (var row in file.Relief)
        {
            this[row.Seller]
                .Movements.Add(new(row.Fact, MovementKind.Relief, row.Days, row.Product, -row.Mw, Id: row.Id));
        }
    }

    public ResourceFile File { get; }

    public IList<Account> Accounts => accounts.Values;

    public Account this[string seller] =>
        accounts.TryGetValue(seller, out var account) ? account : accounts[seller] = new Account(seller);

    public IEnumerable<(Account Account, DateSpan Days)> Stretches(DeliveryYear year) =>
        Accounts.SelectMany(account => account.Stretches(year.Days), (account, days) => (account, days));
}
