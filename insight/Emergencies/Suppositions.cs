using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Emergencies;

/// <summary>Turns "this unit gives this much through these hours, at this ratio" into the facts of a what-if.</summary>
/// <param name="facts">What the what-if has changed so far. It takes the new rows.</param>
internal sealed class Suppositions(MarketView view, IDictionary<(string Table, string Key), Fact> facts)
{
    // More than any generator is expected to give.
    private const string WhollyExcusedMw = "100000";

    // The facts that say what was supposed. They make sense only together.
    private readonly HashSet<(string Table, string Key)> stated = [];

    // The facts that keep other resources out of a supposed emergency. There may be thousands, so none is listed.
    private readonly HashSet<(string Table, string Key)> unlisted = [];

    /// <summary>What was taken for granted, in sentences.</summary>
    public SortedSet<string> Assumptions { get; } = new(StringComparer.Ordinal);

    public async Task AddAsync(IReadOnlyList<SupposedEmergency> all)
    {
        if (all.Count == 0)
        {
            return;
        }

        if (facts.Values.Any(fact => fact.Emergencies is not null))
        {
            throw Refusal.Invalid("emergencies: change that table, or suppose an emergency, but not both at once.");
        }

        var resources = (await view.FactsAsync("resources"))
            .Concat(facts.Values.Where(fact => fact is { Resources: not null, Withdrawn: false }))
            .GroupBy(fact => fact.Resources.Resource, fact => fact.Resources)
            .ToDictionary(alike => alike.Key, alike => alike.Last());
        var byHours = all.Select(one => Read(one, resources)).GroupBy(unit => unit.Hours).ToList();
        foreach (var units in byHours)
        {
            if (byHours.Exists(others => others.Key != units.Key && others.Key.Overlaps(units.Key)))
            {
                throw Refusal.Invalid($"start: the hours from {units.Key} overlap others. Give both the same hours.");
            }

            await AddAsync(units.Key, [.. units], resources.Values);
        }
    }

    /// <summary>The changes to list. Those that were supposed are tried as one cause, with the unlisted facts.</summary>
    public List<FactChange> Listed(List<FactChange> changes)
    {
        var listed = changes.FindAll(change => !unlisted.Contains(WhatIfs.KeyOf(change.Fact)));
        IReadOnlyList<Fact> besides = [.. unlisted.Select(key => facts[key])];
        foreach (var (place, change) in listed.Index().ToList())
        {
            if (stated.Contains(WhatIfs.KeyOf(change.Fact)))
            {
                listed[place] = change with { Group = ("emergencies", ""), Besides = besides };
                besides = [];
            }
        }

        return listed;
    }

    private static Unit Read(SupposedEmergency supposed, Dictionary<string, ResourceFact> resources)
    {
        Names.Require("resource", supposed.Resource, resources.Keys);
        var resource = resources[supposed.Resource];
        if (!TakesReadings(resource))
        {
            throw Refusal.Invalid($"resource: {resource.Resource} is assessed by its ICAP, so try a derate.");
        }

        if (supposed.End.Length == 0)
        {
            throw Refusal.Invalid("end: it is needed.");
        }

        var reading = Canonical(
            new Fact
            {
                Performance = new PerformanceFact
                {
                    Resource = supposed.Resource,
                    Start = supposed.Start,
                    End = supposed.End,
                    Mw = supposed.Mw,
                },
            }
        );
        return new Unit(resource, reading, supposed);
    }

    private static bool TakesReadings(ResourceFact resource) =>
        resource.Type.To<ResourceType>().AssessedAs()
            is not (Performer.EnergyEfficiency or Performer.TransmissionUpgrade);

    private static Fact Canonical(Fact given)
    {
        var fact = new Fact(given) { Origin = WhatIfs.Origin };
        return FactTable.Of(fact)!.Normalise(fact) is [var fault, ..]
            ? throw Refusal.Invalid($"{fault.Field}: {fault.Cause}.")
            : fact;
    }

    /// <summary>The one value that the units of the same hours give, or blank.</summary>
    private static string Agreed(string field, IEnumerable<string> values)
    {
        var given = values.Where(value => value.Length > 0).Distinct().ToList();
        return given.Count <= 1
            ? given.FirstOrDefault("")
            : throw Refusal.Invalid($"{field}: the same hours are given both {given[0]} and {given[1]}.");
    }

    private async Task AddAsync(MarkSpan hours, List<Unit> units, IEnumerable<ResourceFact> resources)
    {
        if (units.CountBy(unit => unit.Resource.Resource).FirstOrDefault(one => one.Value > 1).Key is { } twice)
        {
            throw Refusal.Invalid($"resource: {twice} is given twice for the same hours.");
        }

        var ratio = Agreed("balancing_ratio", units.Select(unit => unit.Supposed.BalancingRatio));
        var bonusRate = Agreed("bonus_rate", units.Select(unit => unit.Supposed.BonusRate));
        var isNew = !await IsInEmergencyAsync(hours, units);
        if (ratio.Length == 0 && (isNew || bonusRate.Length > 0))
        {
            var why = isNew ? $"the market has no emergency from {hours}" : "a bonus_rate is given";
            throw Refusal.Invalid($"balancing_ratio: it is needed, since {why}.");
        }

        if (isNew)
        {
            await DeclareAsync(hours, units, resources);
        }

        if (isNew && bonusRate.Length == 0)
        {
            bonusRate = "0";
            Assumptions.Add("No bonus_rate was given for the supposed emergency, so no bonus credit is counted.");
        }

        if (ratio.Length > 0)
        {
            await PostAsync(hours, ratio, bonusRate);
        }

        foreach (var unit in units)
        {
            Clear(hours, await ReadingsAsync(hours, unit.Resource.Resource), stated);
            Put(unit.Reading, stated);
        }
    }

    /// <summary>Whether the market's own emergencies cover the units in all these hours. Part of them will not do.</summary>
    private async Task<bool> IsInEmergencyAsync(MarkSpan hours, List<Unit> units)
    {
        var days = await (view with { Days = hours.Days }).ReadAsync(Services.Commitments, "", "emergency_day");
        var met = days
            .Results.SelectMany(result => result.EmergencyDay.Stretches)
            .Where(stretch => stretch.Span.Overlaps(hours))
            .ToList();
        if (met.Count == 0)
        {
            return false;
        }

        if (met.Sum(stretch => stretch.Span.Intersect(hours)!.Value.Length) < hours.Length)
        {
            throw Refusal.Invalid(
                $"start: only some of these hours are in an emergency, such as those from {met[0].Span}. Give the rest apart."
            );
        }

        foreach (var resource in units.Select(unit => unit.Resource))
        {
            if (met.Find(stretch => !IsInArea(resource, stretch)) is { } elsewhere)
            {
                throw Refusal.Invalid(
                    $"resource: {resource.Resource} is outside the area of the emergency from {elsewhere.Span}."
                );
            }
        }

        return true;

        static bool IsInArea(ResourceFact resource, EmergencyStretch stretch) =>
            stretch.IsRtoWide || stretch.Ldas.Contains(resource.Lda) || stretch.Ldas.Contains(resource.Zone);
    }

    /// <summary>Adds the emergency. Other resources get rows that keep them out of it, since a missing row is a gap.</summary>
    private async Task DeclareAsync(MarkSpan hours, List<Unit> units, IEnumerable<ResourceFact> resources)
    {
        var start = hours.Start.ToString();
        var end = hours.End.ToString();
        foreach (var area in units.Select(unit => unit.Resource.Lda).Distinct())
        {
            var emergency = new EmergencyFact
            {
                Area = area,
                Start = start,
                End = end,
            };
            Put(new Fact { Emergencies = emergency }, stated);
        }

        // A resource keeps any readings that the what-if itself gives for these hours.
        var given = facts
            .Where(one => !stated.Contains(one.Key) && !unlisted.Contains(one.Key) && Meets(one.Value, hours))
            .Select(one => TimedRows.ResourceOf(one.Value))
            .Concat(units.Select(unit => unit.Resource.Resource))
            .ToHashSet();
        Clear(hours, (await ReadingsAsync(hours)).Where(fact => !given.Contains(TimedRows.ResourceOf(fact))), unlisted);
        foreach (
            var other in resources.Where(resource => TakesReadings(resource) && !given.Contains(resource.Resource))
        )
        {
            var row = new PerformanceFact
            {
                Resource = other.Resource,
                Start = start,
                End = end,
                Mw = "0",
                ExcusedMw = WhollyExcusedMw,
                DispatchedShare = "0",
            };
            Put(new Fact { Performance = row }, unlisted);
        }

        Assumptions.Add(
            "In the supposed emergency, every other generator is excused and no other demand is called. "
                + "Energy efficiency and upgrades in its area are assessed by their ICAP."
        );
    }

    private async Task PostAsync(MarkSpan hours, string ratio, string bonusRate)
    {
        var standing = await (view with { Days = hours.Days }).FactsAsync("posted_intervals");
        Clear(hours, AsChanged(standing, fact => fact.PostedIntervals is not null), stated);
        var row = new PostedIntervalFact
        {
            Start = hours.Start.ToString(),
            End = hours.End.ToString(),
            BalancingRatio = ratio,
            BonusRate = bonusRate,
        };
        Put(new Fact { PostedIntervals = row }, stated);
    }

    /// <summary>The readings of one resource, or of all, near some hours.</summary>
    private async Task<List<Fact>> ReadingsAsync(MarkSpan hours, params string[] resource)
    {
        var near = view with { Days = hours.Days };
        return AsChanged(
            [.. await near.FactsAsync("performance", resource), .. await near.FactsAsync("performance_days", resource)],
            fact => TimedRows.ResourceOf(fact) is { } name && (resource.Length == 0 || name == resource[0])
        );
    }

    /// <summary>Some standing rows, with what the what-if has so far done to rows of their sort.</summary>
    private List<Fact> AsChanged(IEnumerable<Fact> standing, Func<Fact, bool> isAlike) =>
        [.. standing.Where(fact => !facts.ContainsKey(WhatIfs.KeyOf(fact))), .. facts.Values.Where(isAlike)];

    private static bool Meets(Fact fact, MarkSpan hours) =>
        !fact.Withdrawn && TimedRows.SpanOf(fact)?.Overlaps(hours) == true;

    /// <summary>Takes some hours out of the rows that meet them.</summary>
    private void Clear(MarkSpan hours, IEnumerable<Fact> rows, HashSet<(string, string)> among)
    {
        foreach (var row in rows.Where(row => Meets(row, hours)))
        {
            Put(new Fact(row) { Withdrawn = true }, among);
            foreach (var part in TimedRows.Outside(row, hours))
            {
                Put(part, among);
            }
        }
    }

    private void Put(Fact given, HashSet<(string, string)> among)
    {
        var fact = Canonical(given);
        var key = WhatIfs.KeyOf(fact);
        facts[key] = fact;
        stated.Remove(key);
        unlisted.Remove(key);
        among.Add(key);
    }

    private sealed record Unit(ResourceFact Resource, Fact Reading, SupposedEmergency Supposed)
    {
        public MarkSpan Hours => TimedRows.SpanOf(Reading)!.Value;
    }
}
