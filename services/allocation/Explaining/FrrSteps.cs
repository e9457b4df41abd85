using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Allocation.Explaining;

/// <summary>The steps behind an FRR entity's deficiency charges on one day.</summary>
internal sealed class FrrSteps(
    AllocationBook book,
    Working working,
    AllocationExplainer credits,
    string id,
    DateOnly day
)
{
    private readonly FrrEntity entity = new(id, book.Market.Facts, book.Bills.Rows.SelectMany(bill => bill.FrrPlan));
    private readonly DeliveryYear year = DeliveryYear.Of(day);

    private static string Section => Charge.FrrDeficiency.Kind().Citation;

    public Term Amount(string zone)
    {
        var line = book.Market.FrrBill.Lines.FirstOrDefault(one =>
            one.Seller == id && one.Zone == zone && Spans.Between(one.Start, one.End).Contains(day)
        ) ?? throw Working.Gone();
        var rate = working.Ask(
            Services.Charges,
            ("frr_rates", year.ToString()),
            new Question
            {
                Topic = Question.FrrDeficiencyRate,
                Day = year.FirstDay.ToText(),
                Zone = zone,
            },
            "rate",
            book.Market.Facts.FrrRates.ByZone[zone].Number
        );
        return working.Step(
            $"The {line.Charge} charge of {id} in {zone}",
            "amount",
            line.Amount.ToDecimal(),
            Working.Dollars,
            $"cents({ShortageIn(zone)} * {rate})",
            Section
        );
    }

    private Term ShortageIn(string zone)
    {
        var zones = entity.ObligationsOn(day);
        var obligations = zones.ToDictionary(
            one => one.Zone,
            one => credits.ObligationIn(id, one.Zone, isFrr: true, day, one.Mw)
        );
        var all = Sum(zones.Select(one => obligations[one.Zone]));
        var shortage = Shortage($"FRR shortage of {id}", entity.ShortageMw(day), all, inside: null);
        if (zones.Count == 1)
        {
            return shortage;
        }

        return working.Step(
            $"FRR shortage of {id} in {zone}",
            "zone's shortage",
            entity.ShortageMw(day, zone),
            Working.Mw,
            zones.Sum(one => one.Mw).Exceeds(0)
                ? Of($"{shortage} * ({obligations[zone]} / ({all}))")
                : Of($"{shortage} / {Named("zones", zones.Count)}"),
            "Our reading",
            "Each zone bears the shortage by the entity's obligation there."
        );
    }

    private Term Shortage(string title, decimal mw, Term needed, FrrRequirement? inside)
    {
        var own = Of($"max(0, {needed} - {Plan(inside)})");
        var furtherIn = entity.RequirementsIn(inside);
        return working.Step(
            title,
            inside is null ? "shortage" : "shortage in an LDA",
            mw,
            Working.Mw,
            furtherIn.Count == 0 ? own : Of($"max({own}, {Sum(furtherIn.Select(OfRequirement))})"),
            Section,
            furtherIn.Count == 0 ? "" : "MW that are short inside an LDA count once."
        );
    }

    private Term OfRequirement(FrrRequirement requirement)
    {
        var asked = new Question
        {
            Topic = Question.FrrRequirement,
            Day = year.FirstDay.ToText(),
            Lse = id,
            Lda = requirement.Lda,
        };
        var needed = working.Ask(
            Services.Commitments,
            ("zonal_terms", year.ToString()),
            asked,
            "requirement",
            requirement.UcapMw.Number
        );
        return Shortage(
            $"Shortage of {id} inside {requirement.Lda}",
            entity.ShortageMw(day, requirement),
            needed,
            requirement
        );
    }

    private Term Plan(FrrRequirement? inside)
    {
        var parts = entity.PlanOn(day, inside);
        return working.Step(
            $"FRR plan of {id}{(inside is null ? "" : $" inside {inside.Lda}")}",
            "plan",
            parts.Sum(part => part.Mw),
            Working.Mw,
            Sum(parts.Select(PartOfPlan)),
            Section
        );
    }

    private Term PartOfPlan(PlanPart part) =>
        working.Ask(
            Services.Charges,
            ("bill", Keys.Of(part.Resource, year.StartYear)),
            new Question
            {
                Topic = Question.PlannedMw,
                Day = day.ToText(),
                Seller = id,
                Resource = part.Resource,
            },
            "FRR UCAP",
            part.Mw
        );
}
