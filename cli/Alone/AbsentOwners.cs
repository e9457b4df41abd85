using Capsettle.Cli.Cases;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Alone;

/// <summary>A test is of the whole resource, so one owner's rows alone can pass a test that all of them together fail.</summary>
internal static class AbsentOwners
{
    // A sole owner's unit may test above its ICAP, and more so in the cold.
    private const decimal Margin = 1.1m,
        WinterMargin = 1.25m;

    /// <summary>One warning for each of the seller's tested resources that looks larger than the case's rows make it.</summary>
    public static List<Finding> Signs(string seller, List<Fact> facts)
    {
        var capacity = facts.Select(fact => fact.Capacity).OfType<CapacityFact>().ToLookup(row => row.Resource);
        var held = facts
            .Select(fact =>
                fact.Capacity?.Seller == seller ? fact.Capacity.Resource
                : fact.UnitTransfers?.ToSeller == seller ? fact.UnitTransfers.Resource
                : null
            )
            .ToHashSet();
        var tested = facts
            .Select(fact => fact.Resources)
            .OfType<ResourceFact>()
            .Where(row => held.Contains(row.Resource) && SharesTest(row.Type.To<ResourceType>()))
            .Select(row => row.Resource)
            .ToHashSet();
        var larger =
            from size in facts.Select(SizeIn).OfType<Size>().Concat(Nominated(facts))
            where tested.Contains(size.Resource)
            let owned = MostOwned(capacity[size.Resource], size.Year)
            where owned is not null && size.Mw.Exceeds(owned.Value * size.Margin)
            select new Sign(
                size.Resource,
                size.Origin,
                size.Column,
                $"{size.Resource} has {size.Mw.InWords()} MW here, but the case's sellers own at most {owned.Value.InWords()} MW of it in {size.Year}"
            );
        return
        [
            .. from sign in facts
                .Select(SenderIn)
                .OfType<Sign>()
                .Where(sign => tested.Contains(sign.Resource))
                .Concat(larger)
                .DistinctBy(sign => sign.Resource)
            select TableFacts.At(
                sign.Origin,
                sign.Column,
                $"{sign.What}. If another seller is committed on it, add that seller's capacity and commitments: without them {seller}'s test charge may be too low."
            ),
        ];
    }

    private static bool SharesTest(ResourceType type) => type.IsTested || type == ResourceType.Demand;

    private static Sign? SenderIn(Fact fact) =>
        fact switch
        {
            { Transfers: { SenderUnknown: true } row } => new(
                row.Resource,
                fact.Origin,
                "from_seller",
                $"the case lacks what {row.FromSeller} cleared on {row.Resource}"
            ),
            { UnitTransfers: { SenderUnknown: true } row } => new(
                row.Resource,
                fact.Origin,
                "from_seller",
                $"the case lacks what {row.FromSeller} owns of {row.Resource}"
            ),
            _ => null,
        };

    private static Size? SizeIn(Fact fact) =>
        fact switch
        {
            { Accreditation: { Stage: "final", IcapMw: not "" } row } => new(
                row.Resource,
                DeliveryYear.Parse(row.DeliveryYear),
                row.IcapMw.ToDecimal(),
                1,
                fact.Origin,
                "icap_mw"
            ),
            { NetRatings: { SummerMw: not "" } row } => new(
                row.Resource,
                DeliveryYear.Parse(row.DeliveryYear),
                row.SummerMw.ToDecimal(),
                Margin,
                fact.Origin,
                "summer_mw"
            ),
            { RatingTests: { } row } => new(
                row.Resource,
                DeliveryYear.Of(row.Date.ToDate()),
                row.TestedMw.ToDecimal() + row.OutageMw.ToDecimal(),
                Seasons.Of(row.Date.ToDate()) == Season.Winter ? WinterMargin : Margin,
                fact.Origin,
                "tested_mw"
            ),
            _ => null,
        };

    private static IEnumerable<Size> Nominated(List<Fact> facts) =>
        from fact in facts
        where fact.Registrations is not null
        group fact by (fact.Registrations.Resource, fact.Registrations.DeliveryYear) into rows
        select new Size(
            rows.Key.Resource,
            DeliveryYear.Parse(rows.Key.DeliveryYear),
            rows.Sum(fact => fact.Registrations.NominatedMw.ToDecimal()),
            Margin,
            rows.First().Origin,
            "nominated_mw"
        );

    /// <summary>On the year's best day, so that a derate is no sign. Null without a row in the year.</summary>
    private static decimal? MostOwned(IEnumerable<CapacityFact> capacity, DeliveryYear year)
    {
        var rows = capacity
            .Select(row =>
                (
                    Days: new DateSpan(row.Start.ToDate(), row.End.ToDate()).Intersect(year.Days),
                    Mw: row.IcapMw.ToDecimal()
                )
            )
            .Where(row => row.Days is not null)
            .ToList();
        return rows.Max(first =>
            (decimal?)rows.Where(row => row.Days!.Value.Contains(first.Days!.Value.Start)).Sum(row => row.Mw)
        );
    }

    /// <summary>What a row says of the whole resource, and the multiple of the ICAP owned that one owner could explain.</summary>
    private sealed record Size(
        string Resource,
        DeliveryYear Year,
        decimal Mw,
        decimal Margin,
        string Origin,
        string Column
    );

    private sealed record Sign(string Resource, string Origin, string Column, string What);
}
