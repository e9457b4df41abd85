using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Advising;

/// <summary>A commitment, and a source that the replacement rules allow for it.</summary>
internal sealed record Pairing(string Resource, Product Product, string SourceType, string Source, decimal Price)
{
    public bool UsesResource => SourceType == "resource";
}

internal sealed record Move(Pairing Pairing, DateSpan Days, decimal Mw)
{
    public Money Cost => Money.Of(Mw, Pairing.Price) * Days.EachDay().Count(day => Pairing.Product.IsInForce(day));

    public ReplacementFact AsRequest(string id, string seller, DateOnly submitted) =>
        new()
        {
            Id = id,
            Seller = seller,
            Resource = Pairing.Resource,
            SourceType = Pairing.SourceType,
            Source = Pairing.Source,
            UcapMw = Mw.ToText(),
            Start = Days.Start.ToText(),
            End = Days.End.ToText(),
            Submitted = submitted.ToText(),
            Product = Pairing.Product.Name(),
        };
}

/// <summary>The replacements of one year that save the most by the curves, as a linear program.</summary>
internal sealed class Plan
{
    /// <summary>Dollars per MW-day, far below a cent: enough to leave out MW that save nothing, and to keep to the same sources from day to day.</summary>
    private const double Reluctance = 0.00001;

    private readonly LinearProgram program = new();
    private readonly SavingsCurves savingsCurves;
    private readonly List<DateSpan> periods;
    private readonly Dictionary<(string Resource, int Period), Stretch> stretches;
    private readonly Dictionary<(string Type, string Id, int Period), decimal> bought;
    private readonly Dictionary<object, int> rows = [];
    private readonly Dictionary<
        (Curve Curve, int Period),
        (bool IsRelief, int Row, List<(int Variable, double Weight)> Terms)
    > uses = [];
    private readonly List<(int Variable, Pairing Pairing, DateSpan Days)> choices = [];
    private readonly List<(int Variable, double Dollars)> worth = [];

    public Plan(
        SavingsCurves savingsCurves,
        IReadOnlyList<PurchaseRow> purchases,
        IReadOnlyList<Pairing> pairings,
        CancellationToken cancel
    )
    {
        this.savingsCurves = savingsCurves;
        var year = savingsCurves.Year;
        var known = purchases
            .Where(row => row.AvailableMw.Length > 0)
            .Select(row => (Row: row, Days: new DateSpan(row.Start.ToDate(), row.End.ToDate())))
            .ToList();
        var sources = pairings.Select(pairing => pairing.Source).ToHashSet();
        var targets = pairings.Select(pairing => pairing.Resource).ToHashSet();
        var involved = savingsCurves.Stretches.FindAll(stretch =>
            sources.Contains(stretch.Position.Resource) || targets.Contains(stretch.Position.Resource)
        );
        var lastStart = year.JuneToSeptember().End;
        periods = savingsCurves.Coming.Cut([
            year.WinterMonths(),
            new(lastStart, lastStart),
            .. involved.Select(stretch => stretch.Days),
            .. known.Select(one => one.Days),
        ]);
        stretches = involved
            .SelectMany(
                stretch => PeriodsIn(stretch.Days),
                (stretch, period) => ((stretch.Position.Resource, period), stretch)
            )
            .ToDictionary();
        bought = known
            .SelectMany(
                one => PeriodsIn(one.Days),
                (one, period) => ((one.Row.SourceType, one.Row.Id, period), one.Row.AvailableMw.ToDecimal())
            )
            .ToDictionary();
        var demand = involved
            .Where(stretch => stretch.Position.Type == ResourceType.Demand.Name())
            .Select(stretch => stretch.Position.Resource)
            .ToHashSet();
        var ranked = pairings
            .OrderByDescending(pairing =>
                Enumerable.Range(0, periods.Count).Sum(period => AvailableMw(pairing, period) * periods[period].Length)
            )
            .ToList();
        foreach (var (rank, pairing) in ranked.Index())
        {
            // A demand resource is replaced to the end of the year, and as a source it starts by 30 September.
            var toYearEnd = demand.Contains(pairing.Resource);
            var startsInSummer = pairing.UsesResource && demand.Contains(pairing.Source);
            foreach (
                var (first, period) in periods
                    .Index()
                    .Where(period => !startsInSummer || period.Item.Start <= lastStart)
            )
            {
                var shortest = toYearEnd ? periods.Count - 1 : first;
                var longest = toYearEnd || (startsInSummer && period.Start == lastStart) ? periods.Count - 1 : first;
                for (var last = shortest; last <= longest; last++)
                {
                    Offer(pairing, first, last, Reluctance * (1 + ((double)rank / ranked.Count)));
                }
            }
        }

        var (values, isOptimal) = program.Solve(cancel);
        Moves =
        [
            .. Joined(
                choices
                    .Select(choice => new Move(
                        choice.Pairing,
                        choice.Days,
                        decimal.Round((decimal)(values[choice.Variable] + 1e-8), 6, MidpointRounding.ToZero)
                    ))
                    .Where(move => move.Mw > 0)
            ),
        ];
        Bound = (decimal)worth.Sum(term => term.Dollars * values[term.Variable]);

        // A rough curve does no harm where the answer keeps clear of it: all of a shortfall is replaced, or a source has free MW left.
        IsBound =
            isOptimal
            && (
                from use in uses
                where use.Key.Curve.IsRough
                let mw = use.Value.Terms.Sum(term => term.Weight * values[term.Variable])
                select use.Value.IsRelief ? mw >= use.Key.Curve.UsefulMw - 1e-6 : mw < use.Key.Curve.FreeMw - 1e-6
            ).All(isClear => isClear);
    }

    public IReadOnlyList<Move> Moves { get; }

    /// <summary>Dollars that the moves save by the curves.</summary>
    public decimal Bound { get; }

    /// <summary>Whether no moves over the same pairings can save more than <see cref="Bound"/>.</summary>
    public bool IsBound { get; }

    private static IEnumerable<Move> Joined(IEnumerable<Move> moves) =>
        from move in moves
        orderby move.Days.Start
        group (move.Days, move.Mw) by move.Pairing into alike
        from joined in Timeline.Fold(alike)
        select new Move(alike.Key, joined.Days, joined.Value);

    private IEnumerable<int> PeriodsIn(DateSpan days) =>
        Enumerable.Range(0, periods.Count).Where(period => periods[period].Overlaps(days));

    private decimal AvailableMw(Pairing pairing, int period) =>
        !pairing.UsesResource ? bought.GetValueOrDefault((pairing.SourceType, pairing.Source, period))
        : stretches.GetValueOrDefault((pairing.Source, period)) is { Burden: not null } stretch ? stretch.SpareMw
        : 0;

    private decimal CommittedMw(Pairing pairing, int period) =>
        decimal.Round(
            stretches
                .GetValueOrDefault((pairing.Resource, period))
                ?.Holding.Commitments.FirstOrDefault(one => one.Product == pairing.Product.Name())
                ?.Mw.Number
                ?? 0,
            6,
            MidpointRounding.ToZero
        );

    private IEnumerable<Average> AveragesOf(string resource, int period) =>
        savingsCurves.Averages.Where(average =>
            average.Resources.Contains(resource) && average.Days.Overlaps(periods[period])
        );

    /// <summary>A request from one period to another, where it is possible and could save something.</summary>
    private void Offer(Pairing pairing, int first, int last, double reluctance)
    {
        var inForce = Enumerable
            .Range(first, last - first + 1)
            .Where(period => pairing.Product.IsInForce(periods[period].Start))
            .ToList();
        if (
            inForce.Exists(period => AvailableMw(pairing, period) <= 0 || CommittedMw(pairing, period) <= 0)
            || !inForce.Exists(period =>
                stretches[(pairing.Resource, period)].Relief is not null
                || AveragesOf(pairing.Resource, period).Any(average => average.Relief.UsefulMw > 0)
            )
        )
        {
            return;
        }

        var days = inForce.Sum(period => periods[period].Length);
        var variable = program.AddVariable(-((double)pairing.Price + reluctance) * days);
        worth.Add((variable, -(double)pairing.Price * days));
        choices.Add((variable, pairing, new DateSpan(periods[first].Start, periods[last].End)));
        foreach (var period in inForce)
        {
            var length = periods[period].Length;
            program.AddTerm(
                Limit((pairing.Resource, pairing.Product, period), (double)CommittedMw(pairing, period)),
                variable,
                1
            );
            Use(stretches[(pairing.Resource, period)].Relief, period, length, pairing.Resource, variable, 1);
            if (pairing.UsesResource)
            {
                Use(stretches[(pairing.Source, period)].Burden, period, length, relieved: null, variable, 1);
            }
            else
            {
                program.AddTerm(
                    Limit((pairing.SourceType, pairing.Source, period), (double)AvailableMw(pairing, period)),
                    variable,
                    1
                );
            }

            foreach (var average in AveragesOf(pairing.Resource, period))
            {
                Use(average.Relief, -1, 1, pairing.Resource, variable, (double)length / average.Days.Length);
            }

            foreach (var average in pairing.UsesResource ? AveragesOf(pairing.Source, period) : [])
            {
                Use(average.Burden, -1, 1, relieved: null, variable, (double)length / average.Days.Length);
            }
        }
    }

    private int Limit(object key, double limit) =>
        rows.TryGetValue(key, out var row) ? row : rows[key] = program.AddLimit(limit);

    /// <summary>A curve's pieces are variables of their own: relief is earned on no more MW than come off, and a burden is paid on all that go on.</summary>
    private void Use(Curve? curve, int period, int days, string? relieved, int variable, double weight)
    {
        if (curve is null)
        {
            return;
        }

        var sign = relieved is null ? 1 : -1;
        if (!uses.TryGetValue((curve, period), out var use))
        {
            uses[(curve, period)] = use = (
                relieved is not null,
                program.AddLimit(relieved is null ? curve.FreeMw : 0),
                []
            );
            foreach (var (mw, slope) in curve.Pieces.Where(piece => piece.Slope * sign < 0))
            {
                var piece = program.AddVariable(slope * days);
                worth.Add((piece, slope * days));
                program.AddTerm(use.Row, piece, -sign);
                program.AddTerm(program.AddLimit(mw), piece, 1);
                if (
                    relieved is not null
                    && period >= 0
                    && savingsCurves.MostSaved.TryGetValue(relieved, out var billed)
                )
                {
                    // In thousands of dollars, so that this row is of a size with the others.
                    program.AddTerm(Limit(relieved, (double)billed.Dollars / 1000), piece, slope * days / 1000);
                }
            }
        }

        use.Terms.Add((variable, weight));
        program.AddTerm(use.Row, variable, sign * weight);
    }
}
