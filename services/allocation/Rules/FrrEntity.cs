using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>A resource's UCAP in an FRR plan. It is null where a gap hides it.</summary>
public sealed record PlanPart(string Resource, string Lda, DateSpan Days, decimal? Mw);

/// <summary>
/// Manual 18, 11.8.1: an FRR entity is short by its obligation less its plan, or by what it lacks inside the LDAs that
/// require internal resources, if that is more. Its plan is the FRR UCAP of the seller with the same id.
/// </summary>
public sealed class FrrEntity
{
    private readonly MarketFacts facts;
    private readonly List<ZoneLoad> loads;
    private readonly List<PlanPart> plan;
    private readonly List<FrrRequirement> requirements;

    public FrrEntity(string id, MarketFacts facts, IEnumerable<PlannedMw> planned)
    {
        Id = id;
        this.facts = facts;
        loads = [.. facts.Loads.Where(load => load.Frr && load.Lse == id)];
        requirements = [.. facts.Zonal.FrrRequirements.Where(requirement => requirement.Lse == id)];
        plan =
        [
            .. planned
                .Where(part => part.Seller == id)
                .OrderBy(part => part.Resource, StringComparer.Ordinal)
                .Select(part => new PlanPart(part.Resource, part.Lda, part.Days.Span, part.Mw?.Number)),
        ];
    }

    public string Id { get; }

    private static LineKind Kind => Charge.FrrDeficiency.Kind();

    /// <summary>The charges of every FRR entity, as one bill.</summary>
    public static Bill BillOf(MarketFacts facts, IReadOnlyList<PlannedMw> planned)
    {
        var ids = facts
            .Loads.Where(load => load.Frr)
            .Select(load => load.Lse)
            .Union(facts.Zonal.FrrRequirements.Select(requirement => requirement.Lse))
            .Order(StringComparer.Ordinal);
        var bill = new Bill();
        var gaps = new GapLog();
        foreach (var id in ids)
        {
            bill.Lines.Add(new FrrEntity(id, facts, planned).Lines(gaps));
        }

        bill.Gaps.Add(gaps.ToList());
        return bill;
    }

    /// <summary>Its known obligation in each zone that has a row for the day.</summary>
    public List<(string Zone, decimal Mw)> ObligationsOn(DateOnly day) =>
        [.. loads.SelectMany(load => load.In(new DateSpan(day, day)), (load, stretch) => (load.Zone, stretch.Mw))];

    /// <summary>The whole plan of a day, or its part inside an LDA.</summary>
    public List<PlanPart> PlanOn(DateOnly day, FrrRequirement? inside = null) =>
        plan.FindAll(part => part.Days.Contains(day) && inside?.Within.Contains(part.Lda) != false);

    /// <summary>The requirements that lie next inside one, or with null the outermost.</summary>
    public List<FrrRequirement> RequirementsIn(FrrRequirement? outer)
    {
        var inside = requirements.FindAll(one => outer is null || Encloses(outer, one));
        return inside.FindAll(one => !inside.Exists(other => Encloses(other, one)));
    }

    /// <summary>MW that are added inside an LDA serve those around it too, so nested shortages count once.</summary>
    public decimal ShortageMw(DateOnly day, FrrRequirement requirement) =>
        ShortageMw(day, requirement.UcapMw, requirement);

    public decimal ShortageMw(DateOnly day) => ShortageMw(day, ObligationsOn(day).Sum(zone => zone.Mw), inside: null);

    /// <summary>Our reading: each zone bears the shortage by the entity's obligation there, or evenly where it has none.</summary>
    public decimal ShortageMw(DateOnly day, string zone)
    {
        var obligations = ObligationsOn(day);
        var allMw = obligations.Sum(one => one.Mw);
        return allMw.Exceeds(0)
            ? ShortageMw(day) * (obligations.Find(one => one.Zone == zone).Mw / allMw)
            : ShortageMw(day) / obligations.Count;
    }

    private static bool Encloses(FrrRequirement outer, FrrRequirement inner) =>
        outer.Lda != inner.Lda && outer.Within.Contains(inner.Lda);

    private decimal ShortageMw(DateOnly day, decimal neededMw, FrrRequirement? inside)
    {
        var plannedMw = PlanOn(day, inside).Sum(part => part.Mw ?? 0);
        var furtherInMw = RequirementsIn(inside).Sum(requirement => ShortageMw(day, requirement));
        return Math.Max(neededMw.ExcessOver(plannedMw), furtherInMw);
    }

    private IEnumerable<ChargeLine> Lines(GapLog gaps)
    {
        if (loads.Count == 0)
        {
            const string Message =
                "It has a row in frr_requirements, but no FRR load. Supply its rows in obligations, marked frr.";
            Withhold(Cause("frr_obligation", Message), facts.Year.Days, gaps);
            return [];
        }

        var stretches = facts.Year.Days.Cut([
            .. loads.SelectMany(load => load.Known, (_, stretch) => stretch.Days),
            .. loads.SelectMany(load => load.UnknownDays),
            .. plan.Select(part => part.Days),
        ]);
        var daily = stretches
            .SelectMany(days => LinesOn(days, gaps), (days, line) => (Days: days, Line: line))
            .ToList();
        return from zone in daily.GroupBy(one => one.Line.Zone)
            from run in Timeline.Fold(zone)
            select new ChargeLine(run.Value) { Start = run.Days.Start.ToText(), End = run.Days.End.ToText() };
    }

    private List<ChargeLine> LinesOn(DateSpan days, GapLog gaps)
    {
        var day = days.Start;
        if (WhyNotKnown(day) is { } cause)
        {
            Withhold(cause, days, gaps);
            return [];
        }

        var lines = new List<ChargeLine>();
        foreach (var (zone, _) in ObligationsOn(day))
        {
            var mw = ShortageMw(day, zone);
            var rate = facts.FrrRates.ByZone.GetValueOrDefault(zone)?.Number;
            if (mw.Exceeds(0) && rate is null)
            {
                Withhold(NoRate(zone), days, gaps, zone);
            }
            else if (rate is not null && Money.Of(mw, rate.Value) is { Cents: not 0 } amount)
            {
                lines.Add(
                    new ChargeLine
                    {
                        Charge = Kind.Name,
                        Seller = Id,
                        Zone = zone,
                        Basis = Basis.Frr.Name(),
                        Mw = mw.Shown(),
                        Rate = rate.Value.Shown(),
                        Gross = amount.ToString(),
                        Offset = default(Money).ToString(),
                        Amount = amount.ToString(),
                    }
                );
            }
        }

        return lines;
    }

    /// <summary>A part of the plan that is not known matters only where the rest falls short.</summary>
    private GapCause? WhyNotKnown(DateOnly day)
    {
        if (loads.Find(load => load.UnknownDays.Any(days => days.Contains(day))) is { } unscaled)
        {
            return facts.NoScalingFactor(unscaled.Zone);
        }

        if (ObligationsOn(day).Count == 0 || ShortageMw(day) == 0)
        {
            return null;
        }

        if (plan.Count == 0)
        {
            return Cause(
                "frr_plan",
                $"It has FRR load, but no plan for {facts.Year}. Supply frr_mw in capacity, under the seller {Id}."
            );
        }

        return PlanOn(day).Find(part => part.Mw is null) is { } hidden
            ? Cause(
                "frr_plan",
                $"The part of {hidden.Resource} in its FRR plan is not known. Supply what that resource's gaps ask for."
            )
            : null;
    }

    private GapCause Cause(string missing, string message) => new(Id, missing, message) { Seller = Id };

    private GapCause NoRate(string zone)
    {
        var lead = $"An FRR shortage there in {facts.Year} cannot be priced.";
        return facts.Year.ChargesFrrAtTopPrice
            ? new GapCause(zone, "top_price", $"{lead} Supply its top_price in lda_parameters.")
            : new GapCause(zone, "price", $"{lead} Supply its price in each auction, with cleared_mw, in prices.");
    }

    private void Withhold(GapCause cause, DateSpan days, GapLog gaps, string zone = "")
    {
        var lines = new Withheld(Withheld.FromSeller(Id, "", days, Kind)) { Zone = zone };
        gaps.Add(cause, days, Withheld.WithShares([lines]));
    }
}
