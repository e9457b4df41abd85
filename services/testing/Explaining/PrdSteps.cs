using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Rules;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>The steps behind the test of a seller's price responsive demand in one zone.</summary>
internal sealed class PrdSteps(Working working, TestingBook book, Question question)
{
    private const string Section = "Manual 18, 3A.6.3A";

    public Term NetShortfall()
    {
        var year = DeliveryYear.Of(question.Day.ToDate());
        var resources = book.DemandOf(
            question.Seller,
            question.Zone,
            year.StartYear,
            ResourceType.PriceResponsiveDemand
        );
        var netMw = PrdTests.Of(question.Seller, question.Zone, year, resources).FirstOrDefault()?.ShortfallMw
            ?? throw Working.Gone();
        var parts =
            from resource in PrdTests.CommittedBy(question.Seller, resources)
            from tested in resource.Registrations
            where !tested.Registration.Waived
            select OfRegistration(resource, tested);
        return working.Step(
            $"Net PRD test shortfall of {question.Seller} in {question.Zone}",
            "net shortfall",
            netMw.Number,
            Working.Mw,
            $"max(0, {Sum(parts)})",
            Section,
            "Over-performance nets within the zone. A waived registration is left out, with its share."
        );
    }

    private static Term Nominated(TestedRegistration tested) =>
        Read(tested.Registration.Fact, "nominated_mw", tested.Registration.NominatedMw);

    private Term OfRegistration(DemandResource resource, TestedRegistration tested)
    {
        var day = tested.Standing!.Test.Day;
        var title = $"Shortfall of registration {tested.Registration.Id}";
        var holdings = PrdTests.HoldingsAtTest(resource, tested).FindAll(holding => holding.CommitmentMw.Exceeds(0));
        if (holdings.Find(holding => holding.Seller == question.Seller) is not { } holding)
        {
            var note = $"{question.Seller} was not committed on {day:O}, the day of its test.";
            var how = Of($"0").Citing(tested.Standing.Test.Fact);
            return working.Step(title, "registration's shortfall", 0, Working.Mw, how, Section, note);
        }

        var terms = new PositionTerms(working, resource.Position);
        var own = terms.Commitment(holding, day);
        var all = PositionTerms.OfAllOwners(own, holdings.Where(other => other != holding));
        var hasNominations = resource.Registrations.Sum(one => one.Registration.NominatedMw).Exceeds(0);
        var share = working.Step(
            $"Share of registration {tested.Registration.Id} in the commitment of {day:O}",
            "share",
            PrdTests.ShareMw(resource, tested),
            Working.Mw,
            hasNominations
                ? Of($"{all} * {Nominated(tested)} / ({Sum(resource.Registrations.Select(Nominated))})")
                : Of($"0"),
            Section
        );
        var shareInIcap = resource.Position.Factor.Final.Number.Exceeds(0) ? Of($"{share} / {terms.Factor}") : Of($"0");
        var reduction = new LoadSteps(working, book, question).Reduction(tested);
        var whole = Of($"min({Nominated(tested)}, {shareInIcap}) - {reduction}");
        return working.Step(
            title,
            "registration's shortfall",
            PrdTests.ShortfallMw(question.Seller, resource, tested),
            Working.Mw,
            holdings.Count == 1 ? whole : Of($"({whole}) * ({own} / {all})"),
            Section
        );
    }
}
