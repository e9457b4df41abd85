using Capsettle.Contracts;

namespace Capsettle.Elcc.Engine;

/// <summary>Starts an analysis of a study. Each throws <see cref="StudyException"/> for a study that it cannot run.</summary>
public static class Analyses
{
    public static StudyRun<AdequacyResult> Adequacy(Study study)
    {
        var model = new StudyModel(study);
        return new(model, done =>
            TrialBudget.UntilPrecise(
                model,
                model.Settings.Trials,
                trials => new AdequacyAnalysis(model, trials),
                analysis => analysis.RelativeError,
                (analysis, warnings) => done(analysis.Result(warnings))
            )
        );
    }

    public static StudyRun<ElccResult> Elcc(Study study)
    {
        var model = new StudyModel(study);
        return new(model, done =>
            TrialBudget.UntilPrecise(
                model,
                ElccAnalysis.FirstTrials(model),
                trials => new ElccAnalysis(model, model.OwnMix, trials, detail: true),
                analysis => analysis.RatingError,
                (analysis, warnings) => done(ResultOf(model, analysis, warnings))
            )
        );
    }

    /// <summary>What Non-Performance Charges would cost a seller in each simulated year.</summary>
    /// <param name="balancingRatio">The ratio of every emergency. Without one, each hour's is worked out.</param>
    public static StudyRun<SellerRiskResult> Risk(Study study, Exposure exposure, decimal? balancingRatio)
    {
        var marginal = study with { Settings = study.Settings with { Method = ElccMethod.Marginal } };
        var model = new StudyModel(marginal, built =>
            Matching.Of(built, exposure).Any(match => match?.DrawsOutages == true)
        );
        return new(model, done =>
            TrialBudget.UntilPrecise(
                model,
                balancingRatio is null ? ElccAnalysis.FirstTrials(model) : ElccAnalysis.TrialsToFindLoad(model),
                trials => new SellerRiskAnalysis(model, exposure, balancingRatio, trials),
                analysis => analysis.RelativeError,
                (analysis, warnings) => done(analysis.Result(warnings))
            )
        );
    }

    private static ElccResult ResultOf(StudyModel model, ElccAnalysis analysis, string[] warnings)
    {
        var accreditation = new Accreditation(model, analysis, analysis.Adjustments());
        var (resources, totalUcapMw) = accreditation.Resources();
        var isMarginal = model.Settings.Method == ElccMethod.Marginal;
        var planning =
            isMarginal && Planning.HasPeak(model)
                ? Planning.Of(model, analysis.LoadScale, resources.Sum(resource => resource.IcapMw), totalUcapMw)
                : null;
        return new(
            model.Settings.Method,
            analysis.Trials,
            analysis.LoadScale.Estimate,
            analysis.Lole.Estimate,
            analysis.PortfolioUcapMw?.Estimate,
            accreditation.Classes(),
            resources
        )
        {
            Allocation = analysis.Allocation,
            Planning = planning,
            Combinations = accreditation.Combinations(),
            Risk = analysis.Risk!,
            Warnings =
            [
                .. analysis.Warnings,
                .. accreditation.Warnings(),
                .. warnings,
                .. analysis.InputWarnings(),
                .. RiskSummary.Warnings(analysis.Risk!),
                .. planning?.Warnings() ?? [],
            ],
        };
    }
}
