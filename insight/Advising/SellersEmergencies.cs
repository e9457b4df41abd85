using Capsettle.Contracts;
using Capsettle.Insight.Emergencies;
using Capsettle.Market;

namespace Capsettle.Insight.Advising;

/// <summary>What emergencies cost a seller, and which of their days are still open to a retroactive request.</summary>
internal sealed class SellersEmergencies
{
    // The lists give MW and ratios to six places, so a quotient of them is good to fewer.
    private const int MarginPlaces = 4;

    private readonly MarketView view;
    private readonly string seller;
    private readonly DateOnly today;
    private readonly BusinessDays calendar;
    private readonly List<DateOnly> days;

    private SellersEmergencies(MarketView view, string seller, DateOnly today, StandingEntries standing)
    {
        this.view = view;
        this.seller = seller;
        this.today = today;
        calendar = BusinessDays.With(standing.Facts.Select(fact => fact.Holidays.Date.ToDate()));
        days = [.. standing.Results.Select(result => result.EmergencyDay.Date.ToDate()).Order()];
        MostOpenIntervals = standing
            .Results.Select(result => result.EmergencyDay)
            .Where(day => OpenDays.Contains(day.Date.ToDate()))
            .Select(day => day.Stretches.Sum(stretch => stretch.Intervals))
            .DefaultIfEmpty()
            .Max();
    }

    /// <summary>The intervals of the longest day that is still open to a retroactive request.</summary>
    public int MostOpenIntervals { get; }

    /// <summary>The seller's Non-Performance Charges and bonus credits, by resource and day.</summary>
    public List<ChargeLine> Lines { get; } = [];

    private IEnumerable<DateOnly> OpenDays => days.Where(day => day <= today && today <= LastDayToSubmit(day));

    public static async Task<SellersEmergencies> OfAsync(MarketView view, string seller, DateOnly today)
    {
        var standing = await view.ReadAsync(Services.Commitments, "", "emergency_day", "holidays");
        var found = new SellersEmergencies(view, seller, today, standing);
        var lines = await PerformanceLines.OfAsync(view, found.days.Select(day => new DateSpan(day, day)));
        found.Lines.AddRange(lines.Where(line => line.Seller == seller));
        return found;
    }

    public DateOnly LastDayToSubmit(DateOnly start) =>
        start > today ? start.AddDays(-1) : calendar.LastDayForRetroactive(start);

    /// <summary>Why emergencies might let other requests save more than a plan that takes no account of them; or null.</summary>
    public string? WhyPlanMayMiss(Wholeness wholeness, bool leavesNothing)
    {
        if (OpenDays.Any(day => wholeness.Withheld.Any(withheld => withheld.Days.Contains(day))))
        {
            return "a gap withholds amounts of a day that is still open to a retroactive request";
        }

        if (days.Exists(day => day > today))
        {
            return "the plan does not weigh an emergency that comes after today";
        }

        var mayOffset = Lines.Exists(line =>
            line.Charge == LineKinds.NonPerformance.Name && DeliveryYear.Of(line.Start.ToDate()).LastDay > today
        );
        return mayOffset && !leavesNothing
            ? "Non-Performance Charges might offset what a source would pay for its test, which was counted in full"
            : null;
    }

    /// <summary>By day, with the largest shortfall first, and for each the source that did best first.</summary>
    public async Task<List<RetroactiveChoice>> OpenChoicesAsync(
        List<Position> positions,
        Dictionary<(string, string), decimal> prices,
        Wholeness wholeness
    )
    {
        var withheld = new WithheldIndex(wholeness);
        var choices = new List<RetroactiveChoice>();
        foreach (var day in OpenDays)
        {
            var units = await UnitsAsync(day, positions);

            // A charge that is saved may cost a credit that is withheld, so both must be known.
            var amounts = new WithheldFilter(PartyRole.Seller, seller)
            {
                Kinds = LineKinds.InInstalments,
                Days = new(day, day),
            };
            units.RemoveAll(unit => withheld.Touches(amounts with { Resource = unit.Resource }));
            choices.AddRange(
                from replaced in units.Where(unit => unit.ShortMw > 0).OrderByDescending(unit => unit.ShortMw)
                from source in units.Where(unit => unit.SpareMw > 0).OrderByDescending(unit => unit.SurplusMw)
                where source.Resource != replaced.Resource
                from commitment in replaced.Holding.Commitments
                let price = prices.GetValueOrDefault(("resource", source.Resource))
                let pairing = new Pairing(
                    replaced.Resource,
                    commitment.Product.To<Product>(),
                    "resource",
                    source.Resource,
                    price
                )
                select new RetroactiveChoice(pairing, day, replaced, source)
            );
        }

        return await AllowedAsync(choices);
    }

    /// <summary>Asks the real rules which pairings they allow, with requests for no MW, so that no trial is spent on the rest.</summary>
    private async Task<List<RetroactiveChoice>> AllowedAsync(List<RetroactiveChoice> choices)
    {
        if (choices.Count == 0)
        {
            return choices;
        }

        var rows = choices.ConvertAll(choice =>
            new Move(choice.Pairing, choice.Days, 0).AsRequest($"{Guid.NewGuid():N}", seller, today)
        );
        var request = new RehearseRequest
        {
            Market = view.Market,
            Facts = { rows.Select(row => new Fact { Replacements = row }) },
        };
        var heard = await view[Services.Commitments].RehearseAsync(request, view.Options);
        var rejected = heard
            .After.Where(result => result.Verdict?.Status == Verdict.Rejected)
            .Select(result => result.Verdict.Id)
            .ToHashSet();
        return [.. choices.Where((_, place) => !rejected.Contains(rows[place].Id))];
    }

    /// <summary>The seller's resources that were assessed on a day, and whose position is known.</summary>
    private async Task<List<AssessedUnit>> UnitsAsync(DateOnly day, List<Position> positions)
    {
        var filter = new ListRequest
        {
            Seller = seller,
            Start = day.ToText(),
            End = day.ToText(),
        };
        var allocation = view.Peers.Allocation;
        var intervals = await view.ListAsync(allocation.ListPerformanceIntervalsAsync, filter, reply =>
            (reply.Intervals, reply.NextPageToken)
        );
        var lines = await view.ListAsync(allocation.ListPerformanceLinesAsync, filter, reply =>
            (reply.Lines, reply.NextPageToken)
        );
        var ratios = intervals.ToDictionary(one => one.Time, one => one.BalancingRatio.ToOptionalDecimal());
        var linesOf = lines.ToLookup(line => line.Resource);
        var year = DeliveryYear.Of(day).StartYear;
        return
        [
            .. from position in positions
            where position.Year == year && position.Factor.Final is not null && linesOf.Contains(position.Resource)
            from holding in position.Holdings
            where
                holding is { Undecided: false, Owned: not null }
                && holding.Seller == seller
                && holding.Days.Span.Contains(day)
            select UnitOf(position, holding, [.. linesOf[position.Resource]]),
        ];

        AssessedUnit UnitOf(Position position, Holding holding, List<PerformanceLine> own)
        {
            var factor = position.Factor.Final.Number;
            var isGenerator = position.Type.To<ResourceType>().IsGenerator;
            var margins = own.ConvertAll(line =>
            {
                // A generator is expected to give its commitment times the ratio, and demand its commitment over its factor.
                var marginMw = line.BonusMw.ToDecimal() - line.ShortfallMw.ToDecimal();
                return Math.Round(
                    isGenerator ? OverRatio(marginMw, ratios[line.Time]) : marginMw * factor,
                    MarginPlaces
                );
            });
            var headroomMw = own.Min(line => line.ActualMw.ToDecimal()) - (holding.CommittedMw(factor) ?? 0);
            var spareMw = Megawatts.Rounded(holding.PositionMw(factor) - holding.CommitmentMw);
            return new AssessedUnit(position, holding, spareMw, margins, headroomMw);
        }

        static decimal OverRatio(decimal mw, decimal? ratio) => ratio > 0 ? mw / ratio.Value : 0;
    }
}
