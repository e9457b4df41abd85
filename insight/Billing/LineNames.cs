using System.Text.RegularExpressions;
using Capsettle.Market;

namespace Capsettle.Insight.Billing;

/// <summary>
/// Finds the lines that a name on PJM's bill stands for. PJM gives a charge and its credit one name, and puts some kinds
/// together that are apart here. Every kind is also known by its own name and label.
/// </summary>
internal static partial class LineNames
{
    /// <summary>PJM's names without their last word, Charge or Credit, each with the kinds that it covers.</summary>
    public static IReadOnlyList<(string[] Names, string[] Kinds)> OfPjm { get; } =
    [
        (["Capacity Resource Deficiency"], ["deficiency", "accreditation_deficiency"]),
        (["Transmission Upgrade Delay", "Qualifying Transmission Upgrade Compliance"], ["transmission_delay"]),
        (["Generation Resource Rating Test Failure"], ["rating_test"]),
        (["Generation Operational Test Failure"], ["operational_test"]),
        (["Load Management Test Failure"], ["load_test"]),
        (["DER Capacity Aggregation Resource Test Failure"], ["der_test"]),
        (["PRD Commitment Compliance"], ["prd_compliance", "prd_compliance_credit"]),
        (["PRD Test Failure"], ["prd_test", "prd_test_credit"]),
        (["FRR Capacity Resource Deficiency", "FRR LSE Capacity Resource Deficiency"], ["frr_deficiency"]),
        (["RPM Auction"], ["auction_credit", "auction_charge", "make_whole_charge", "relief_forfeit"]),
        (["Resource Make-Whole"], ["make_whole_charge"]),
        (
            ["Auction Specific MW Transaction", "Auction Specific MW Capacity Transaction"],
            ["transfer_charge", "transfer_credit"]
        ),
        (["Capacity Transfer Rights"], ["ctr_credit", "ctr_transfer_charge", "ctr_transfer_credit"]),
        (["Incremental Capacity Transfer Rights"], ["incremental_ctr_credit"]),
        (["Capacity Export"], ["export_charge", "export_credit", "export_revenue_credit"]),
        (["Price Responsive Demand", "LSE PRD"], ["prd_credit"]),
    ];

    /// <summary>Those of some lines that a name stands for. None where it is not the name of a capacity line.</summary>
    public static List<BillLine> Find(string name, IReadOnlyList<BillLine> among)
    {
        if (among.Where(line => line.Name == name).ToList() is { Count: > 0 } ownName)
        {
            return ownName;
        }

        var stem = StemOf(name);
        var side = SideOf(name);
        return
        [
            .. among.Where(line =>
                (side is null || side == SideOf(line)) && NamesOf(line.Kind).Any(known => StemOf(known) == stem)
            ),
        ];
    }

    /// <summary>" Did you mean ...?", or nothing where no name is close.</summary>
    public static string Suggestion(string name, IEnumerable<BillLine> among) =>
        NearestName.Of(name, among.SelectMany(line => NamesOf(line.Kind)).Distinct()) is { } nearest
            ? $" Did you mean {nearest}?"
            : "";

    private static IEnumerable<string> NamesOf(LineKind kind) =>
        [.. OfPjm.Where(row => row.Kinds.Contains(kind.Name)).SelectMany(row => row.Names), kind.Label, kind.Name];

    /// <summary>Manual 18, 8.2.2: relief lowers the auction credit, so PJM shows the forfeit among the credits.</summary>
    private static Direction SideOf(BillLine line) =>
        line.Kind == LineKinds.ReliefForfeit ? Direction.Receives : line.Direction;

    private static Direction? SideOf(string name) =>
        WordsOf(name).LastOrDefault() switch
        {
            "charge" or "charges" => Direction.Pays,
            "credit" or "credits" => Direction.Receives,
            _ => null,
        };

    /// <summary>A name without case, punctuation, PJM's number for the line, or the words that only say its side.</summary>
    private static string StemOf(string name) =>
        string.Concat(
            WordsOf(name)
                .Where(word => word is not ("daily" or "charge" or "charges" or "credit" or "credits" or "penalty"))
        );

    private static IEnumerable<string> WordsOf(string name) =>
        Word().Matches(name.ToLowerInvariant()).Select(word => word.Value);

    [GeneratedRegex("[a-z]+")]
    private static partial Regex Word();
}
