using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// What a seller asks for and gets a verdict on. All kinds are judged together, in the order in which they were
/// submitted.
/// </summary>
public abstract record Filing(
    Source Fact,
    string Id,
    string Seller,
    string Resource,
    DateOnly? Start,
    DateOnly? End,
    EasternTime Submitted,
    bool Approved
)
{
    /// <summary>The filing's days. Null unless both dates are given, in order, in one delivery year.</summary>
    public DateSpan? Days =>
        Start is { } start && End is { } end && start <= end && DeliveryYear.Of(start) == DeliveryYear.Of(end)
            ? new DateSpan(start, end)
            : null;

    /// <summary>The delivery year in which it is judged, which it has even if its dates are missing or out of order.</summary>
    public DeliveryYear Year => DeliveryYear.Of(Start ?? End ?? Submitted.Day);

    /// <summary>Whether it has a date, and none in another delivery year.</summary>
    public bool NamesOneYear => (End ?? Start) is { } last && DeliveryYear.Of(last) == Year;

    /// <summary>What is wrong with the dates, if anything.</summary>
    public string? BadDates =>
        this switch
        {
            { Days: not null } => null,
            { Start: null } or { End: null } => "A request needs both a start and an end.",
            _ when End < Start => $"The end, {End:O}, is before the start, {Start:O}.",
            _ => $"{Start:O} and {End:O} are in different delivery years.",
        };
}

/// <summary>A request to replace a commitment.</summary>
public sealed record Request(
    Source Fact,
    string Id,
    string Seller,
    string Resource,
    SourceType SourceType,
    string Source,
    decimal Mw,
    DateOnly? Start,
    DateOnly? End,
    EasternTime Submitted,
    Product Product,
    string EarlyReason,
    bool Demonstrated,
    bool Approved
) : Filing(Fact, Id, Seller, Resource, Start, End, Submitted, Approved)
{
    public static Request From(Source fact, ReplacementFact row) =>
        new(
            fact,
            row.Id,
            row.Seller,
            row.Resource,
            row.SourceType.To<SourceType>(),
            row.Source,
            row.UcapMw.ToDecimal(),
            row.Start.ToOptionalDate(),
            row.End.ToOptionalDate(),
            EasternTime.Parse(row.Submitted),
            row.Product.To<Product>(),
            row.EarlyReason,
            row.Demonstrated,
            row.Approved
        );

    /// <summary>The first day of each stretch on which its product is in force.</summary>
    public IEnumerable<DateOnly> DaysInForce(List<DateSpan> stretches) =>
        stretches.Select(stretch => stretch.Start).Where(day => Product.IsInForce(day));
}

/// <summary>
/// A unit-specific transaction: available ICAP moves to another seller, and no commitment goes with it.
/// </summary>
public sealed record UnitTransfer(
    Source Fact,
    string Id,
    string Seller,
    string Resource,
    string Buyer,
    decimal IcapMw,
    DateOnly? Start,
    DateOnly? End,
    EasternTime Submitted,
    bool Approved,
    bool SenderUnknown
) : Filing(Fact, Id, Seller, Resource, Start, End, Submitted, Approved)
{
    public static UnitTransfer From(Source fact, UnitTransferFact row) =>
        new(
            fact,
            row.Id,
            row.FromSeller,
            row.Resource,
            row.ToSeller,
            row.IcapMw.ToDecimal(),
            row.Start.ToDate(),
            row.End.ToDate(),
            EasternTime.Parse(row.Submitted),
            row.Approved,
            row.SenderUnknown
        );
}

/// <summary>An update of an FRR plan, which is how FRR commitments are replaced.</summary>
public sealed record FrrUpdate(
    Source Fact,
    string Id,
    string Seller,
    string Resource,
    decimal FrrMw,
    DateOnly? Start,
    DateOnly? End,
    EasternTime Submitted,
    bool Approved
) : Filing(Fact, Id, Seller, Resource, Start, End, Submitted, Approved)
{
    public static FrrUpdate From(Source fact, FrrUpdateFact row) =>
        new(
            fact,
            row.Id,
            row.Seller,
            row.Resource,
            row.FrrMw.ToDecimal(),
            row.Start.ToDate(),
            row.End.ToDate(),
            EasternTime.Parse(row.Submitted),
            row.Approved
        );
}

public sealed record Approval(Source Fact, string Id, decimal? RequestRevision)
{
    public static Approval From(Source fact, ApprovalFact row) =>
        new(fact, row.Id, row.RequestRevision.ToOptionalDecimal());

    /// <summary>A request that is corrected after its approval is judged again.</summary>
    public bool Covers(Filing request) => RequestRevision is null || RequestRevision == request.Fact.Revision;
}

public sealed record DepartedSite(Source Fact, string Request, string Site)
{
    public static DepartedSite From(Source fact, DepartedSiteFact row) => new(fact, row.Replacement, row.Site);
}
