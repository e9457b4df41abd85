using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Emergencies;

/// <summary>Small emergencies, written in place.</summary>
internal static class Storms
{
    public const string First = "2025-12-23T18:00";
    public const string Second = "2025-12-23T18:05";
    public const string End = "2025-12-23T18:10";

    /// <summary>Both intervals of <see cref="TwoIntervals"/>.</summary>
    public const string Throughout = $"start={First} end={End}";

    /// <summary>Two intervals across the RTO in December 2025, at a rate of $365, with no resource yet.</summary>
    public static Scenario TwoIntervals() =>
        new Scenario(2025)
            .Add("lda_parameters", "delivery_year=$year lda=RTO net_cone_icap=360")
            .Add("emergencies", $"area=RTO {Throughout}");

    /// <summary>
    /// G1 and G2 each commit 100 MW, and give 40 and 120. The ratio is 0.8, so in each interval S1 pays 40 x $365 =
    /// $14,600 and S2 receives it.
    /// </summary>
    public static Scenario OneShortOneLong() =>
        TwoIntervals()
            .Unit("G1", 100, 100)
            .Unit("G2", 130, 100, seller: "S2")
            .Add("performance", $"resource=G1 start={First} mw=40", $"resource=G1 start={Second} mw=40")
            .Add("performance", $"resource=G2 {Throughout} mw=120");

    /// <summary>A demand resource that owes 10 MW of reduction, and whose load test is waived.</summary>
    public static Scenario Demand(this Scenario storm, string id, string seller, string type = "demand") =>
        storm
            .Unit(id, 10, 5, type, factor: 0.5m, seller)
            .Add("registrations", $"registration={id}-R resource={id} delivery_year=$year nominated_mw=10 waived=true");

    public static Fact Reading(string resource, string start, string mw) =>
        new()
        {
            Performance = new PerformanceFact
            {
                Resource = resource,
                Start = start,
                Mw = mw,
            },
        };

    /// <summary>The lines of a run, as "minute party resource shortfall bonus amount credit". A blank cell is a dash.</summary>
    public static string[] Lines(this Run run) =>
        [
            .. run.Rows("performance_lines")
                .Select(row =>
                    $"{row["time"][11..16]} {row["party"]} {row["resource"]} {Plain(row["shortfall_mw"])} "
                    + $"{Plain(row["bonus_mw"])} {Plain(row["amount"])} {Plain(row["credit"])}"
                ),
        ];

    private static string Plain(string number) => number.Length == 0 ? "-" : number.TrimEnd('0').TrimEnd('.');
}
