using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 8.2.2: what a seller's registrations nominate is its ICAP. Our reading: a row in capacity wins.</summary>
public static class RegisteredIcap
{
    // Testing holds the registrations, and names them when it explains the value.
    private static readonly Source Registrations = new("registrations", "", 0, "");

    /// <summary>Whether registrations gave the row, so that no fact of this service stands behind it.</summary>
    public static bool IsRegistered(this Capacity row) => row.Fact.Table == Registrations.Table;

    /// <summary>A resource's capacity rows, with more for the days that only its registrations cover.</summary>
    public static IReadOnlyList<Capacity> Completing(
        IReadOnlyList<Capacity> given,
        Resource? resource,
        Nomination? nomination
    )
    {
        if (nomination is null || resource is null || !HasRegistrations(resource.Type))
        {
            return given;
        }

        var rows = given.ToList();
        foreach (var span in nomination.Spans)
        {
            var covered = given.Where(row => row.Seller == span.Seller).Select(row => row.Days).ToList();
            rows.AddRange(
                from days in span.Days.Span.Cut(covered)
                where !covered.Exists(days.Overlaps)
                select new Capacity(
                    Registrations,
                    resource.Id,
                    span.Seller,
                    days,
                    span.IcapMw.Number,
                    FrrMw: 0,
                    UnofferedMw: 0,
                    FrrZone: "",
                    Cause: ""
                )
            );
        }

        return rows;
    }

    private static bool HasRegistrations(ResourceType type) =>
        type.IsLikeDemand || type == ResourceType.PriceResponsiveDemand;
}
