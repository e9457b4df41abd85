using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>Manual 18, 3A.6.3A and 9.4.3: the test of one seller's price responsive demand in one zone, in ICAP.</summary>
public static class PrdTests
{
    private const string UnknownCommitment =
        "Its commitment on the day of its test is not known, so the PRD test is withheld. Supply what its other gaps ask for.";

    /// <summary>Over-performance nets within the zone. There is no assessment for a seller that owes nothing there.</summary>
    public static IEnumerable<LoadAssessment> Of(
        string seller,
        string zone,
        DeliveryYear year,
        IReadOnlyList<DemandResource> resources
    )
    {
        var committed = CommittedBy(seller, resources);
        if (committed.Count == 0)
        {
            yield break;
        }

        var gaps = new GapLog();
        decimal? netMw = 0;
        foreach (var resource in committed)
        {
            netMw += ShortfallMw(seller, resource, gaps);
        }

        var holdings = committed.SelectMany(resource => resource.Position.Holdings);
        yield return new LoadAssessment
        {
            Seller = seller,
            Zone = zone,
            Year = year.StartYear,
            IsOfPrd = true,
            ShortfallMw = netMw?.ExcessOver(0),
            Holdings = { holdings.Where(holding => holding.Seller == seller) },
            Gaps = { gaps.ToList() },
        };
    }

    public static List<DemandResource> CommittedBy(string seller, IEnumerable<DemandResource> resources) =>
        [
            .. resources.Where(resource =>
                resource.Position.Holdings.Any(holding => holding.Seller == seller && holding.IsCommitted)
            ),
        ];

    /// <summary>Every seller's holding on the day of the test that stands.</summary>
    public static List<Holding> HoldingsAtTest(DemandResource resource, TestedRegistration tested) =>
        [.. resource.Position.Holdings.Where(holding => holding.Days.Contains(tested.Standing!.Test.Day))];

    /// <summary>A registration's share of the test day's commitment, by nominated MW.</summary>
    public static decimal ShareMw(DemandResource resource, TestedRegistration tested)
    {
        var committedMw = HoldingsAtTest(resource, tested).Sum(holding => holding.CommitmentMw);
        var nominatedMw = resource.Registrations.Sum(one => one.Registration.NominatedMw);
        return nominatedMw.Exceeds(0) ? committedMw * tested.Registration.NominatedMw / nominatedMw : 0;
    }

    /// <summary>
    /// min(nominated MW, its share / f) - its reduction. Our reading: sellers share that by their commitments on the
    /// test day, so one with none that day has neither a shortfall nor a reduction.
    /// </summary>
    public static decimal ShortfallMw(string seller, DemandResource resource, TestedRegistration tested)
    {
        var holdings = HoldingsAtTest(resource, tested);
        var ownMw = holdings.Where(holding => holding.Seller == seller).Sum(holding => holding.CommitmentMw);
        if (!ownMw.Exceeds(0))
        {
            return 0;
        }

        var factor = resource.Position.Factor.Final.Number;
        var shareInIcap = factor.Exceeds(0) ? ShareMw(resource, tested) / factor : 0;
        var shortfallMw = Math.Min(tested.Registration.NominatedMw, shareInIcap) - tested.ReductionMw!.Value;
        return shortfallMw * (ownMw / holdings.Sum(holding => holding.CommitmentMw));
    }

    private static decimal? ShortfallMw(string seller, DemandResource resource, GapLog gaps)
    {
        var year = resource.Year.Days;
        var withheld = Withheld.FromSeller(seller, "", year, Charge.PrdTest.Kind());
        if (!resource.HasEveryReduction(withheld, gaps))
        {
            return null;
        }

        var tested = resource.Registrations.Where(one => !one.Registration.Waived).ToList();
        var isUndecided = tested.Exists(one => HoldingsAtTest(resource, one).Exists(holding => holding.Undecided));
        if (tested.Count > 0 && (isUndecided || resource.Position.Factor.Final is null))
        {
            var cause = GapCause.OfResource(resource.Position.Resource, "test_day_commitment", UnknownCommitment);
            gaps.Add(cause, year, withheld);
            return null;
        }

        return tested.Sum(one => ShortfallMw(seller, resource, one));
    }
}
