namespace Capsettle.Contracts;

/// <summary>The five services, and who receives each kind of result.</summary>
public static class Services
{
    public const string Commitments = "commitments",
        Testing = "testing",
        Elcc = "elcc",
        Charges = "charges",
        Allocation = "allocation";

    /// <summary>The receiver of events for the outside world.</summary>
    public const string Public = "public";

    public static IReadOnlyList<string> All { get; } = [Elcc, Commitments, Testing, Charges, Allocation];

    /// <summary>
    /// The longest way that a change can travel. Testing's registrations can give a resource's ICAP. Commitments lists
    /// a resource or an emergency, elcc answers with a factor and testing with the lowest outputs, and only then is
    /// there a position. No nomination, listing or answer depends on a position, so there is no loop.
    /// </summary>
    public static IReadOnlyList<string> Flow { get; } =
    [Testing, Commitments, Elcc, Testing, Commitments, Testing, Charges, Allocation];

    public static IReadOnlyList<string> ReceiversOf(string kind) =>
        kind switch
        {
            "listing" => [Elcc, Testing, Charges],
            "factor" or "nomination" or "lowest_output" => [Commitments],
            "year_terms" => [Commitments, Charges, Allocation],
            "price_table" or "parameter_table" or "cleared_bid" => [Charges],
            "zonal_terms" => [Charges, Allocation],
            "position" or "departure" or "emergency_day" => [Testing],
            "assessment" or "load_assessment" or "assessed_hour" => [Charges],
            "own_seller" => [Charges, Allocation],
            "bill" or "priced_hour" or "frr_rates" or "rule_set" or "places" => [Allocation],
            _ => [],
        };
}
