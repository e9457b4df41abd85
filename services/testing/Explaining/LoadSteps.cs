using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Rules;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>The steps behind a seller's load management test in one zone and product.</summary>
internal sealed class LoadSteps(Working working, TestingBook book, Question question)
{
    private const string Section = "Manual 18, 8.7";

    private readonly DateOnly day = question.Day.ToDate();
    private readonly DeliveryYear year = DeliveryYear.Of(question.Day.ToDate());

    private List<DemandResource> Resources => book.DemandOf(question.Seller, question.Zone, year.StartYear, Type);

    private ResourceType Type =>
        question.Charge == Charge.PrdTest.Name() ? ResourceType.PriceResponsiveDemand : ResourceType.Demand;

    public Term NetShortfall()
    {
        var resources = Resources;
        var net = LoadAssessments
            .Of(question.Seller, question.Zone, year, resources)
            .FirstOrDefault(one => one.Product == question.Product)
            ?.ShortfallMw
            ?? throw Working.Gone();
        var parts = resources
            .Where(resource => resource.SummerAverages.ContainsKey((question.Seller, question.Product)))
            .Select(ShortfallOf);
        return working.Step(
            $"Net shortfall of {question.Seller} in {question.Zone} ({question.Product})",
            "net shortfall",
            net.Number,
            Working.Mw,
            $"max(0, {Sum(parts)})",
            Section,
            "Over-performance nets within the zone and product."
        );
    }

    public Term InForce()
    {
        var parts = (
            from resource in Resources
            from holding in resource.Position.Holdings
            where holding.Seller == question.Seller && holding.Days.Contains(day)
            from tranche in holding.InForce
            where
                tranche.Product == question.Product
                && tranche.Lda == question.Lda
                && tranche.Auction == question.Auction
                && tranche.OwnPrice == question.OwnPrice
            select (
                Mw: tranche.Mw.Number,
                Term: new PositionTerms(working, resource.Position).InForce(holding, day, tranche)
            )
        ).ToList();
        var origin = question.Auction.Length > 0 ? $"from {question.Auction}" : "at the LDA price";
        origin += question.OwnPrice.Length > 0 ? $" at ${question.OwnPrice}" : "";
        return parts is [var only]
            ? only.Term
            : working.Step(
                $"Demand MW of {question.Seller} in {question.Lda} ({question.Product}) {origin}",
                "MW",
                parts.Sum(part => part.Mw),
                Working.Mw,
                Sum(parts.Select(part => part.Term))
            );
    }

    private Term ShortfallOf(DemandResource resource)
    {
        var name = resource.Position.Resource;
        var terms = new PositionTerms(working, resource.Position);
        var own = (question.Seller, question.Product);
        var shown = resource
            .SummerAverages.Keys.Where(key => !working.OwnOnly || key.Seller == question.Seller)
            .ToList();
        var others = resource
            .SummerAverages.Where(average => !shown.Contains(average.Key))
            .Select(average => average.Value)
            .ToList();
        var committed =
            resource.SummerAverages.Count == 1
                ? Average(own)
                : working.Step(
                    $"Summer average commitment of all {name}",
                    "resource's average",
                    resource.SummerAverages.Values.Sum(),
                    Working.Mw,
                    Sum([
                        .. shown.Select(Average),
                        .. others.Count == 0 ? [] : new[] { Named("the other owners' part", others.Sum()) },
                    ]),
                    Section
                );
        var nominated = resource.Registrations.Sum(one => one.Registration.NominatedMw);
        var allNominated =
            resource.Registrations.Count == 1
                ? Nominated(resource.Registrations[0])
                : working.Step(
                    $"Nominated MW of {name}",
                    "all nominated MW",
                    nominated,
                    Working.Mw,
                    Sum(resource.Registrations.Select(Nominated))
                );
        var sum = Sum(resource.Registrations.Where(one => !one.Registration.Waived).Select(OfRegistration));
        if (resource.Registrations.All(one => one.Registration.Waived))
        {
            sum.Citing(allNominated.Facts);
        }

        var isShared = resource.SummerAverages.Count != 1 && resource.SummerAverages.Values.Sum().Exceeds(0);
        return working.Step(
            $"Load test shortfall of {question.Seller} on {name} ({question.Product})",
            "resource's shortfall",
            resource.NetShortfallMw(own.Seller, own.Product, new GapLog()),
            Working.Mw,
            isShared ? Of($"({sum}) * ({Average(own)} / {committed})") : sum,
            Section,
            resource.Registrations.Any(one => one.Registration.Waived)
                ? "A waived registration drops out with its share."
                : ""
        );

        static Term Nominated(TestedRegistration one) =>
            Read(one.Registration.Fact, "nominated_mw", one.Registration.NominatedMw);

        Term Average((string Seller, string Product) key)
        {
            var summer = year.JuneToSeptember();
            var mwDays =
                from holding in resource.Position.Holdings
                where holding.Seller == key.Seller && holding.Days.Span.Overlaps(summer)
                let days = holding.Days.Span.Intersect(summer)!.Value
                from mw in CommittedMw(holding, days.Start, key.Product)
                select Of($"{mw} * {Named("days", days.Length)}");
            return working.Step(
                $"Summer average commitment of {key.Seller} on {name} ({key.Product})",
                "summer average",
                resource.SummerAverages[key],
                Working.Mw,
                $"({Sum(mwDays)}) / {Named("days from June to September", summer.Length)}",
                Section
            );
        }

        IEnumerable<Term> CommittedMw(Holding holding, DateOnly first, string product)
        {
            if (holding.Commitments.Any(one => one.Product == product))
            {
                yield return terms.Commitment(holding, first, holding.Commitments.Count == 1 ? "" : product);
            }

            if (holding.FrrMw > 0 && product == resource.Position.Product)
            {
                yield return $"{terms.Frr(holding, first)} * {terms.Factor}";
            }
        }

        Term OfRegistration(TestedRegistration one)
        {
            var share = working.Step(
                $"Share of registration {one.Registration.Id}",
                "share",
                resource.ShareMw(one.Registration),
                Working.Mw,
                nominated.Exceeds(0)
                    ? Of($"{committed} * {Nominated(one)} / {allNominated}")
                    : Of($"{committed} / {Named("registrations", resource.Registrations.Count)}"),
                Section
            );
            var isManual18 = resource.Position.Follows(RuleOption.LoadTestShortfall);
            var testedShare = isManual18 ? CappedShare(one, share) : share;
            var how = Of($"{testedShare} - {Reduction(one)} * {terms.Factor}");
            return working.Step(
                $"Shortfall of registration {one.Registration.Id}",
                "registration's shortfall",
                resource.ShortfallMw(one),
                Working.Mw,
                how,
                Section,
                isManual18 ? "The load_test_shortfall option: its compliance position x f." : ""
            );
        }

        Term CappedShare(TestedRegistration one, Term share)
        {
            var hasFactor = resource.Position.Factor.Final.Number.Exceeds(0);
            return $"min({Nominated(one)} * {terms.Factor}, {(hasFactor ? share : Of($"0"))})";
        }
    }

    public Term Reduction(TestedRegistration one)
    {
        var test = one.Standing!.Test;
        var id = one.Registration.Id;
        var sites = book
            .Sites.Rows.Where(site => site.Registration == id && site.Year == year)
            .OrderBy(site => site.Id, StringComparer.Ordinal)
            .Select(site =>
                new MeterSteps(working, site, Seasons.Of(test.Day)).OfTest(test, book.ReadingsOf(site.Id, test.Day))
            );
        var how = test.ReductionMw is { } given ? Read(test.Fact, "reduction_mw", given) : Sum(sites).Citing(test.Fact);
        var retestNotes = string.Concat(one.Notes.Select(note => $"{note.Test.Day:O}: {note.Message}. "));
        var note =
            one.Tests.Count == 1
                ? ""
                : $"Of its {one.Tests.Count} tests, that of {test.Day:O} stands (Manual 18, 8.7). {retestNotes}";
        return working.Step(
            $"Reduction of registration {id}",
            "reduction",
            one.ReductionMw,
            Working.Mw,
            how.Citing(one.Tests.Select(other => other.Test.Fact)),
            "Manual 18, 8.6",
            note
        );
    }
}
