using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

public enum SourceType
{
    Resource,
    BuyBid,
    LocationalUcap,
}

public sealed record Resource(
    Source Fact,
    string Id,
    ResourceType Type,
    string Lda,
    string Zone,
    string ElccClass,
    Product Product
)
{
    public static Resource From(Source fact, ResourceFact row) =>
        new(
            fact,
            row.Resource,
            row.Type.To<ResourceType>(),
            row.Lda,
            row.Zone.Length > 0 ? row.Zone : row.Lda,
            row.ElccClass,
            row.Product.To<Product>()
        );
}

public sealed record Capacity(
    Source Fact,
    string Resource,
    string Seller,
    DateSpan Days,
    decimal IcapMw,
    decimal FrrMw,
    decimal UnofferedMw,
    string FrrZone,
    string Cause
)
{
    public static Capacity From(Source fact, CapacityFact row) =>
        new(
            fact,
            row.Resource,
            row.Seller,
            new(row.Start.ToDate(), row.End.ToDate()),
            row.IcapMw.ToDecimal(),
            row.FrrMw.ToDecimal(),
            row.UnofferedMw.ToDecimal(),
            row.FrrZone,
            row.Cause
        );
}

public sealed record Price(
    Source Fact,
    DeliveryYear Year,
    string Auction,
    string Lda,
    decimal PerMwDay,
    decimal? ClearedMw
)
{
    public static Price From(Source fact, PriceFact row) =>
        new(
            fact,
            DeliveryYear.Parse(row.DeliveryYear),
            row.Auction,
            row.Lda,
            row.Price.ToDecimal(),
            row.ClearedMw.ToOptionalDecimal()
        );
}

public sealed record Clearing(
    Source Fact,
    string Resource,
    string Seller,
    DeliveryYear Year,
    string Auction,
    decimal Mw,
    Product Product
)
{
    public string Id { get; init; } = "";

    /// <summary>Stands in place of the auction's price.</summary>
    public decimal? OwnPrice { get; init; }

    public static Clearing From(Source fact, CommitmentFact row) =>
        new(
            fact,
            row.Resource,
            row.Seller,
            DeliveryYear.Parse(row.DeliveryYear),
            row.Auction,
            row.UcapMw.ToDecimal(),
            row.Product.To<Product>()
        )
        {
            Id = row.Id,
            OwnPrice = row.Price.ToOptionalDecimal(),
        };
}

public sealed record Transfer(
    Source Fact,
    string Resource,
    string FromSeller,
    string ToSeller,
    string Auction,
    decimal Mw,
    DateSpan Days,
    Product Product,
    bool SenderUnknown
)
{
    public string Id { get; init; } = "";

    /// <summary>Stands in place of the auction's price.</summary>
    public decimal? OwnPrice { get; init; }

    public static Transfer From(Source fact, TransferFact row) =>
        new(
            fact,
            row.Resource,
            row.FromSeller,
            row.ToSeller,
            row.Auction,
            row.UcapMw.ToDecimal(),
            new(row.Start.ToDate(), row.End.ToDate()),
            row.Product.To<Product>(),
            row.SenderUnknown
        )
        {
            Id = row.Id,
            OwnPrice = row.Price.ToOptionalDecimal(),
        };
}

public sealed record BuyBid(
    Source Fact,
    string Id,
    string Seller,
    DeliveryYear Year,
    string Lda,
    decimal Mw,
    Product Product
)
{
    /// <summary>Blank where the row does not say.</summary>
    public string Auction { get; init; } = "";

    public static BuyBid From(Source fact, BuyBidFact row) =>
        new(
            fact,
            row.Id,
            row.Seller,
            DeliveryYear.Parse(row.DeliveryYear),
            row.Lda,
            row.UcapMw.ToDecimal(),
            row.Product.To<Product>()
        )
        {
            Auction = row.Auction,
        };
}

public sealed record LocationalUcap(
    Source Fact,
    string Id,
    string Resource,
    string Seller,
    string Buyer,
    decimal Mw,
    DateSpan Days,
    Product Product
)
{
    public static LocationalUcap From(Source fact, LocationalUcapFact row) =>
        new(
            fact,
            row.Id,
            row.Resource,
            row.Seller,
            row.Buyer,
            row.UcapMw.ToDecimal(),
            new(row.Start.ToDate(), row.End.ToDate()),
            row.Product.To<Product>()
        );
}

/// <summary>
/// A Performance Assessment Interval, in minutes of the day. Without times it stands for all of that day's.
/// </summary>
public sealed record Interval(
    Source Fact,
    string Resource,
    DateOnly Day,
    int StartMinute,
    int EndMinute,
    decimal? ActualMw
)
{
    public static Interval From(Source fact, IntervalFact row) =>
        new(
            fact,
            row.Resource,
            row.Date.ToDate(),
            Minute(row.StartTime, 0),
            Minute(row.EndTime, 24 * 60),
            row.ActualMw.ToOptionalDecimal()
        );

    /// <summary>The clock hour of one that an emergency gave. It tells apart the two hours from 01:00 in November.</summary>
    public TimeMark? Hour { get; init; }

    public bool IsWholeDay => EndMinute - StartMinute == 24 * 60;

    public bool Overlaps(Interval other) =>
        Day == other.Day && MayMeet(other) && StartMinute < other.EndMinute && other.StartMinute < EndMinute;

    public bool MayMeet(Interval other) => Hour is null || other.Hour is null || Hour == other.Hour;

    private static int Minute(string time, int blank) =>
        time.Length == 0 ? blank : (int.Parse(time[..2]) * 60) + int.Parse(time[3..]);
}

public sealed record Relief(
    Source Fact,
    string Id,
    string Resource,
    string Seller,
    DateOnly Start,
    decimal Mw,
    Product Product
)
{
    public DateSpan Days => new(Start, DeliveryYear.Of(Start).LastDay);

    public static Relief From(Source fact, ReliefFact row) =>
        new(
            fact,
            row.Id,
            row.Resource,
            row.Seller,
            row.Start.ToDate(),
            row.UcapMw.ToDecimal(),
            row.Product.To<Product>()
        );
}

/// <summary>The statement that the market holds just this seller's own facts.</summary>
public sealed record OwnFacts(Source Fact, string Seller)
{
    public static OwnFacts From(Source fact, OwnFactsFact row) => new(fact, row.Seller);
}

/// <summary>The facts that name one resource, for the work of one year. Its own row is null until it arrives.</summary>
/// <param name="Amendments">Unit transfers and FRR updates: the filings that amend its capacity rows.</param>
public sealed record ResourceFile(
    string Id,
    DeliveryYear Year,
    Resource? Resource,
    IReadOnlyList<Capacity> Capacity,
    IReadOnlyList<Clearing> Clearings,
    IReadOnlyList<Transfer> Transfers,
    IReadOnlyList<LocationalUcap> Sales,
    IReadOnlyList<Relief> Relief,
    IReadOnlyList<Interval> Intervals,
    IReadOnlyList<Request> Requests,
    IReadOnlyList<Factor> Factors,
    IReadOnlyList<Filing> Amendments
)
{
    /// <summary>The seller whose own facts are all that the market holds. Null in a whole market.</summary>
    public OwnSeller? OwnSeller { get; init; }

    /// <summary>
    /// Whether anything is owned, owed or asked for in the year. It does not depend on a factor or a verdict.
    /// </summary>
    public bool IsInUse { get; } =
        Capacity.Count + Clearings.Count + Transfers.Count + Relief.Count > 0
        || Sales.Any(row => row.Days.Overlaps(Year.Days))
        || Requests.Concat(Amendments).Any(row => row.Days is not null);

    /// <summary>Whether cleared MW move between sellers, and some row gives a price of its own.</summary>
    public bool HasTransferAtOwnPrice =>
        Transfers.Any(row => row.OwnPrice is not null)
        || (Transfers.Count > 0 && Clearings.Any(row => row.OwnPrice is not null));

    public Factor? FactorOf(DeliveryYear year) => Factors.FirstOrDefault(factor => factor.Year == year.StartYear);
}
