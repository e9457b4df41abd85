using Capsettle.Market;

namespace Capsettle.Testing.Rules.Performance;

/// <summary>What is known of one interval.</summary>
/// <param name="Assessed">The resources that are assessed in it.</param>
/// <param name="ReadingOf">Gives null for a resource without a reading.</param>
public sealed record IntervalFacts(IReadOnlyList<RosteredResource> Assessed, Func<RosteredResource, Reading?> ReadingOf)
{
    /// <summary>By party. They count only in an RTO-wide interval, so any other has none.</summary>
    public IReadOnlyDictionary<string, decimal> NetImportsMw { get; init; } = new Dictionary<string, decimal>();

    public decimal? PostedRatio { get; init; }

    /// <summary>False where the roster is one seller's own, so that only a posted ratio will do.</summary>
    public bool IsWholeMarket { get; init; } = true;
}

/// <summary>
/// Attachment DD 10A(c) and Manual 18, 8.4A: every stake's shortfall or bonus in one interval. One object serves each
/// interval of its roster's day in turn, and holds the answer for the last.
/// </summary>
public sealed class IntervalAssessment(Roster roster)
{
    private readonly StakeLine[] lines = new StakeLine[roster.Stakes.Count];
    private readonly Reading?[] readings = new Reading?[roster.Resources.Count];

    // Whether every term of the Balancing Ratio is known.
    private bool hasEveryTerm;

    /// <summary>Null where a gap hides it.</summary>
    public decimal? BalancingRatio { get; private set; }

    public decimal GeneratorsActualMw { get; private set; }

    public decimal GeneratorsCommittedMw { get; private set; }

    public decimal NetImportsMw { get; private set; }

    /// <summary>The bonus MW of demand and of price responsive demand, after netting.</summary>
    public decimal DemandBonusMw { get; private set; }

    public ref readonly StakeLine this[Stake stake] => ref lines[stake.Place];

    public void Assess(IntervalFacts facts)
    {
        Array.Clear(lines);
        hasEveryTerm = facts.IsWholeMarket;
        GeneratorsActualMw = 0;
        GeneratorsCommittedMw = 0;
        NetImportsMw = 0;
        DemandBonusMw = 0;

        foreach (var resource in facts.Assessed)
        {
            AssessBeforeRatio(resource, facts);
        }

        foreach (var stakes in roster.NettedTogether)
        {
            Net(stakes);
        }

        AddImports(facts.NetImportsMw);
        BalancingRatio = facts.PostedRatio ?? RatioOfTerms();
        foreach (var resource in facts.Assessed)
        {
            foreach (var stake in resource.Performer == Performer.Generator ? resource.Stakes : [])
            {
                lines[stake.Place] = OfGenerator(stake, readings[resource.Place]);
            }
        }
    }

    private static StakeLine Withheld(LineState state, decimal? mostShortfallMw) =>
        new(state) { MostShortfallMw = mostShortfallMw };

    /// <summary>Manual 18, 11.8.7: under the physical election, the FRR part of K takes its part out of the money.</summary>
    private static StakeLine Known(Stake stake, decimal expectedMw, decimal actualMw, decimal shortfallMw)
    {
        var wholeMw = Megawatts.Rounded(shortfallMw);
        var frrMw = stake.IsPhysical
            ? NonPerformance.FrrPart(wholeMw, stake.Holding!.CommitmentMw, stake.CommittedMw!.Value)
            : 0;
        return new StakeLine(LineState.Known)
        {
            ExpectedMw = expectedMw,
            ActualMw = actualMw,
            ShortfallMw = frrMw == 0 ? wholeMw : Megawatts.Rounded(wholeMw - frrMw),
            FrrShortfallMw = frrMw,
        };
    }

    /// <summary>A line whose shortfall or bonus is the plain difference.</summary>
    private static StakeLine Plain(Stake stake, decimal? expectedMw, decimal actualMw) =>
        expectedMw is { } expected
            ? Known(stake, expected, actualMw, expected - actualMw)
            : Withheld(LineState.LacksPosition, mostShortfallMw: null);

    /// <summary>The line before netting. A resource that was not called is not assessed, nor is an uncommitted one without a reading.</summary>
    private static StakeLine OfDemand(Stake stake, Reading? reading)
    {
        if (reading is not { } known)
        {
            return stake.Resource!.IsCommitted ? Withheld(LineState.LacksReading, stake.CommittedIcapMw) : default;
        }

        if (known.DispatchedShare == 0)
        {
            return default;
        }

        var expectedMw = stake.CommittedIcapMw * known.DispatchedShare;
        return stake.Share is { } share
            ? Plain(stake, expectedMw, share * known.ActualMw)
            : Withheld(LineState.LacksPosition, expectedMw);
    }

    private void AssessBeforeRatio(RosteredResource resource, IntervalFacts facts)
    {
        if (resource.Performer == Performer.Generator)
        {
            AddToRatio(resource, facts.ReadingOf(resource));
            return;
        }

        foreach (var stake in resource.Stakes)
        {
            lines[stake.Place] = resource.Performer switch
            {
                // Our reading: the ICAP of energy efficiency is its approved reduction.
                Performer.EnergyEfficiency => Plain(stake, stake.CommittedIcapMw, stake.IcapMw),
                Performer.TransmissionUpgrade => Plain(
                    stake,
                    stake.CommittedMw,
                    Math.Min(stake.CommittedMw ?? 0, stake.IcapMw)
                ),
                _ => OfDemand(stake, facts.ReadingOf(resource)),
            };
        }
    }

    private void AddToRatio(RosteredResource generator, Reading? reading)
    {
        readings[generator.Place] = reading;
        hasEveryTerm &= reading is not null;
        GeneratorsActualMw += reading?.ActualMw ?? 0;
        foreach (var stake in generator.Stakes)
        {
            hasEveryTerm &= stake.CommittedMw is not null;
            GeneratorsCommittedMw += stake.CommittedMw ?? 0;
        }
    }

    /// <summary>Nets a seller's demand resources against each other. One that is withheld withholds them all.</summary>
    private void Net(Stake[] stakes)
    {
        var shortMw = 0m;
        var surplusMw = 0m;
        foreach (var stake in stakes)
        {
            ref readonly var line = ref this[stake];
            if (line.IsWithheld)
            {
                WithholdAll(stakes);
                return;
            }

            shortMw += Math.Max(0, line.ExpectedMw - line.ActualMw);
            surplusMw += Math.Max(0, line.ActualMw - line.ExpectedMw);
        }

        DemandBonusMw += Math.Max(0, surplusMw - shortMw);
        foreach (var stake in stakes)
        {
            if (this[stake] is { State: LineState.Known } line)
            {
                var partMw = NonPerformance.Netted(line.ExpectedMw - line.ActualMw, shortMw, surplusMw);
                lines[stake.Place] = Known(stake, line.ExpectedMw, line.ActualMw, partMw);
            }
        }
    }

    /// <summary>Netting can only lessen a resource's own shortfall, so that bounds its line.</summary>
    private void WithholdAll(Stake[] netted)
    {
        hasEveryTerm = false;
        foreach (var stake in netted)
        {
            if (this[stake] is { State: LineState.Known } line)
            {
                lines[stake.Place] = Withheld(LineState.LacksNetting, Math.Max(0, line.ExpectedMw - line.ActualMw));
            }
        }
    }

    private void AddImports(IReadOnlyDictionary<string, decimal> netImportsMw)
    {
        foreach (var (party, mw) in netImportsMw)
        {
            if (mw > 0)
            {
                var stake = roster.Importers[party];
                lines[stake.Place] = Known(stake, expectedMw: 0, mw, -mw);
                NetImportsMw += mw;
            }
        }
    }

    private decimal? RatioOfTerms() =>
        hasEveryTerm
            ? NonPerformance.BalancingRatio(GeneratorsActualMw + NetImportsMw + DemandBonusMw, GeneratorsCommittedMw)
            : null;

    private StakeLine OfGenerator(Stake stake, Reading? reading)
    {
        var mostExpectedMw = stake.CommittedMw * (BalancingRatio ?? 1);
        if (reading is not { } known)
        {
            return Withheld(LineState.LacksReading, mostExpectedMw);
        }

        if (mostExpectedMw is not { } expectedMw || stake.Share is not { } share)
        {
            return Withheld(LineState.LacksPosition, mostExpectedMw);
        }

        var actualMw = share * known.ActualMw;
        var shortfallMw = NonPerformance.GeneratorShortfall(expectedMw, actualMw, share * known.ExcusedMw);
        if (BalancingRatio is null)
        {
            return Withheld(LineState.LacksRatio, shortfallMw);
        }

        var bonusMw = NonPerformance.GeneratorBonus(expectedMw, actualMw, share * known.DispatchedMw);
        return Known(stake, expectedMw, actualMw, shortfallMw - bonusMw);
    }
}
