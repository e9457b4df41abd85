using Capsettle.Contracts;
using Capsettle.Insight.Emergencies;
using Capsettle.Market;

namespace Capsettle.Insight;

/// <summary>A fact that differs between two sides, with what turns the earlier side into the later.</summary>
internal sealed record FactChange(FactDifference Difference, Fact Fact)
{
    /// <summary>Changes with the same group are tried as one. A resource's capacity rows, or its readings, make sense only together.</summary>
    public (string Table, string Subject) Group { get; init; } =
        TimedRows.ResourceOf(Fact) is { } resource
            ? (ChangedReadings.Table, resource)
            : (Difference.Table, Fact.Capacity?.Resource ?? Difference.Key);

    /// <summary>Facts that are tried with it, and are not listed.</summary>
    public IReadOnlyList<Fact> Besides { get; init; } = [];
}

/// <summary>Finds which facts caused each difference by trying them: each alone and, where those effects do not add up, all but each.</summary>
internal static class Causes
{
    /// <summary>With more changes than this, a whole table is tried at a time.</summary>
    private const int MostTrials = 24;

    /// <summary>Fills in the causes of each line and verdict, as places in <paramref name="changes"/>.</summary>
    public static async Task FindAsync(
        MarketView before,
        IReadOnlyList<FactChange> changes,
        IReadOnlyList<LineDifference> lines,
        params IReadOnlyList<VerdictDifference> verdicts
    )
    {
        var hasDerived = lines.Any(line => LineKinds.Named(line.Charge).IsDerived());
        var bearing = changes.Index().Where(change => MayMoveSellers(change.Item.Fact, hasDerived)).ToList();

        var groups = bearing
            .GroupBy(change => change.Item.Group, change => change.Index)
            .Select(group => group.ToList())
            .ToList();
        groups =
            groups.Count <= MostTrials
                ? groups
                :
                [
                    .. bearing
                        .GroupBy(change => change.Item.Group.Table, change => change.Index)
                        .Select(group => group.ToList()),
                ];
        var changed = verdicts.Where(pair => !Differences.AreAlike(pair.Before, pair.After)).ToList();
        if (lines.Count + changed.Count == 0 || groups.Count == 0)
        {
            return;
        }

        var alone = new List<Effects>();
        foreach (var group in groups)
        {
            alone.Add(groups.Count == 1 ? new(lines, changed) : await TryAsync(group));
        }

        var tangled = lines
            .Where(line => Money.Sum(alone.Select(effects => effects.On(line))) != Money.Parse(line.Difference))
            .Concat<object>(changed.Where(pair => !alone.Exists(effects => effects.Reach(pair))))
            .ToHashSet(ReferenceEqualityComparer.Instance);
        foreach (var (group, effects) in groups.Zip(alone))
        {
            var rest =
                tangled.Count == 0
                    ? null
                    : await TryAsync(groups.Where(other => other != group).SelectMany(other => other));
            var byResource = group.ToLookup(place => changes[place].Difference.Either["resource"]);
            foreach (
                var line in lines.Where(line =>
                    effects.Touch(line) || (tangled.Contains(line) && rest!.On(line) != Money.Parse(line.Difference))
                )
            )
            {
                var named = byResource.Contains(line.Resource) ? [.. byResource[line.Resource]] : group;
                line.Causes.Add(
                    named.FindAll(place => changes[place].Difference.Meets(line.Span())) is { Count: > 0 } timely
                        ? timely
                        : named
                );
            }

            var byId = group.ToLookup(place =>
                changes[place].Fact.Replacements?.Id ?? changes[place].Fact.Approvals?.Id
            );
            foreach (
                var pair in changed.Where(pair => effects.Touch(pair) || (tangled.Contains(pair) && !rest!.Reach(pair)))
            )
            {
                pair.Causes.Add(byId.Contains(pair.Id) ? byId[pair.Id] : group);
            }
        }

        async Task<Effects> TryAsync(IEnumerable<int> places)
        {
            var facts = places.SelectMany(place => changes[place].Besides.Prepend(changes[place].Fact));
            var trial = await Trial.RunAsync(before, [.. facts]);
            var performance = lines.Any(line => line.IsInInstalments())
                ? await PerformanceLines.ChangedByAsync(before, trial)
                : [];
            var derived = hasDerived ? await Comparisons.DerivedDifferencesAsync(before, before, trial) : [];
            return new(
                trial.Lines.Concat(performance).Concat(derived),
                changed.Count == 0 ? [] : Differences.OfVerdicts(trial.Before, trial.After, [])
            );
        }
    }

    /// <summary>Allocation's own facts bear only on the lines that it derives, and of obligations only an FRR entity's do.</summary>
    private static bool MayMoveSellers(Fact fact, bool hasDerived) =>
        FactTable.Of(fact)!.Rule.Owner != Services.Allocation || (hasDerived && fact.Obligations is not { Frr: false });

    private static string KeyOf(LineDifference line) => Keys.Of(line.Payer());

    /// <summary>What some of the changes do without the rest.</summary>
    private sealed class Effects(IEnumerable<LineDifference> lines, IEnumerable<VerdictDifference> verdicts)
    {
        private readonly ILookup<string, LineDifference> byPayer = lines.ToLookup(KeyOf);
        private readonly Dictionary<string, VerdictDifference> byId = verdicts.ToDictionary(pair => pair.Id);

        public Money On(LineDifference line) =>
            Money.Sum(
                byPayer[KeyOf(line)]
                    .Select(effect =>
                        Money.Parse(effect.DailyDifference) * (effect.Span().Intersect(line.Span())?.Length ?? 0)
                    )
            );

        public bool Touch(LineDifference line) =>
            byPayer[KeyOf(line)].Any(effect => effect.Span().Overlaps(line.Span()));

        public bool Touch(VerdictDifference pair) => byId.ContainsKey(pair.Id);

        /// <summary>Whether they give the later side's verdict.</summary>
        public bool Reach(VerdictDifference pair) =>
            byId.TryGetValue(pair.Id, out var effect) && Differences.AreAlike(effect.After, pair.After);
    }
}
