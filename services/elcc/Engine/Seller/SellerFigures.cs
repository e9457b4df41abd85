using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>From the bills of all the trials to the figures of a seller's risk.</summary>
internal sealed class SellerFigures
{
    private const int TailPercent = 95;

    private readonly Query query;
    private readonly YearlyCharges total;
    private readonly YearlyCharges[] byResource;

    // The highest charges first; of equals, the earliest.
    private readonly List<ChargedYear> ranked;

    public SellerFigures(SellerModel seller, Query query)
    {
        Seller = seller;
        this.query = query;
        total = new YearlyCharges(query.Plan);
        byResource = [.. seller.Exposure.Resources.Select(_ => new YearlyCharges(query.Plan))];
        foreach (var (chunk, answer) in query.Answers.Index())
        {
            foreach (var year in answer.Seller!.Charged)
            {
                total.Add(chunk, year.Trial, year.Cents.Sum());
                for (var i = 0; i < year.Resources.Length; i++)
                {
                    byResource[year.Resources[i]].Add(chunk, year.Trial, year.Cents[i]);
                }
            }
        }

        ranked =
        [
            .. query.Answers.SelectMany(answer => answer.Seller!.Charged).OrderByDescending(year => year.Cents.Sum()),
        ];
    }

    public SellerModel Seller { get; }

    public int ChargedYears => ranked.Count;

    public Sampled Mean => total.Mean();

    public IEnumerable<int> WorstTrials() => ranked.Take(SellerRiskResult.MostWorstYears).Select(year => year.Trial);

    public IEnumerable<ChargeRange> Distribution() => total.Distribution();

    public RiskFigures OfSeller() =>
        FiguresOf(total, outcome => outcome.Total, Seller.Exposure.Resources.Sum(CommittedMwDays));

    public IEnumerable<ResourceRisk> OfResources()
    {
        var tailYears = Math.Max(1, total.YearsBeyond(TailPercent));
        var inTail = ranked
            .Take(tailYears)
            .SelectMany(year => year.Resources.Zip(year.Cents))
            .ToLookup(one => one.First, one => one.Second);
        foreach (var (place, resource) in Seller.Exposure.Resources.Index())
        {
            var hasCommitment = resource.Levels[0].Stakes.Any(run => run.RpmMw.Number.Exceeds(0));
            yield return new ResourceRisk
            {
                Resource = resource.Resource,
                Follows = Seller.Matches[place]?.InWords() ?? "nothing: it gives its ICAP",
                Figures = FiguresOf(byResource[place], outcome => outcome.Resources[place], CommittedMwDays(resource)),
                PartOfTail = YearlyCharges.MeanOf(inTail[place], tailYears).ToString(),
                Cuts = { hasCommitment ? CutsOf(resource, place) : [] },
            };
        }
    }

    private static Measured Of(Sampled sampled) =>
        new() { Value = Math.Round(sampled.Value, 9) + 0.0, Stderr = Math.Round(sampled.Stderr, 9) };

    private IEnumerable<CommitmentCut> CutsOf(ExposedResource resource, int place)
    {
        foreach (var (i, level) in resource.Levels.Index().Skip(1))
        {
            yield return new CommitmentCut
            {
                Percent = level.CutPercent,
                Saving = Of(query.Total(answer => answer.Seller!.Resources[place].SavedDollars[i])),
                CreditGivenUp = level.HasCreditGivenUpCents ? new Money(level.CreditGivenUpCents).ToString() : "",
            };
        }
    }

    /// <summary>FRR MW count unless their seller answers for them with capacity.</summary>
    private decimal CommittedMwDays(ExposedResource resource) =>
        resource
            .Levels[0]
            .Stakes.Sum(run =>
                (Seller.Exposure.IsPhysical ? run.RpmMw : run.CommittedMw).Number * run.Days.Span.Length
            );

    private RiskFigures FiguresOf(
        YearlyCharges charges,
        Func<SellerOutcome, SellerSums> sumsOf,
        decimal committedMwDays
    )
    {
        return new RiskFigures
        {
            Charges = Of(charges.Mean()),
            ChanceOfAny = Of(charges.ChanceOfAny()),
            ChanceOfStopLoss = Expected(sums => sums.ChanceOfStopLoss),
            BonusMwh = Expected(sums => sums.BonusMwh),
            EmergencyHours = Expected(sums => sums.Hours),
            BonusAtRate = Expected(sums => sums.BonusDollars),
            Percentiles = { charges.Percentiles(committedMwDays) },
            CommittedMwDays = committedMwDays.Shown(),
            ChargesPerMwDay = committedMwDays > 0 ? Of(charges.Mean() / (double)committedMwDays) : null,
        };

        Measured Expected(Func<SellerSums, double> partOf) => Of(query.Total(answer => partOf(sumsOf(answer.Seller!))));
    }
}
