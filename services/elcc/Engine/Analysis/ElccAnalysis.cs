namespace Capsettle.Elcc.Engine;

/// <summary>Rates the classes of one resource mix: by RAA Schedule 9.1 B to D, or at the margin.</summary>
internal sealed class ElccAnalysis(StudyModel model, double[] mix, int trials, bool detail = false) : IAnalysis
{
    private readonly List<string> warnings = [];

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

    public int Trials => model.Fleet.HasOutages ? trials : Math.Max(trials, model.Settings.Trials);

    public IEnumerable<string> Warnings => warnings.Distinct();

    /// <summary>The greatest standard error of a rating; without limit while there are too few shortfalls to measure it.</summary>
    public double RatingError { get; private set; }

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

        var trials = model.Settings.Trials;
        var shortShare = Math.Min(1, model.Settings.TargetLole);
        var needed = TrialBudget.Needed(1, shortShare);
        if (model.Settings.Precision is not null)
        {
            return (int)Math.Min(StudySettings.MostTrials, Math.Max(trials, needed));
        }

        return !model.Fleet.HasOutages || trials * shortShare >= TrialBudget.FewestShortYears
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

    public IEnumerable<Query[]> Steps()
    {
        var hardest = HardestLoad();
        var load = new Calibration(
            model,
            "Calibrating the load",
            new Scenario(mix, 1),
            SweepAxis.LoadScale,
            0,
            hardest,
            trials
        );
        foreach (var step in load.Steps())
        {
            yield return step;
        }

        if (load.Position == hardest || load.Found.LoadScale * PeakLoadMw() < 1e-3)
        {
            throw TargetCannotBeMet(
                load.Position == hardest
                    ? "the study has too few days with load to be short that often"
                    : "the system is short more often than that at any load"
            );
        }

        var lastIn = new ClassRates(model, "Rating the classes", load, SweepAxis.LoadScale, Classes, trials, detail);
        foreach (var step in model.Settings.Method == ElccMethod.Marginal ? lastIn.Steps() : Average(load, lastIn))
        {
            yield return step;
        }

        Lole = lastIn.Lole;
        LoadScale = load.Found.LoadScale + load.Error(lastIn.Lole);
        Ratings = model.Settings.Method == ElccMethod.Marginal ? lastIn.Rates : Ratings;
        Risk = detail ? EventReplay.RiskOf(model, lastIn.AtTarget) : null;
        var shortYears = lastIn.AtTarget.ShortYears;
        RatingError = shortYears is > 0 and < TrialBudget.EnoughShortYears
            ? double.PositiveInfinity
            : Ratings.Max(rating => rating.Stderr);
        warnings.AddRange(lastIn.Warnings);
        if (model.Fleet.HasOutages && double.IsInfinity(RatingError))
        {
            warnings.Add(TrialBudget.TooFew(trials, shortYears));
        }
    }

    private IEnumerable<Query[]> Average(Calibration load, ClassRates lastIn)
    {
        // B: outage-free capacity takes the place of the ELCC Resources. Demand response stays.
        var bare = load.Found with { Mix = [.. model.Classes.Select(rated => rated.IsElcc ? 0 : mix[rated.Index])] };
        var enough = (long)
            Math.Floor((bare.LoadScale * PeakLoadMw() + model.Settings.PrimaryReserveMw + 1) * Sweep.PerMw);
        var firm = new Calibration(model, "Finding the Portfolio UCAP", bare, SweepAxis.FirmMw, enough, 0, trials);
        var firstIn = new ClassRates(
            model,
            "Rating the classes",
            firm,
            SweepAxis.FirmMw,
            Classes,
            trials,
            detail: false
        );
        foreach (var step in firm.Steps().Concat(Query.Together([lastIn.Steps(), firstIn.Steps()])))
        {
            yield return step;
        }

        // Other draws would move the firm MW both directly and through the load that it has to carry.
        var portfolio = (
            firm.Found.FirmMw + firm.Error(firstIn.Lole) + load.Error(lastIn.Lole) * firstIn.LoadAtRiskMw
        ).Clamp(0, double.PositiveInfinity);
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

    private double PeakLoadMw() => model.Years.Max(year => year.LoadMw.Max());

    /// <summary>A load scale at which every hour with load is short, whatever is in service.</summary>
    private long HardestLoad()
    {
        var supplyMw =
            1
            + model.Classes.Sum(rated =>
                mix[rated.Index] * (rated.NameplateMw + (model.DirectOutput[rated.Index]?.Max(year => year.Max()) ?? 0))
            )
            + model.Stores.Sum(store => mix[store.Class] * store.Mw);
        var peakMw = PeakLoadMw();
        var lightestMw = model.Years.Min(year => year.LoadMw.Min(mw => mw > 0 ? mw : peakMw));

        // An hour of next to no load would stretch the first sweep's strides too far.
        return peakMw > 0
            ? (long)Math.Ceiling(Math.Min(1e9, supplyMw / Math.Max(lightestMw, peakMw / 10)) * Sweep.PerLoadScale)
            : throw TargetCannotBeMet("the load is zero in every hour");
    }

    private StudyException TargetCannotBeMet(string cause) =>
        new(
            new StudyProblem(
                StudyProblem.Settings,
                null,
                "target_lole",
                $"the target of {model.Settings.TargetLole} days a year cannot be met by scaling the load: {cause}."
            )
        );
}
