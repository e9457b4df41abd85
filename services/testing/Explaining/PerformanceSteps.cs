using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Emergencies;
using Capsettle.Testing.Rules.Performance;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>The steps behind one party's shortfall or bonus in one interval. Other parties appear only in sums.</summary>
internal sealed class PerformanceSteps
{
    private const string Section = NonPerformance.Citation;

    private readonly Working working;
    private readonly TimeMark time;
    private readonly EmergencyStretch stretch;
    private readonly EmergencyDayFacts day;
    private readonly HourFacts hour;
    private readonly IntervalAssessment lines;
    private readonly Stake stake;
    private readonly bool isBonus;
    private readonly string whose;

    public PerformanceSteps(Working working, TestingBook book, Question question)
    {
        this.working = working;
        time = TimeMark.Parse(question.Time);
        var emergency = book.Emergencies.DayOf(time.Day) ?? throw Working.Gone();
        stretch = emergency.Stretches.FirstOrDefault(one => one.Span.Contains(time)) ?? throw Working.Gone();
        day = new EmergencyDayFacts(book, emergency);
        hour = day.Of(time.Hour);
        lines = new IntervalAssessment(day.Roster);
        lines.Assess(hour.At(stretch, time, day.Roster.AssessedIn(stretch, time)));
        stake = day.Roster.Stakes.FirstOrDefault(one =>
            one.Party == question.Seller && one.ResourceId == question.Resource
        ) ?? throw Working.Gone();
        isBonus = question.Charge == LineKinds.BonusPerformance.Name;
        whose = $"of {question.Performer()} at {time}";
    }

    private StakeLine Line => lines[stake].State == LineState.Known ? lines[stake] : throw Working.Gone();

    private RosteredResource Resource => stake.Resource!;

    private PositionTerms Terms => new(working, Resource.Position);

    private Term Committed => Terms.Committed(stake.Party, time.Day);

    private ReadingSteps Reading => new(working, day, (HourReadings)hour.Readings, Resource, time);

    public Term BonusRate()
    {
        var posted = hour.PostedAt(time);
        var rate = posted?.BonusRate ?? throw Working.Gone();
        return working.Step(
            $"Posted bonus rate at {time}",
            "bonus rate",
            rate,
            "$/MW for an interval",
            Read(posted.Fact, "bonus_rate", rate)
        );
    }

    public Term ShortfallOrBonus()
    {
        var name = isBonus ? "Bonus" : "Shortfall";
        var symbol = name.ToLowerInvariant();
        var how = Of($"rounded({Difference()})").With(Emergency());
        if (Line.FrrShortfallMw == 0)
        {
            return working.Step($"{name} {whose}", symbol, OnAskedSide(Line.ShortfallMw), Working.Mw, how, Section);
        }

        var wholeMw = OnAskedSide(Megawatts.Rounded(Line.ShortfallMw + Line.FrrShortfallMw));
        var whole = working.Step($"{name}, RPM and FRR, {whose}", symbol, wholeMw, Working.Mw, how, Section);
        return working.Step(
            $"{name} {whose}",
            symbol,
            OnAskedSide(Line.ShortfallMw),
            Working.Mw,
            $"rounded({whole} * {Terms.Commitment(stake.Holding!, time.Day)} / {Committed})",
            "Manual 18, 11.8.7",
            "Under the physical election, the FRR part is neither charged nor credited."
        );
    }

    private decimal OnAskedSide(decimal shortfallMw) => Math.Max(0, isBonus ? -shortfallMw : shortfallMw);

    private Term Emergency() =>
        working.Ask(
            Services.Commitments,
            ("emergency_day", Keys.Of(time.Day.ToText(), DeliveryYear.Of(time.Day).StartYear)),
            new Question
            {
                Topic = Question.Emergency,
                Day = time.Day.ToText(),
                Time = time.ToString(),
            },
            "",
            value: null
        );

    private Term Difference()
    {
        if (stake.Resource is null)
        {
            var row = hour.ImportsAt(stretch, time).Single(one => one.Party == stake.Party);
            return isBonus ? Read(row.Fact, "mw", row.Mw) : Of($"0");
        }

        var expected = working.Step(
            $"Expected performance {whose}",
            "expected",
            Line.ExpectedMw,
            Working.Mw,
            Expected(),
            Section
        );
        var actual = working.Step(
            $"Actual performance {whose}",
            "actual",
            Line.ActualMw,
            Working.Mw,
            Actual(),
            Section
        );
        if (Resource.Performer == Performer.Generator)
        {
            return OfGenerator(expected, actual);
        }

        var plain = isBonus ? Of($"max(0, {actual} - {expected})") : Of($"max(0, {expected} - {actual})");
        var netted = day.Roster.NettedTogether.FirstOrDefault(stakes => stakes.Contains(stake)) ?? [];
        var others = netted.Where(other => lines[other].State == LineState.Known).ToList();
        return others.Count > 1 && OnAskedSide(Line.ExpectedMw - Line.ActualMw) > 0 ? Netted(plain, others) : plain;
    }

    private Term OfGenerator(Term expected, Term actual)
    {
        if (isBonus)
        {
            return Reading.Dispatched() is { } dispatched
                ? Of($"max(0, min({actual}, {Shared(dispatched)}) - {expected})")
                : Of($"max(0, {actual} - {expected})");
        }

        return Reading.Excused() is { } excused
            ? Of($"max(0, {expected} - {actual} - {Shared(excused)})")
            : Of($"max(0, {expected} - {actual})");
    }

    private Term Netted(Term own, List<Stake> netted)
    {
        var shortfalls = Side("shortfalls", sign: 1);
        var surpluses = Side("surpluses", sign: -1);
        return isBonus
            ? Of($"max(0, {surpluses} - {shortfalls}) * {own} / {surpluses}")
            : Of($"max(0, {shortfalls} - {surpluses}) * {own} / {shortfalls}");

        Term Side(string name, int sign)
        {
            var parts = netted
                .Select(one => (one.ResourceId, Mw: sign * (lines[one].ExpectedMw - lines[one].ActualMw)))
                .Where(part => part.Mw > 0)
                .ToList();
            return working.Step(
                $"The {name} that are netted with {stake.Party}'s on {stake.ResourceId} at {time}",
                name,
                parts.Sum(part => part.Mw),
                Working.Mw,
                Sum(parts.Select(part => Named(part.ResourceId, part.Mw))),
                "Manual 18, 8.6",
                "Each is the difference between a resource's expected and actual performance."
            );
        }
    }

    private Term Expected() =>
        Resource.Performer switch
        {
            Performer.Generator => Of($"{Committed} * {Ratio()}"),
            _ when Resource.Performer == Performer.TransmissionUpgrade || stake.CommittedMw == 0 => Of($"{Committed}"),
            Performer.EnergyEfficiency => Of($"{Committed} / {Terms.Factor}"),
            _ => Of($"{Committed} / {Terms.Factor} * {Reading.DispatchedShare()}"),
        };

    private Term Actual() =>
        Resource.Performer switch
        {
            Performer.EnergyEfficiency => Of($"{Icap()}"),
            Performer.TransmissionUpgrade => Of($"min({Committed}, {Icap()})"),
            _ => Shared(Reading.Actual()),
        };

    private Term Icap() => Terms.Icap(stake.Holding!, time.Day);

    /// <summary>The seller's share of some of the whole resource's MW.</summary>
    private Term Shared(Term mw)
    {
        if (stake.Share == 1)
        {
            return Of($"{mw}");
        }

        var allIcapMw = Resource.Stakes.Sum(owner => owner.IcapMw);
        var how =
            allIcapMw > 0
                ? Of($"{Icap()} / {Named("all owners' ICAP", allIcapMw)}")
                : Of(
                    $"{Committed} / {Named("all sellers' K", Resource.Stakes.Sum(owner => owner.CommittedMw!.Value))}"
                );
        var title = $"Share of {stake.Party} in {stake.ResourceId}, {time.Day:O}";
        var note = allIcapMw > 0 ? "" : "Our reading: where nobody owns any ICAP, sellers share by K.";
        return Of($"{working.Step(title, "share", stake.Share, Working.Ratio, how, Section, note)} * {mw}");
    }

    private Term Ratio()
    {
        var title = $"Balancing Ratio at {time}";
        if (hour.PostedAt(time) is { } posted)
        {
            var given = Read(posted.Fact, "balancing_ratio", posted.BalancingRatio);
            return working.Step(
                title,
                "ratio",
                posted.BalancingRatio,
                Working.Ratio,
                given,
                Section,
                "It is as PJM posted it."
            );
        }

        if (lines.GeneratorsCommittedMw == 0)
        {
            return working.Step(
                title,
                "ratio",
                1,
                Working.Ratio,
                Words(),
                Section,
                "No generator in the area is committed."
            );
        }

        var generation = Named("all generators' actual", lines.GeneratorsActualMw);
        var imports = Named("net imports", lines.NetImportsMw);
        var demand = Named("demand's bonus", lines.DemandBonusMw);
        var committed = Named("all generators' K", lines.GeneratorsCommittedMw);
        var how = Of($"min(1, ({generation} + {imports} + {demand}) / {committed})");
        return working.Step(
            title,
            "ratio",
            lines.BalancingRatio,
            Working.Ratio,
            how,
            Section,
            "Each sum is over the area."
        );
    }
}
