using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf;

namespace Capsettle.Elcc.Engine;

/// <param name="WorstYears">The facts behind each of the report's worst years, in the same order.</param>
public sealed record SellerRiskResult(SellerRisk Report, IReadOnlyList<SimulatedFacts> WorstYears)
{
    public const int MostWorstYears = 3;

    /// <summary>When the system is short at the load that was priced, and which days of history make it so.</summary>
    public required RiskDetail Risk { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Finds the load and the generators' UCAP where they are not given, and then bills a seller for every trial.</summary>
internal sealed class SellerRiskAnalysis : IAnalysis
{
    // Each charged year keeps an amount for each resource, so this bounds the memory.
    private const long MostResourceYears = 25_000_000;

    private readonly StudyModel model;
    private readonly Exposure exposure;
    private readonly decimal? balancingRatio;
    private readonly int trials;
    private double loadScale;
    private double? generatorsUcapMw;
    private Query? query;
    private SellerFigures? figures;

    public SellerRiskAnalysis(StudyModel model, Exposure exposure, decimal? balancingRatio, int trials)
    {
        this.model = model;
        this.exposure = exposure;
        this.balancingRatio = balancingRatio;
        this.trials = trials;
        var mostTrials = MostResourceYears / exposure.Resources.Count;
        if (trials > mostTrials)
        {
            var cause =
                $"{trials:N0} are too many for a seller with {exposure.Resources.Count:N0} resources. Give at most {mostTrials:N0}.";
            throw new StudyException(new StudyProblem(StudyProblem.Settings, null, "trials", cause));
        }
    }

    /// <summary>The standard error of the mean charges, as a share of them. With no charge in sight, only enough short years can settle it.</summary>
    public double RelativeError
    {
        get
        {
            if (figures!.ChargedYears >= TrialBudget.FewestShortYears)
            {
                return figures.Mean.Stderr / figures.Mean.Value;
            }

            return figures.ChargedYears == 0 && query!.ShortYears >= TrialBudget.EnoughShortYears
                ? 0
                : double.PositiveInfinity;
        }
    }

    public IEnumerable<Query[]> Steps()
    {
        foreach (var step in balancingRatio is null ? Accredit() : FindLoad())
        {
            yield return step;
        }

        var probe = new Probe(trials, [new Scenario(model.OwnMix, loadScale)])
        {
            Detail = true,
            Seller = new SellerTerms(exposure.ToByteArray(), balancingRatio, generatorsUcapMw),
        };
        query = new Query("Billing the simulated years", probe, model.Years.Count);
        yield return [query];
        figures = new SellerFigures(new SellerModel(model, probe.Seller), query);
    }

    public SellerRiskResult Result(string[] ofPrecision)
    {
        var worst = figures!
            .WorstTrials()
            .Select(trial => YearReplay.Of(model, figures.Seller, query!, trial))
            .ToList();
        var report = new SellerRisk
        {
            Seller = exposure.Seller,
            DeliveryYear = figures.Seller.Year.ToString(),
            Trials = model.IsRandom ? trials : Math.Max(trials, model.Settings.Trials),
            Seed = model.Settings.Seed,
            LoadScale = loadScale,
            BalancingRatio = balancingRatio?.ToText() ?? "",
            Total = figures.OfSeller(),
            Resources = { figures.OfResources() },
            Distribution = { figures.Distribution() },
            WorstYears = { worst.Select(year => year.Bill) },
        };
        if (generatorsUcapMw is { } ucapMw)
        {
            report.GeneratorsUcapMw = ucapMw;
        }

        var risk = RiskSummary.Of(model, query!);
        return new SellerRiskResult(report, worst.ConvertAll(year => year.Facts))
        {
            Risk = risk,
            Warnings =
            [
                .. exposure.Warnings,
                .. ofPrecision,
                .. FewYearsWarnings(),
                .. RateWarnings.OfSimulation(model, loadScale),
                .. RiskSummary.Warnings(risk),
            ],
        };
    }

    private IEnumerable<string> FewYearsWarnings()
    {
        if (model.IsRandom && figures!.ChargedYears < TrialBudget.EnoughShortYears)
        {
            yield return $"only {figures.ChargedYears:N0} of {trials:N0} simulated years have a charge, which is too few to tell the mean or the tail. A figure of zero does not mean that there is no risk.";
        }
    }

    private IEnumerable<Query[]> FindLoad()
    {
        if (model.Settings.RatingLoadScale is { } given)
        {
            loadScale = given;
            yield break;
        }

        var calibration = new LoadCalibration(model, model.OwnMix, trials);
        foreach (var step in calibration.Steps())
        {
            yield return step;
        }

        loadScale = calibration.Found.LoadScale;
    }

    /// <summary>The marginal method is the one that accredits every generator.</summary>
    private IEnumerable<Query[]> Accredit()
    {
        var analysis = new ElccAnalysis(model, model.OwnMix, trials);
        foreach (var step in analysis.Steps())
        {
            yield return step;
        }

        var accreditation = new Accreditation(model, analysis, analysis.Adjustments());
        loadScale = analysis.LoadScale.Value;
        generatorsUcapMw = accreditation.OfferedUcapMw(rated => rated.Kind != ResourceType.Demand);
    }
}
