using Capsettle.Contracts;
using Capsettle.Insight.Emergencies;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>Compares two markets, or two versions of a statement.</summary>
internal static class Comparisons
{
    public static async Task<Comparison> OfMarketsAsync(MarketView before, MarketView after, Parties parties)
    {
        var earlier = await RequireFactsAsync("against", before);
        var later = await RequireFactsAsync("market", after);
        await parties.RequireAsync(after);

        var changes = Changes(earlier, later);
        var was = await ResultsAsync(before);
        var now = await ResultsAsync(after);
        var verdicts = Differences
            .OfVerdicts(was, now, [])
            .Where(pair => parties.HasSeller((pair.After ?? pair.Before).Seller));
        var comparison = new Comparison
        {
            Before = before.Name,
            After = after.Name,
            Verdicts = { verdicts },
        };
        var lines = Differences.OfLines(was.Lines(), now.Lines());
        lines.AddRange(await PerformanceLines.BetweenAsync(before, after, Spans.Always));
        lines.AddRange(await DerivedDifferencesAsync(before, after));
        await comparison.AddAmountsAsync(before, changes, lines, parties, spans =>
            after.TallyAsync(spans, parties.Lse)
        );
        comparison.AddGaps(await SideGaps.OfAsync(before, parties), await SideGaps.OfAsync(after, parties));
        return comparison.Finish(changes, keepsAll: parties.IsAll);

        static async Task<List<Result>> ResultsAsync(MarketView view) =>
            [.. await view.BillsAsync(), .. (await view.ReadAsync(Services.Commitments, "", "verdict")).Results];
    }

    public static async Task<Comparison> CompareAsync(this MarketView view, CompareStatementsRequest request)
    {
        var (earlier, later) = await view.VersionsAsync(request);
        view = view with { Days = DaysOf(earlier, later) };
        var before = await view.AtAsync(earlier);
        var after = await view.AtAsync(later);
        var reread = await ChangedReadings.ResourcesAsync(before, after);
        var changes = Changes(await FactsAsync(before, reread), await FactsAsync(after, reread));
        var comparison = new Comparison { Before = before.Name, After = after.Name };
        var isSellers = later.Role == Differences.SellerRole;
        if (isSellers)
        {
            comparison.Lines.Add(Differences.OfLines(earlier.Lines, later.Lines));
            await comparison.AddInstalmentsAsync(before, after, changes);
            await Causes.FindAsync(before, changes, comparison.Lines);
            comparison.Parties.Add(Differences.OfSellers(comparison.Lines));
        }
        else
        {
            var credits = Differences.OfLines(
                earlier.Credits.Select(Differences.AsLine),
                later.Credits.Select(Differences.AsLine)
            );
            var spans = SpansOf(credits.Select(credit => (credit.Charge, credit.Span())));
            var lines = Differences.OfLines(
                Within(spans, (await before.BillsAsync()).Lines().Concat(await before.DerivedLinesAsync())),
                Within(spans, (await after.BillsAsync()).Lines().Concat(await after.DerivedLinesAsync()))
            );
            await Causes.FindAsync(before, changes, lines);
            var totals = Differences
                .OfSellers(credits)
                .Select(party => new PartyDifference(party) { Role = later.Role, Party = later.Party });
            comparison.AddLses(totals, spans, lines, changes);
        }

        var own = isSellers ? new Parties(later.Party, "") : new Parties("", later.Party);
        comparison.AddGaps(await SideGaps.OfAsync(before, own), await SideGaps.OfAsync(after, own));
        return comparison.Finish(changes, keepsAll: false);
    }

    /// <summary>How the lines that allocation derives differ between two markets, or with a trial's changes.</summary>
    public static async Task<List<LineDifference>> DerivedDifferencesAsync(
        MarketView before,
        MarketView after,
        Trial? trial = null
    ) =>
        await before.HasDerivedLinesAsync() || await after.HasDerivedLinesAsync(trial)
            ? Differences.OfLines(await before.DerivedLinesAsync(), await after.DerivedLinesAsync(trial))
            : [];

    /// <summary>Adds the parties' lines and totals, with their causes.</summary>
    public static async Task AddAmountsAsync(
        this Comparison comparison,
        MarketView before,
        IReadOnlyList<FactChange> changes,
        List<LineDifference> lines,
        Parties parties,
        Func<List<TallySpan>, Task<Tallies>> tallyAfter
    )
    {
        comparison.Lines.Add(lines.Where(line => parties.HasSeller(line.Seller)));

        // One party's comparison drops facts and numbers the rest again, which only the causes of lines and totals follow.
        await Causes.FindAsync(
            before,
            changes,
            parties.HasCredits ? lines : comparison.Lines,
            parties.IsAll ? comparison.Verdicts : []
        );
        comparison.Parties.Add(Differences.OfSellers(comparison.Lines));
        if (!parties.HasCredits)
        {
            return;
        }

        var movedBy =
            from change in changes
            from kind in LineKinds.All
            where change.Difference.MovesLses(kind)
            from days in new[] { change.Difference.Before, change.Difference.After }
                .Select(Differences.DaysOf)
                .OfType<DateSpan>()
            select (kind.Name, days);
        var ofLses = lines.Where(line => LineKinds.Named(line.Charge).DirectionFor(PartyRole.Lse) is not null);
        var spans = SpansOf(ofLses.Select(line => (line.Charge, line.Span())).Concat(movedBy));
        if (spans.Count > 0)
        {
            var was = await before.TallyAsync(spans, parties.Lse);
            var now = await tallyAfter(spans);
            comparison.AddLses(Differences.OfLses(spans, was, now), spans, lines, changes);
        }
    }

    /// <summary>Lists the facts, all or only those that caused something, and sums up.</summary>
    public static Comparison Finish(this Comparison comparison, IReadOnlyList<FactChange> changes, bool keepsAll)
    {
        comparison.Facts.Add(changes.Select(change => change.Difference));
        comparison.KeepFacts(
            keepsAll
                ? [.. Enumerable.Range(0, changes.Count)]
                : [.. comparison.Causes.SelectMany(places => places).Distinct().Order()]
        );
        var parties = comparison
            .Parties.InOrder(party => [party.Role == Differences.SellerRole ? "0" : "1", party.Party, party.Charge])
            .ToList();
        comparison.Parties.Clear();
        comparison.Parties.Add(parties);
        comparison.ChargesDifference = Sum(Differences.SellerRole);
        comparison.CreditsDifference = Sum(Differences.LseRole);
        return comparison;

        string Sum(string role) =>
            $"{Money.Sum(parties.Where(party => party.Role == role).Select(party => Money.Parse(party.Difference)))}";
    }

    /// <summary>The two versions of one party's statement that a request names.</summary>
    private static async Task<(Statement Earlier, Statement Later)> VersionsAsync(
        this MarketView view,
        CompareStatementsRequest request
    )
    {
        var later = await view.StatementAsync(request.Statement);
        var asked = later.Role == Differences.SellerRole ? request.Seller : request.Lse;
        if (!new Parties(request.Seller, request.Lse).IsAll && later.Party != asked)
        {
            throw Refusal.NotFound(
                $"statement: number {request.Statement} was not found among {request.Seller}{request.Lse}'s."
            );
        }

        var against = request.Against != 0 ? request.Against : later.Supersedes;
        if (against == 0)
        {
            throw Refusal.NotNow(
                $"statement: number {later.Number} is the first version, so there is none to compare it with."
            );
        }

        var earlier = await view.StatementAsync(against);
        if (earlier.Period != later.Period || earlier.Role != later.Role || earlier.Party != later.Party)
        {
            throw Refusal.Invalid(
                $"against: statement {earlier.Number} is not a version of {later.Party}'s statement for {later.Period}."
            );
        }

        return (earlier, later);
    }

    private static async Task<Dictionary<(string Table, string Key), Fact>> RequireFactsAsync(
        string field,
        MarketView view
    )
    {
        var facts = await FactsAsync(view);
        return facts.Count > 0
            ? facts
            : throw Refusal.NotFound($"{field}: {view.Name} was not found, or has no facts.");
    }

    /// <summary>A credit moves with any line of its charge. It and an LSE's own lines move with the obligations of those days.</summary>
    private static void AddLses(
        this Comparison comparison,
        IEnumerable<PartyDifference> lses,
        List<TallySpan> spans,
        List<LineDifference> lines,
        IReadOnlyList<FactChange> changes
    )
    {
        foreach (var alike in lses.GroupBy(party => party.Charge))
        {
            var causes = lines
                .Where(line => line.Charge == alike.Key)
                .SelectMany(line => line.Causes)
                .Union(
                    from change in changes.Index()
                    where
                        change.Item.Difference.MovesLses(LineKinds.Named(alike.Key))
                        && spans.Exists(span =>
                            span.Charge == alike.Key && change.Item.Difference.Meets(span.Days.Span)
                        )
                    select change.Index
                )
                .ToList();
            comparison.Parties.Add(alike.Select(party => new PartyDifference(party) { Causes = { causes } }));
        }
    }

    /// <summary>From the first day that two statements bill to the last. Null where neither has a line.</summary>
    private static DateSpan? DaysOf(params Statement[] statements)
    {
        List<DateSpan> days =
        [
            .. statements.SelectMany(ChangedInstalments.DaysInTheirYears),
            .. statements.SelectMany(one => one.Lines, (_, line) => line.Span()),
            .. statements.SelectMany(one => one.Credits, (_, line) => Spans.Between(line.Start, line.End)),
            .. statements.SelectMany(one => one.Forfeits, (_, line) => Spans.Between(line.Start, line.End)),
        ];
        return days.Count == 0 ? null : new DateSpan(days.Min(span => span.Start), days.Max(span => span.End));
    }

    private static List<TallySpan> SpansOf(IEnumerable<(string Charge, DateSpan Days)> all) =>
        [
            .. all.GroupBy(one => one.Charge, one => one.Days)
                .SelectMany(Timeline.Runs, (charge, days) => new TallySpan { Charge = charge.Key, Days = days }),
        ];

    private static IEnumerable<ChargeLine> Within(List<TallySpan> spans, IEnumerable<ChargeLine> lines) =>
        from line in lines
        from span in spans
        where span.Charge == line.Charge
        let days = line.Span().Intersect(span.Days.Span)
        where days is not null
        select new ChargeLine(line) { Start = days.Value.Start.ToText(), End = days.Value.End.ToText() };

    /// <param name="readingsOf">The resources whose rows of performance are read; null for all.</param>
    private static async Task<Dictionary<(string Table, string Key), Fact>> FactsAsync(
        MarketView view,
        HashSet<string>? readingsOf = null
    )
    {
        // A row with an id may have been corrected into another year, and must not then be taken for withdrawn.
        var held = await Task.WhenAll(
            FactTable
                .All.Where(table => table.Name != ChangedReadings.Table)
                .GroupBy(table => (table.Rule.Owner, HasId: table.KeyColumns is [{ Name: "id" }]), table => table.Name)
                .Select(owned =>
                    (owned.Key.HasId ? view with { Days = null } : view).ReadAsync(owned.Key.Owner, "", owned)
                )
        );
        return held.SelectMany(standing => standing.Facts)
            .Concat(await ChangedReadings.RowsAsync(view, readingsOf))
            .ToDictionary(fact => (FactTable.Of(fact)!.Name, FactTable.Of(fact)!.KeyOf(fact)));
    }

    private static List<FactChange> Changes(
        Dictionary<(string Table, string Key), Fact> before,
        Dictionary<(string Table, string Key), Fact> after
    ) =>
        [
            .. (
                from key in before.Keys.Union(after.Keys)
                let was = before.GetValueOrDefault(key)
                let now = after.GetValueOrDefault(key)
                where was is null || now is null || !FactTable.Of(was)!.RowOf(was).Equals(FactTable.Of(now)!.RowOf(now))
                select new FactChange(FactDifference.Of(was, now)!, now ?? new Fact(was) { Withdrawn = true })
            ).InOrder(change => [change.Difference.Table, change.Difference.Key]),
        ];
}
