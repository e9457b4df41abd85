namespace Capsettle.Elcc.Engine;

/// <summary>The reliability indices of a study as it is given.</summary>
internal sealed class AdequacyAnalysis(StudyModel model, int trials) : IAnalysis
{
    private readonly Query query = new(
        "Simulating",
        new Probe(trials, [new Scenario(model.OwnMix, model.Settings.LoadScale)]) { Detail = true },
        model.Years.Count
    );

    /// <summary>The greater standard error of LOLE and of EUE, as a share of the index.</summary>
    public double RelativeError =>
        query.ShortYears < TrialBudget.FewestShortYears
            ? double.PositiveInfinity
            : new[] { ReliabilityIndex.LoleDays, ReliabilityIndex.EueMwh }
                .Select(Index)
                .Max(index => index.Stderr / index.Value);

    public IEnumerable<Query[]> Steps() =>
        [
            [query],
        ];

    public AdequacyResult Result(string[] warnings) =>
        new(
            model.Fleet.HasOutages ? trials : Math.Max(trials, model.Settings.Trials),
            model.Settings.LoadScale,
            Index(ReliabilityIndex.LoleDays),
            Index(ReliabilityIndex.LolePeakDays),
            Index(ReliabilityIndex.Lolh),
            Index(ReliabilityIndex.EueMwh),
            Index(ReliabilityIndex.Events)
        )
        {
            Risk = EventReplay.RiskOf(model, query),
            Warnings =
                model.Fleet.HasOutages && query.ShortYears < TrialBudget.EnoughShortYears
                    ? [.. warnings, TrialBudget.TooFew(trials, query.ShortYears)]
                    : warnings,
        };

    /// <summary>Seeing no shortfall does not make an index certainly zero. Its error is then one short hour, of the largest unit.</summary>
    private Estimate Index(ReliabilityIndex index) =>
        query.Mean(0, index) is { Value: 0 } && model.Fleet.HasOutages
            ? new(
                0,
                (index == ReliabilityIndex.EueMwh ? model.Study.Units.Max(unit => unit.Offered * unit.Mw) : 1.0)
                    / trials
            )
            : query.Mean(0, index).Estimate;
}
