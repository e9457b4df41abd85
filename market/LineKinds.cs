namespace Capsettle.Market;

/// <summary>
/// The kinds of billed line, for rules to name. Programs are compiled against these numbers, so a new one goes last.
/// </summary>
public enum Charge
{
    AccreditationDeficiency,
    Deficiency,
    LoadTest,
    OperationalTest,
    RatingTest,
    TransmissionDelay,
    DerTest,
    FrrDeficiency,
    PrdCompliance,
    PrdTest,
    PrdComplianceCredit,
    PrdTestCredit,
    AuctionCredit,
    ReliefForfeit,
    AuctionCharge,
    TransferCharge,
    TransferCredit,
    PrdCredit,
    LocationalReliability,
    CtrCredit,
    IncrementalCtrCredit,
    CtrTransferCharge,
    CtrTransferCredit,
    ExportCharge,
    ExportCredit,
    ExportRevenueCredit,
    MakeWholeCharge,
    EmergencyProceduresCharge,
}

/// <summary>
/// The one table of the kinds of line. Billing periods, allocation, explanations, access rules, comparisons and the
/// console all read it.
/// </summary>
public static class LineKinds
{
    private static readonly LineKind[] Table =
    [
        new()
        {
            Name = Charge.Deficiency.Name(),
            Label = "Deficiency",
            Citation = "Attachment DD 8.2",
            Billed = BillingCycle.Weekly,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Attachment DD 8.3",
        },
        new()
        {
            Name = Charge.AccreditationDeficiency.Name(),
            Label = "Accreditation deficiency",
            Citation = "Attachment DD 8.2",
            Billed = BillingCycle.Weekly,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Attachment DD 8.3",
        },
        new()
        {
            Name = Charge.TransmissionDelay.Name(),
            Label = "Transmission delay",
            Citation = "Manual 18, 9.1.4",
            Billed = BillingCycle.Weekly,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Manual 18, 9.1.8",
        },
        // Our reading: Manual 18 does not say when the operational test is billed.
        new()
        {
            Name = Charge.OperationalTest.Name(),
            Label = "Operational test",
            Citation = "Attachment DD 7A; Manual 18, 9.1.5A",
            Billed = BillingCycle.Monthly,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Manual 18, 9.1.8",
        },
        new()
        {
            Name = Charge.RatingTest.Name(),
            Label = "Rating test",
            Citation = "Attachment DD 7.1(b)",
            Billed = BillingCycle.JuneAfterTheYear,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Attachment DD 7.1(c)",
        },
        new()
        {
            Name = Charge.LoadTest.Name(),
            Label = "Load test",
            Citation = "Manual 18, 9.1.6",
            Billed = BillingCycle.AugustAfterTheYear,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Manual 18, 9.1.8",
            Subject = LineSubject.ZoneAndProduct,
        },
        new()
        {
            Name = Charge.DerTest.Name(),
            Label = "DER test",
            Citation = "Manual 18, 9.1.7",
            Billed = BillingCycle.Monthly,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Manual 18, 9.1.8",
        },
        new()
        {
            Name = Charge.FrrDeficiency.Name(),
            Label = "FRR deficiency",
            Citation = "Manual 18, 11.8.1",
            Billed = BillingCycle.Weekly,
            PaidBy = Side.Seller,
            PaidTo = Side.LsesByObligation,
            SharingCitation = "Manual 18, 11.8",
            Subject = LineSubject.Zone,
            NeedsWholeBill = true,
        },
        new()
        {
            Name = Charge.PrdCompliance.Name(),
            Label = "PRD compliance",
            Citation = "Manual 18, 9.4.1",
            Billed = BillingCycle.Weekly,
            PaidBy = Side.Seller,
            PaidTo = Side.SellersByAuctionCredit,
            SharingCitation = "Manual 18, 9.4.1",
            CreditedAs = Charge.PrdComplianceCredit,
        },
        new()
        {
            Name = Charge.PrdTest.Name(),
            Label = "PRD test",
            Citation = "Manual 18, 9.4.3",
            Billed = BillingCycle.AugustAfterTheYear,
            PaidBy = Side.Seller,
            PaidTo = Side.SellersByAuctionCredit,
            SharingCitation = "Manual 18, 9.4.3",
            Subject = LineSubject.Zone,
            CreditedAs = Charge.PrdTestCredit,
        },
        SellersShare(Charge.PrdComplianceCredit, "PRD compliance credit", "9.4.1", BillingCycle.Weekly),
        SellersShare(Charge.PrdTestCredit, "PRD test credit", "9.4.3", BillingCycle.AugustAfterTheYear),
        PaidTo(Side.Seller, Charge.AuctionCredit, "Auction credit", "Manual 18, 9.3.1", LineSubject.Resource),
        PaidBy(
            Side.Seller,
            Charge.ReliefForfeit,
            "Forfeited auction credit",
            "Attachment DD 8.4",
            LineSubject.Resource
        ),
        PaidBy(Side.Seller, Charge.AuctionCharge, "Auction charge", "Manual 18, 9.3.2"),
        PaidBy(Side.Seller, Charge.TransferCharge, "Transfer charge", "Manual 18, 9.3.5", LineSubject.Resource),
        PaidTo(Side.Seller, Charge.TransferCredit, "Transfer credit", "Manual 18, 9.3.5", LineSubject.Resource),
        PaidTo(Side.Seller, Charge.PrdCredit, "PRD credit", "Manual 18, 9.4.4", LineSubject.Resource),
        PaidBy(Side.Lse, Charge.LocationalReliability, "Locational reliability", "Manual 18, 9.2.1", LineSubject.Zone),
        PaidTo(Side.Lse, Charge.CtrCredit, "CTR credit", "Manual 18, 9.3.4", LineSubject.Zone),
        PaidTo(Side.Party, Charge.IncrementalCtrCredit, "Incremental CTR credit", "Manual 18, 9.3.4"),
        PaidBy(Side.Party, Charge.CtrTransferCharge, "CTR transfer charge", "Manual 18, 9.3.4"),
        PaidTo(Side.Party, Charge.CtrTransferCredit, "CTR transfer credit", "Manual 18, 9.3.4"),
        PaidBy(Side.Party, Charge.ExportCharge, "Export charge", "Manual 18, 9.3.6"),
        PaidTo(Side.Party, Charge.ExportCredit, "Export credit", "Manual 18, 9.3.6"),
        PaidTo(Side.Party, Charge.ExportRevenueCredit, "Export revenue credit", "Manual 18, 9.3.6"),
        PaidBy(Side.Party, Charge.MakeWholeCharge, "Make-whole charge", "Manual 18, 9.3.3"),
        PaidBy(Side.Party, Charge.EmergencyProceduresCharge, "Emergency procedures", "Manual 18, 9.1.9"),
    ];

    /// <summary>What a shortfall in an emergency costs. It goes to the market's pool of bonus credits.</summary>
    public static LineKind NonPerformance { get; } =
        new()
        {
            Name = "non_performance",
            Label = "Non-performance",
            Citation = "Attachment DD 10A(e)",
            Billed = BillingCycle.Instalments,
            PaidBy = Side.Seller,
            PaidTo = Side.Market,
        };

    public static LineKind BonusPerformance { get; } =
        new()
        {
            Name = "bonus_performance",
            Label = "Bonus performance",
            Citation = "Attachment DD 10A(g)",
            Billed = BillingCycle.Instalments,
            PaidBy = Side.Market,
            PaidTo = Side.Seller,
        };

    /// <summary>
    /// The kinds that are worked out five minutes at a time, in the order of their names. They count in a statement's
    /// total, but have no lines by the day.
    /// </summary>
    public static IReadOnlyList<LineKind> InInstalments { get; } = [BonusPerformance, NonPerformance];

    /// <summary>Auction credit given up for relief. Without the whole bill, statements report it outside their totals.</summary>
    public static LineKind ReliefForfeit { get; } = Table.Single(kind => kind.Name == Charge.ReliefForfeit.Name());

    /// <summary>The kinds of charges.csv, in the order of their names, which is the order of every list.</summary>
    public static IReadOnlyList<LineKind> Billed { get; } = InOrder(kind => !kind.IsMarketLine);

    /// <summary>The kinds of market_lines.csv, in the order of their names.</summary>
    public static IReadOnlyList<LineKind> MarketLines { get; } = InOrder(kind => kind.IsMarketLine);

    /// <summary>Every kind that a statement carries.</summary>
    public static IReadOnlyList<LineKind> All { get; } = [.. Billed, .. InInstalments, .. MarketLines];

    /// <summary>The kinds that a seller's facts can give in any year, whatever it asks for and whatever else happens.</summary>
    public static IReadOnlyList<LineKind> OfAnyYear { get; } =
    [.. Billed.Where(kind => !kind.NeedsWholeBill), ReliefForfeit];

    private static Dictionary<string, LineKind> ByName { get; } = All.ToDictionary(kind => kind.Name);

    public static LineKind Kind(this Charge charge) => Named(charge.Name());

    /// <summary>For a name that a service wrote. It throws for one that is not in the table.</summary>
    public static LineKind Named(string name) =>
        Find(name) ?? throw new KeyNotFoundException($"'{name}' is not a kind of line that this release knows.");

    public static LineKind? Find(string name) => ByName.GetValueOrDefault(name);

    private static LineKind[] InOrder(Func<LineKind, bool> isListed) =>
        [.. Table.Where(isListed).OrderBy(kind => kind.Name, StringComparer.Ordinal)];

    /// <summary>A weekly line of the whole bill that a party pays to the market.</summary>
    private static LineKind PaidBy(
        Side party,
        Charge line,
        string label,
        string citation,
        LineSubject subject = LineSubject.Party
    ) => OfWholeBill(line, label, citation, subject, party, Side.Market);

    /// <summary>A weekly line of the whole bill that the market pays to a party.</summary>
    private static LineKind PaidTo(
        Side party,
        Charge line,
        string label,
        string citation,
        LineSubject subject = LineSubject.Party
    ) => OfWholeBill(line, label, citation, subject, Side.Market, party);

    private static LineKind OfWholeBill(
        Charge line,
        string label,
        string citation,
        LineSubject subject,
        Side paidBy,
        Side paidTo
    ) =>
        new()
        {
            Name = line.Name(),
            Label = label,
            Citation = citation,
            Billed = BillingCycle.Weekly,
            PaidBy = paidBy,
            PaidTo = paidTo,
            Subject = subject,
            IsMarketLine = true,
            NeedsWholeBill = true,
        };

    /// <summary>A seller's share of a penalty, which is billed when the penalty is.</summary>
    private static LineKind SellersShare(Charge line, string label, string section, BillingCycle billed) =>
        new()
        {
            Name = line.Name(),
            Label = label,
            Citation = $"Manual 18, {section}",
            Billed = billed,
            PaidBy = Side.Market,
            PaidTo = Side.Seller,
            Subject = LineSubject.Party,
            IsMarketLine = true,
        };
}
