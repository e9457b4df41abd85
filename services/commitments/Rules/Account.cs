using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

public enum MovementKind
{
    Cleared,
    TransferIn,
    TransferOut,
    LocationalUcapSold,
    TakenOn,
    ReplacedAway,
    Relief,
}

/// <summary>One term of a commitment. MW that lower it are negative.</summary>
public sealed record Movement(
    Source Fact,
    MovementKind Kind,
    DateSpan Days,
    Product Product,
    decimal Mw,
    string Auction = "",
    string Id = ""
)
{
    /// <summary>A transfer out by a seller whose clearing the market does not hold.</summary>
    public bool IsUnchecked { get; init; }

    /// <summary>The price at which it weighs, where that is not its auction's.</summary>
    public decimal? OwnPrice { get; init; }

    /// <summary>MW replaced away or relieved leave the weighted price alone.</summary>
    public bool WeighsInPrice => Kind is not (MovementKind.ReplacedAway or MovementKind.Relief);

    public bool IsInForce(DateOnly day) => Days.Contains(day) && Product.IsInForce(day);
}

/// <summary>What one seller owns and owes on one resource.</summary>
public sealed class Account(string seller)
{
    /// <summary>The seller is an absent sender: what it owns is not known, so its sales of ICAP are not checked.</summary>
    public bool LacksIcap { get; init; }

    public string Seller => seller;

    public List<Capacity> Capacity { get; } = [];

    public List<Movement> Movements { get; } = [];

    /// <summary>The unit transfers, in or out, and the FRR updates that have been accepted.</summary>
    public List<Filing> Amendments { get; } = [];

    /// <summary>Days on which ICAP may yet arrive, by a unit transfer that cannot be judged yet.</summary>
    public List<DateSpan> Awaited { get; } = [];

    /// <summary>Days whose commitment rests on a request that cannot be judged yet.</summary>
    public List<(DateSpan Days, string Request)> Undecided { get; } = [];

    public bool HasSeasonalProduct =>
        Movements.Exists(movement => movement.Product is Product.Summer or Product.Winter);

    /// <summary>Cuts days of one delivery year wherever anything changes.</summary>
    public List<DateSpan> Stretches(DateSpan days, bool bySeason = false)
    {
        var seasonsMatter = bySeason || HasSeasonalProduct;
        return days.Cut([
            .. Capacity.Select(row => row.Days),
            .. Movements.Select(movement => movement.Days),
            .. Amendments.Select(filing => filing.Days!.Value),
            .. Undecided.Select(doubt => doubt.Days),
            seasonsMatter ? DeliveryYear.Of(days.Start).WinterMonths() : days,
        ]);
    }

    /// <summary>
    /// The day's capacity row, as amended. There are several only where rows overlap, which is a conflict.
    /// </summary>
    public List<Capacity> CapacityOn(DateOnly day)
    {
        var rows = Capacity.FindAll(row => row.Days.Contains(day));
        if (Amendments.Count == 0 || rows.Count > 1)
        {
            return rows;
        }

        return Amended(rows.FirstOrDefault(), day) is { } amended ? [amended] : [];
    }

    /// <summary>
    /// Whether the seller owns, or may come to own, a part of the resource on any of the days. Null days mean any day
    /// at all.
    /// </summary>
    public bool OwnsAny(DateSpan? days) =>
        Capacity
            .Select(row => row.Days)
            .Concat(Amendments.Where(IsPurchase).Select(filing => filing.Days!.Value))
            .Concat(Awaited)
            .Any(owned => days?.Overlaps(owned) ?? true);

    public bool IsCommittedOnAny(DateSpan? days) =>
        days is { } known && Stretches(known).Exists(stretch => Commitments(stretch.Start).Any());

    /// <summary>ICAP bought less ICAP sold, by unit transfers.</summary>
    public decimal TransferredMw(DateOnly day) =>
        Amendments
            .OfType<UnitTransfer>()
            .Where(transfer => transfer.Days!.Value.Contains(day))
            .Sum(transfer => IsPurchase(transfer) ? transfer.IcapMw : -transfer.IcapMw);

    /// <summary>The id of a waiting request on which the day's commitment rests, if there is one.</summary>
    public string? UndecidedBy(DateOnly day) => Undecided.Find(doubt => doubt.Days.Contains(day)).Request;

    /// <summary>
    /// The commitment ("C" in docs/rules.md): cleared + transfers in - transfers out + Locational UCAP sold + taken on
    /// - replaced away - relief.
    /// </summary>
    public decimal CommitmentMw(DateOnly day, Product product) =>
        Movements.Sum(movement => movement.Product == product && movement.IsInForce(day) ? movement.Mw : 0);

    /// <summary>Each product's commitment. Relief or an approved replacement that overshoots frees nothing.</summary>
    public IEnumerable<(Product Product, decimal Mw)> Commitments(DateOnly day) =>
        from product in Movements.Select(movement => movement.Product).Distinct().Order()
        let mw = CommitmentMw(day, product)
        where mw.Exceeds(0)
        select (product, mw);

    /// <summary>
    /// The MW that each relief takes off on a day. No more is relieved than is held, and the earlier relief counts
    /// first.
    /// </summary>
    public IEnumerable<(string Id, decimal Mw)> Relieved(DateOnly day) =>
        Movements
            .FindAll(movement => movement.Kind == MovementKind.Relief && movement.IsInForce(day))
            .OrderBy(relief => relief.Days.Start)
            .ThenBy(relief => relief.Id, StringComparer.Ordinal)
            .GroupBy(relief => relief.Product)
            .SelectMany(reliefs => Relieved(day, reliefs));

    /// <summary>The UCAP that is available: the position less the commitment.</summary>
    public decimal AvailableMw(DateOnly day, Capacity owned, decimal factor) =>
        Holding.PositionOf(owned.IcapMw, owned.FrrMw, owned.UnofferedMw, factor)
        - Commitments(day).Sum(commitment => commitment.Mw);

    private IEnumerable<(string Id, decimal Mw)> Relieved(DateOnly day, IGrouping<Product, Movement> reliefs)
    {
        var held = Movements.Sum(movement =>
            movement.Product == reliefs.Key && movement.WeighsInPrice && movement.IsInForce(day) ? movement.Mw : 0
        );
        foreach (var relief in reliefs.TakeWhile(_ => held.Exceeds(0)))
        {
            yield return (relief.Id, Math.Min(held, -relief.Mw));
            held += relief.Mw;
        }
    }

    private bool IsPurchase(Filing filing) => filing is UnitTransfer transfer && transfer.Buyer == seller;

    /// <summary>
    /// A capacity row with the day's amendments applied. A buyer needs no row of its own. Of several FRR updates, the
    /// one submitted last stands.
    /// </summary>
    private Capacity? Amended(Capacity? row, DateOnly day)
    {
        var today = Amendments.FindAll(filing => filing.Days!.Value.Contains(day));
        if (row is null)
        {
            if (today.Find(IsPurchase) is not { } bought)
            {
                return null;
            }

            row = new Capacity(
                bought.Fact,
                bought.Resource,
                seller,
                bought.Days!.Value,
                IcapMw: 0,
                FrrMw: 0,
                UnofferedMw: 0,
                FrrZone: "",
                Cause: ""
            );
        }

        var update = today.OfType<FrrUpdate>().Max<FrrUpdate>(RequestProcessor.Order);
        return row with { IcapMw = Math.Max(0, row.IcapMw + TransferredMw(day)), FrrMw = update?.FrrMw ?? row.FrrMw };
    }
}
