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
    ];

    /// <summary>Auction credit given up for relief. Statements report it, but it is no part of their totals.</summary>
    public static LineKind ReliefForfeit { get; } =
        new()
        {
            Name = "relief_forfeit",
            Label = "Forfeited auction credit",
            Citation = "Attachment DD 8.4",
            Billed = BillingCycle.Weekly,
            PaidBy = Side.Seller,
            PaidTo = Side.Market,
        };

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

    /// <summary>The kinds that are billed by the day, in the order of their names, which is the order of every list.</summary>
    public static IReadOnlyList<LineKind> Billed { get; } =
    [.. Table.OrderBy(kind => kind.Name, StringComparer.Ordinal)];

    /// <summary>Every kind that a statement carries: the billed ones, and then those that it only reports.</summary>
    public static IReadOnlyList<LineKind> All { get; } = [.. Billed, .. InInstalments, ReliefForfeit];

    /// <summary>The kinds that count in a statement's total.</summary>
    public static IReadOnlyList<LineKind> Totalled { get; } = [.. Billed, .. InInstalments];

    private static Dictionary<string, LineKind> ByName { get; } = All.ToDictionary(kind => kind.Name);

    public static LineKind Kind(this Charge charge) => Named(charge.Name());

    /// <summary>For a name that a service wrote. It throws for one that is not in the table.</summary>
    public static LineKind Named(string name) =>
        Find(name) ?? throw new KeyNotFoundException($"'{name}' is not a kind of line that this release knows.");

    public static LineKind? Find(string name) => ByName.GetValueOrDefault(name);
}
