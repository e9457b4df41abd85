namespace Capsettle.Elcc.Engine;

/// <summary>Rates the classes of one resource mix: by RAA Schedule 9.1 B to D, or at the margin.</summary>
internal sealed class ElccAnalysis(StudyModel model, double[] mix, int trials, bool detail = false) : IAnalysis
{
    private readonly List<string> warnings = [];
    private Query? measured;

    public double[] Mix => mix;

    public RatedClass[] Classes { get; } = ClassesRated(model);

    public Sampled LoadScale { get; private set; } = 0;

    public Sampled Lole { get; private set; } = 0;

    public Sampled? PortfolioUcapMw { get; private set; }

    /// <summary>In the order of <see cref="Classes"/>.</summary>
    public Sampled[] Ratings { get; private set; } = [];

    public Sampled[] LastIn { get; private set; } = [];

    public Sampled[] FirstIn { get; private set; } = [];

    public AllocationRule? Allocation { get; private set; }

    public RiskDetail? Risk { get; private set; }

    public int Trials => model.IsRandom ? trials : Math.Max(trials, model.Settings.Trials);

    public IEnumerable<string> Warnings => warnings.Distinct();

    /// <summary>The greatest standard error of a rating; without limit while there are too few shortfalls to measure it.</summary>
    public double RatingError { get; private set; }

    private bool AdjustsByRisk => model.Settings.Adjustment == AdjustmentHours.Risk;

    public static RatedClass[] ClassesRated(StudyModel model) =>
        [.. model.Classes.Where(rated => rated.IsElcc || model.Settings.Method == ElccMethod.Marginal)];

    /// <summary>Refuses a study that cannot be rated, and gives the trials to begin with.</summary>
    public static int FirstTrials(StudyModel model)
    {
        StudyException.ThrowIfAny(StudyChecks.RatingProblems(model));
        if (ClassesRated(model).Length == 0)
        {
            throw new StudyException(
                new StudyProblem(
                    StudyProblem.Settings,
                    null,
                    "method",
                    "the study has no variable, storage, combination or hydropower resource to rate. The marginal method rates its other classes too."
                )
            );
        }

        return TrialsToFindLoad(model);
    }

    /// <summary>The trials to begin with. It refuses too few to calibrate the load on.</summary>
    public static int TrialsToFindLoad(StudyModel model)
    {
        var trials = model.Settings.Trials;
        if (model.Settings is { RatingLoadScale: not null, Precision: null })
        {
            // Only the simulation can tell how many years are short at a given load.
            return trials;
        }

        var shortShare = Math.Min(1, model.Settings.TargetLole);
        var needed = TrialBudget.Needed(1, shortShare);
        if (model.Settings.Precision is not null)
        {
            return (int)Math.Min(StudySettings.MostTrials, Math.Max(trials, needed));
        }

        return !model.IsRandom || trials * shortShare >= TrialBudget.FewestShortYears
            ? trials
            : throw new StudyException(
                new StudyProblem(
                    StudyProblem.Settings,
                    null,
                    "trials",
                    $"too few shortfalls to tell: {trials:N0} trials at a target of {model.Settings.TargetLole} days a year. About {needed:N0} trials would do."
                )
            );
    }

    public Sampled RatingOf(RatedClass rated) => Ratings[Array.IndexOf(Classes, rated)];

    public double NameplateMw(RatedClass rated) => mix[rated.Index] * rated.NameplateMw;

    /// <summary>What the study's rates and shares fail to do, at the load that this analysis found.</summary>
    public IEnumerable<string> InputWarnings() =>
        [
            .. RateWarnings.OfSimulation(model, LoadScale.Value),
            .. model.Settings.Method == ElccMethod.Marginal ? RateWarnings.OfAccreditation(model) : [],
        ];

    /// <summary>For an analysis that has finished.</summary>
    public PerformanceAdjustments Adjustments() =>
        new(model, AdjustsByRisk ? new ShortHourOutput(model, measured!) : new PeakHourOutput(model, mix));

    public IEnumerable<Query[]> Steps()
    {
        IRatedSystem load = model.Settings.RatingLoadScale is { } scale
            ? new GivenLoad(model, new Scenario(mix, scale), trials)
            : new LoadCalibration(model, mix, trials);
        foreach (var step in load.Steps())
        {
            yield return step;
        }

        var lastIn = new ClassRates(
            model,
            "Rating the classes",
            load,
            SweepAxis.LoadScale,
            Classes,
            trials,
            detail,
            AdjustsByRisk
        );
        foreach (var step in model.Settings.Method == ElccMethod.Marginal ? lastIn.Steps() : Average(load, lastIn))
        {
            yield return step;
        }

        Lole = lastIn.Lole;
        LoadScale = load.Found.LoadScale + load.Error(lastIn.Lole);
        Ratings = model.Settings.Method == ElccMethod.Marginal ? lastIn.Rates : Ratings;
        Risk = detail ? RiskSummary.Of(model, lastIn.AtTarget) : null;
        measured = AdjustsByRisk ? lastIn.Measured : null;
        var shortYears = lastIn.AtTarget.ShortYears;
        RatingError = shortYears is > 0 and < TrialBudget.EnoughShortYears
            ? double.PositiveInfinity
            : Ratings.Max(rating => rating.Stderr);
        warnings.AddRange(lastIn.Warnings);
        if (model.IsRandom && double.IsInfinity(RatingError))
        {
            warnings.Add(TrialBudget.TooFew(trials, shortYears));
        }
    }

    private IEnumerable<Query[]> Average(IRatedSystem load, ClassRates lastIn)
    {
        // At a given load, the firm MW must match the LOLE found there, so that comes first.
        var isGiven = load is GivenLoad;
        foreach (var step in isGiven ? lastIn.Steps() : [])
        {
            yield return step;
        }

        var target = isGiven ? lastIn.Lole.Value : model.Settings.TargetLole;

        // B: outage-free capacity takes the place of the ELCC Resources. Demand response stays.
        var bare = load.Found with { Mix = [.. model.Classes.Select(rated => rated.IsElcc ? 0 : mix[rated.Index])] };
        var enough = (long)
            Math.Floor((bare.LoadScale * model.MostLoadMw + model.Settings.PrimaryReserveMw + 1) * Sweep.PerMw);
        var firm = new Calibration(
            model,
            "Finding the Portfolio UCAP",
            bare,
            SweepAxis.FirmMw,
            enough,
            0,
            trials,
            target
        );
        var firstIn = new ClassRates(
            model,
            "Rating the classes",
            firm,
            SweepAxis.FirmMw,
            Classes,
            trials,
            detail: false,
            output: false
        );
        var rating = isGiven ? firstIn.Steps() : Query.Together([lastIn.Steps(), firstIn.Steps()]);
        foreach (var step in firm.Steps().Concat(rating))
        {
            yield return step;
        }

        // Other draws would move the firm MW both directly and through the load that it has to carry, or the LOLE that it has to match.
        var indirect = isGiven ? -1 * firm.Error(lastIn.Lole) : load.Error(lastIn.Lole) * firstIn.LoadAtRiskMw;
        var portfolio = (firm.Found.FirmMw + firm.Error(firstIn.Lole) + indirect).Clamp(0, double.PositiveInfinity);
        double[] nameplates = [.. Classes.Select(NameplateMw)];
        var shared = Enumerable
            .Range(0, Round.Chunks)
            .Select(r =>
                DeltaMethod.Allocate(
                    portfolio[r],
                    nameplates,
                    [.. firstIn.Rates.Select(rate => rate[r])],
                    [.. lastIn.Rates.Select(rate => rate[r])]
                )
            )
            .ToArray();
        PortfolioUcapMw = portfolio;
        FirstIn = firstIn.Rates;
        LastIn = lastIn.Rates;
        Allocation = shared[0].Rule;
        Ratings = [.. Classes.Select((_, i) => Sampled.Of(r => shared[r].Ratings[i]))];
        warnings.AddRange(firstIn.Warnings);

        // A lone class gets the whole portfolio by either rule.
        if (Allocation == AllocationRule.MeanOfFirstAndLastIn && nameplates.Count(mw => mw > 0) > 1)
        {
            warnings.Add(
                "the portfolio is shared by the mean of first-in and last-in, not by the Delta formula: the two nearly agree in sum, or a rating would have left 0 to 100%."
            );
        }
    }
}
