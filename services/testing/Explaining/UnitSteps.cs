using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Rules;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>The steps behind a seller's shortfall in a generator's operational or rating test, on one day.</summary>
internal sealed class UnitSteps(Working working, TestedUnit unit, TestingBook book, Question question)
{
    private const string Section = "Attachment DD 7.1(b)";

    private readonly PositionTerms terms = new(working, unit.Position);
    private readonly DateOnly day = question.Day.ToDate();
    private readonly string name = unit.Position.Resource;

    private DateSpan Today => new(day, day);

    public Term Shortfall()
    {
        var shortfall = Assessments
            .Of(unit)
            .Shortfalls.FirstOrDefault(one =>
                one.Seller == question.Seller
                && one.Charge == question.Charge
                && one.Basis == question.Basis
                && one.Days.Contains(day)
            );
        var mw = shortfall?.Mw?.Number ?? throw Working.Gone();
        var basis = question.Basis.To<Basis>();
        return question.Charge == Charge.OperationalTest.Name()
            ? OperationalShortfall(mw, basis)
            : RatingShortfall(mw, basis);
    }

    private static string NoteOn(RatingTest test, ResourceType type)
    {
        if (type == ResourceType.HydroStorage)
        {
            return "Hydropower with storage has one test for both seasons.";
        }

        return test.IsOutOfPeriod ? "An out-of-period test counts from its own date." : "";
    }

    private Term OperationalShortfall(decimal mw, Basis basis)
    {
        var holding = HoldingOf(question.Seller);
        var failed = working.Finding(
            $"Operational test of {name}",
            "failed",
            Words().Citing(unit.Failures.Where(failure => failure.Days.Contains(day)).Select(failure => failure.Fact)),
            "Attachment DD 7A"
        );
        var all =
            basis == Basis.Rpm
                ? Of($"{terms.Commitment(holding, day)} - {terms.Shortage(holding, day)}")
                : Of($"{terms.Frr(holding, day)} * {terms.Factor}");
        return working.Step(
            $"UCAP of {question.Seller} on {name} ({question.Basis}) under the operational test charge",
            "shortfall",
            mw,
            Working.Mw,
            all.With(failed),
            "Manual 18, 9.1.5A"
        );
    }

    private Term RatingShortfall(decimal mw, Basis basis)
    {
        List<Stake> stakes = unit.Year.IsNewEra
            ?
            [
                .. unit.HoldingsOn(day)
                    .Where(holding => holding.IsCommitted)
                    .SelectMany(holding => NewEraTests.Stakes(unit, holding)),
            ]
            : OldEraTests.AverageStakes(unit);
        stakes.RemoveAll(stake => stake.IcapMw == 0);
        var committed = working.Step(
            $"ICAP committed from {name}",
            "committed ICAP",
            stakes.Sum(stake => stake.IcapMw),
            Working.Mw,
            OverOwners(stakes, stake => stake.Seller, StakeOf, stake => stake.IcapMw),
            Section
        );
        var icapShort = unit.Year.IsNewEra
            ? SeasonShortfall(Seasons.Of(day), committed, stakes.Sum(stake => stake.IcapMw))
            : OldEraShortfall(stakes, committed);
        var own = StakeOf(stakes.Single(stake => stake.Seller == question.Seller && stake.Basis == basis));
        return working.Step(
            $"Rating test shortfall of {question.Seller} on {name} ({question.Basis})",
            "shortfall",
            mw,
            Working.Mw,
            $"{icapShort} * ({own} / {committed}) * {terms.Factor}",
            "Attachment DD 7.1(b-1)",
            "The unit's shortfall is split pro rata, and converted to UCAP."
        );
    }

    private Holding HoldingOf(string seller) => unit.HoldingsOn(day).Single(holding => holding.Seller == seller);

    /// <summary>A sum in which the co-owners' parts are one number, where they are not this seller's to see.</summary>
    private Term OverOwners<T>(List<T> parts, Func<T, string> sellerOf, Func<T, Term> termOf, Func<T, decimal> valueOf)
    {
        var hidden = parts.FindAll(part => working.OwnOnly && sellerOf(part) != question.Seller);
        return Sum([
            .. parts.Except(hidden).Select(termOf),
            .. hidden.Count == 0 ? [] : new[] { Named("the other owners' part", hidden.Sum(valueOf)) },
        ]);
    }

    private Term StakeOf(Stake stake)
    {
        var isRpm = stake.Basis == Basis.Rpm;
        var title = $"{stake.Basis.Name().ToUpperInvariant()} ICAP of {stake.Seller} on {name}";
        if (unit.Year.IsNewEra)
        {
            var holding = HoldingOf(stake.Seller);
            return !isRpm
                ? terms.Frr(holding, day)
                : working.Step(
                    title,
                    "RPM ICAP",
                    stake.IcapMw,
                    Working.Mw,
                    $"({terms.Commitment(holding, day)} - {terms.Shortage(holding, day)}) / {terms.Factor}",
                    Section,
                    "MW that pay the deficiency charge are not tested too."
                );
        }

        var holdings = unit.Position.Holdings.Where(holding =>
            holding.Seller == stake.Seller
            && (isRpm ? OldEraTests.RpmMw(unit, holding) : OldEraTests.FrrMw(unit, holding)) > 0
        );
        var mwDays = Sum(
            holdings.Select(holding =>
                Of($"{Daily(holding, holding.Days.Span.Start)} * {Named("days", holding.Days.Span.Length)}")
            )
        );
        var length = Named("days in the year", unit.Year.Days.Length);
        return working.Step(
            $"Year-average {title}",
            isRpm ? "RPM ICAP" : "FRR ICAP",
            stake.IcapMw,
            Working.Mw,
            isRpm ? Of($"({mwDays}) / {terms.Factor} / {length}") : Of($"({mwDays}) / {length}"),
            Section,
            OldEraTests.FollowsManual18(unit)
                ? "The old_era_rating_test option: each day is capped at the ICAP owned."
                : ""
        );

        Term Daily(Holding holding, DateOnly first)
        {
            if (!OldEraTests.FollowsManual18(unit))
            {
                return isRpm ? terms.Commitment(holding, first) : terms.Frr(holding, first);
            }

            if (!isRpm)
            {
                return $"min({terms.Frr(holding, first)}, {terms.Icap(holding, first)})";
            }

            var commitment = terms.Commitment(holding, first);
            var outsideFrrPlan = Of($"max(0, {terms.Icap(holding, first)} - {terms.Frr(holding, first)})");
            return $"min({commitment}, {outsideFrrPlan} * {terms.Factor})";
        }
    }

    private Term OldEraShortfall(List<Stake> stakes, Term committed)
    {
        List<Season> seasons = OldEraTests.SeasonDays(unit.Year, Season.Winter).Contains(day)
            ? [Season.Summer, Season.Winter]
            : [Season.Summer];
        var each = seasons.ConvertAll(season =>
            SeasonShortfall(season, Required(season), OldEraTests.RequiredIcap(unit, season, stakes))
        );
        var worst = each is [var summer, var winter] ? Of($"max({summer}, {winter})") : each[0];
        var worstMw = seasons.Max(season => OldEraTests.SeasonShortfall(unit, season, stakes, Today, new GapLog()));
        var note = "June to November carry the summer shortfall, and December to May the greater of the two. ";
        var shortageIcap = OldEraTests.ShortageIcap(unit, day);
        if (shortageIcap > 0)
        {
            var shortOwners = unit.HoldingsOn(day).FindAll(holding => holding.ShortageMw(unit.Factor!.Value) > 0);
            var shortage = OverOwners(
                shortOwners,
                holding => holding.Seller,
                holding => terms.Shortage(holding, day),
                holding => holding.ShortageMw(unit.Factor!.Value)
            );
            worst = $"max(0, {worst} - ({shortage}) / {terms.Factor})";
            note += "What pays the deficiency charge comes off.";
        }

        return working.Step(
            $"ICAP shortfall of {name} on this day",
            "unit shortfall",
            worstMw!.Value.ExcessOver(shortageIcap),
            Working.Mw,
            worst,
            Section,
            note
        );

        Term Required(Season season)
        {
            if (!OldEraTests.FollowsManual18(unit) || unit.NetRating is not { } ratings)
            {
                return committed;
            }

            var capped = ratings.SummerMw is { } summerMw
                ? Of($"min({committed}, {Read(ratings.Fact, "summer rating", summerMw)})")
                : committed;
            return season == Season.Winter && ratings.WinterMw is { } winterMw
                ? Of($"min({capped}, {Read(ratings.Fact, "winter rating", winterMw)})")
                : capped;
        }
    }

    private Term SeasonShortfall(Season season, Term required, decimal requiredMw)
    {
        var title = $"ICAP that {name} is short in its {season.Name()} test";
        var symbol = $"{season.Name()} shortfall";
        var waivers = unit.Waivers.Where(waiver => waiver.Season == season).Select(waiver => waiver.Fact).ToList();
        var isWaived = unit.IsWaived(season, day);
        if (isWaived || unit.BestTest(season, day) is not { } test)
        {
            return working.Step(
                title,
                symbol,
                0,
                Working.Mw,
                Words().Citing(waivers),
                Section,
                isWaived ? "The test is waived." : "Nothing is at stake in the season, so no test is needed."
            );
        }

        var rating = working.Step(
            $"Best {season.Name()} test, T, of {name}",
            "T",
            test.RatingMw,
            Working.Mw,
            $"{working.Read(test.Fact, "tested_mw")} + {working.Read(test.Fact, "outage_mw")}",
            Section,
            NoteOn(test, unit.Type)
        );
        var left = unit.VariablePart?.OutputMw(season) is { } output
            ? Of($"max(0, {required} - {rating} - {VariableOutput(season, output)})")
            : Of($"max(0, {required} - {rating})");
        return working.Step(
            title,
            symbol,
            unit.IcapShort(requiredMw, test, season, Today, new GapLog()),
            Working.Mw,
            left.Citing(waivers),
            Section,
            waivers.Count > 0 ? "The season's waiver ended with an out-of-period test (Manual 18, 8.5.2)." : ""
        );
    }

    private Term VariableOutput(Season season, decimal mw)
    {
        var hours = VariablePart.Counted(book.HourlyOutputOf(name), season).ToList();
        var how = book.PostedOutput[Keys.Of(name, unit.Year.ToString(), season.Name())] is { } posted
            ? Read(posted.Fact, "mw", mw)
            : Words($"the 95th percentile of {hours.Count} hours, between the two cited")
                .Citing(
                    hours.Where(hour => hour.Mw <= mw).MaxBy(hour => hour.Mw)?.Fact,
                    hours.Where(hour => hour.Mw >= mw).MinBy(hour => hour.Mw)?.Fact
                );
        return working.Step(
            $"95th-percentile {season.Name()} output of {name}'s variable part",
            "variable part",
            mw,
            Working.Mw,
            how,
            "Manual 18, 8.5"
        );
    }
}
