using Capsettle.Contracts;
using Capsettle.Insight.Emergencies;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>Turns a what-if into facts, tries them, and reports what would change.</summary>
internal static class WhatIfs
{
    public const string Origin = "the what-if";

    public static async Task<Comparison> WhatIfAsync(this MarketView view, WhatIfRequest request)
    {
        if (request.Facts.Count + request.Derates.Count + request.Emergencies.Count is 0 or > FanOut.MostFacts)
        {
            throw Refusal.Invalid($"facts: from 1 to {FanOut.MostFacts:N0} facts, derates or emergencies are needed.");
        }

        var parties = new Parties(request.Seller, request.Lse);
        var facts = new OrderedDictionary<(string Table, string Key), Fact>();
        foreach (var (place, fact) in request.Facts.Index())
        {
            var canonical = Canonical(fact, place);
            facts[KeyOf(canonical)] = canonical;
            if (canonical.Withdrawn && KeyOf(canonical) is var (table, key))
            {
                await view.RequireKeyAsync(table, key);
            }
        }

        foreach (var derate in request.Derates)
        {
            await view.DerateAsync(derate, request.Seller, facts);
        }

        var supposed = new Suppositions(view, facts);
        await supposed.AddAsync(request.Emergencies);
        var trial = await Trial.RunAsync(view, facts.Values, audit: true);
        foreach (
            var unknown in trial.Problems.Where(problem =>
                FactTable.Named(problem.AwaitsTable) is not null && facts.ContainsKey((problem.Table, problem.Key))
            )
        )
        {
            Names.Require(unknown.Column, unknown.Awaits, await view.NamesInAsync(unknown.AwaitsTable));
        }

        List<FactChange> changes =
        [
            .. trial
                .Facts.Select(difference => new FactChange(difference, facts[(difference.Table, difference.Key)]))
                .InOrder(change => [change.Difference.Table, change.Difference.Key]),
        ];
        changes = supposed.Listed(changes);
        var verdicts = Differences.OfVerdicts(
            trial.Before,
            trial.After,
            changes.Select(change => change.Fact.Replacements?.Id).OfType<string>()
        );
        var comparison = new Comparison
        {
            Before = "as it stands",
            After = Origin,
            Assumptions = { supposed.Assumptions },
            Verdicts = { verdicts.Where(pair => parties.HasSeller((pair.After ?? pair.Before).Seller)) },
        };
        List<LineDifference> lines = [.. trial.Lines, .. await PerformanceLines.ChangedByAsync(view, trial)];
        lines.AddRange(await Comparisons.DerivedDifferencesAsync(view, view, trial));
        await comparison.AddAmountsAsync(view, changes, lines, parties, spans =>
            view.TallyAsync(spans, parties.Lse, trial)
        );
        comparison.AddGaps(await SideGaps.OfAsync(view, parties), await SideGaps.OfAsync(view, parties, trial));
        if (comparison is { Parties.Count: 0, Verdicts.Count: 0 })
        {
            await parties.RequireAsync(view);
        }

        return comparison.Finish(changes, keepsAll: true);
    }

    /// <summary>Splits a seller's capacity rows around a derate's days. <paramref name="facts"/> holds what has been changed so far, and takes the new rows.</summary>
    public static async Task DerateAsync(
        this MarketView view,
        Derate derate,
        string forSeller,
        IDictionary<(string Table, string Key), Fact> facts
    )
    {
        var start = Names.Day("start", derate.Start);
        var end = Names.Day("end", derate.End);
        var icap = Names.Number("icap_mw", derate.IcapMw, 1_000_000);
        var days =
            start <= end
                ? new DateSpan(start, end)
                : throw Refusal.Invalid($"end: {derate.End} is before the start, {derate.Start}.");
        await view.RequireAsync("resource", "resources", derate.Resource);
        var seller = derate.Seller.Length > 0 ? derate.Seller : forSeller;
        var rows = (await view.FactsAsync("capacity", derate.Resource))
            .Where(fact => !facts.ContainsKey(KeyOf(fact)))
            .Concat(facts.Values.Where(fact => !fact.Withdrawn))
            .Select(fact => fact.Capacity)
            .Where(row =>
                row?.Resource == derate.Resource && seller.Admits(row.Seller) && days.Meets(row.Start, row.End)
            )
            .ToList();
        rows.AddRange(await RegisteredRowsAsync(view, derate.Resource, seller, days, rows));
        if (rows.Select(row => row.Seller).Distinct().Order(StringComparer.Ordinal).ToList() is { Count: not 1 } owners)
        {
            throw owners.Count == 0
                ? Refusal.NotFound(
                    $"start: no capacity row {(seller.Length > 0 ? $"of {seller} " : "")}for {derate.Resource} was found for {days}."
                )
                : Refusal.Invalid(
                    $"seller: {derate.Resource} is owned by {string.Join(" and ", owners)} on those days. Name one."
                );
        }

        foreach (var row in rows)
        {
            foreach (var part in new DateSpan(row.Start.ToDate(), row.End.ToDate()).Cut([days]))
            {
                var fact = new Fact
                {
                    Origin = Origin,
                    Capacity = new CapacityFact(row)
                    {
                        Start = part.Start.ToText(),
                        End = part.End.ToText(),
                        IcapMw = part.Overlaps(days) ? icap.ToText() : row.IcapMw,
                    },
                };
                facts[KeyOf(fact)] = fact;
            }
        }
    }

    public static (string Table, string Key) KeyOf(Fact fact) =>
        (FactTable.Of(fact)!.Name, FactTable.Of(fact)!.KeyOf(fact));

    /// <summary>Rows for the days of a derate on which registrations give the ICAP, since a row in capacity wins over them.</summary>
    private static async Task<List<CapacityFact>> RegisteredRowsAsync(
        MarketView view,
        string resource,
        string seller,
        DateSpan days,
        List<CapacityFact> given
    )
    {
        var nominations = await view.ReadAsync(Services.Testing, $"{Keys.Of(resource)}|", "nomination");
        var rows =
            from nomination in nominations.Results.Select(result => result.Nomination)
            from owner in nomination.Spans.Select(span => span.Seller).Distinct().Where(name => seller.Admits(name))
            let covered = given.Where(row => row.Seller == owner).Select(row => Spans.Between(row.Start, row.End))
            from part in new DeliveryYear(nomination.Year).Days.Intersect(days)?.Cut(covered) ?? []
            where !covered.Any(part.Overlaps)
            select new CapacityFact
            {
                Resource = resource,
                Seller = owner,
                Start = part.Start.ToText(),
                End = part.End.ToText(),
                FrrMw = "0",
                UnofferedMw = "0",
            };
        return [.. rows];
    }

    /// <summary>The table is read for a likely key only if this one is not there.</summary>
    private static async Task RequireKeyAsync(this MarketView view, string table, string key)
    {
        if ((await view.FactsAsync(table, [.. Keys.PartsOf(key)])).Count == 0)
        {
            var others = await (view with { NamesOnly = true }).FactsAsync(table);
            Names.Require($"{table} key", key, others.Select(standing => KeyOf(standing).Key));
        }
    }

    private static Fact Canonical(Fact given, int place)
    {
        var fact = new Fact(given) { Origin = given.Origin.Length > 0 ? given.Origin : Origin };
        var table = FactTable.Of(fact)
            ?? throw Refusal.Invalid($"facts: number {place + 1} holds no row of a known table.");
        return table.Normalise(fact) is { Count: > 0 } faults
            ? throw Refusal.Invalid(
                $"{string.Join("; ", faults.Select(fault => $"{fault.Field}: {fault.Cause}"))} (fact {place + 1}, in {table.Name})."
            )
            : fact;
    }
}
