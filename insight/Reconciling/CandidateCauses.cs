using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Reconciling;

/// <summary>Changes that could account for billed amounts, each with the amounts that it is to be held against. Only those that a trial bears out are reported.</summary>
internal sealed class CandidateCauses(MarketView view, ILookup<string, ChargeLine> linesBySeller)
{
    private const string Origin = "the reconciliation";

    /// <summary>Each option the other way; then all of the tariff, and all of Manual 18.</summary>
    public async IAsyncEnumerable<(Lead Lead, List<Billed> About)> OfRulesAsync(List<Billed> differing)
    {
        var table = FactTable.Named("rules")!;
        var options = Enum.GetValues<RuleOption>().Select(Terms.Name).ToList();
        var chosen = (await view.ReadAsync(Services.Allocation, "", "rule_set")).Results.ToDictionary(
            result => result.Key,
            result => result.RuleSet.Manual18.ToHashSet()
        );
        foreach (
            var year in differing
                .GroupBy(row => DeliveryYear.Of(row.Days.Start))
                .Where(year => year.Key.StartYear is >= DeliveryYear.Earliest and <= DeliveryYear.Latest)
        )
        {
            var now = chosen.GetValueOrDefault(RuleSet.KeyOf(year.Key))
                ?? chosen.GetValueOrDefault(RuleSet.KeyOf(null))
                ?? [];
            var others = options
                .Select(option =>
                    (
                        Manual18: options.FindAll(one => now.Contains(one) != (one == option)),
                        Words: $"the option {option} follows {(now.Contains(option) ? "the tariff" : "Manual 18")}"
                    )
                )
                .Concat(now.Count > 1 ? [([], "every option follows the tariff")] : [])
                .Concat(now.Count < options.Count - 1 ? [(options, "every option follows Manual 18")] : []);
            foreach (var (manual18, words) in others)
            {
                var row = new RulesFact { DeliveryYear = year.Key.ToString(), Rules = RuleSet.Tariff };
                table
                    .Columns.Where(column => manual18.Contains(column.Name))
                    .ToList()
                    .ForEach(column => column.Set(row, RuleSet.AllOfManual18));

                // Where one option accounts for an amount, all of them together say nothing more.
                if (
                    year.Where(one =>
                            !words.StartsWith("every", StringComparison.Ordinal)
                            || one.Report.Leads.All(lead => lead.Kind != "rule_option")
                        )
                        .ToList() is
                    { Count: > 0 } about
                )
                {
                    yield return (
                        new Lead
                        {
                            Kind = "rule_option",
                            Message = $"It agrees if {words} in {year.Key}.",
                            Facts =
                            {
                                new Fact { Origin = Origin, Rules = row },
                            },
                        },
                        about
                    );
                }
            }
        }
    }

    public async IAsyncEnumerable<(Lead Lead, List<Billed> About)> OfFactsAsync(List<Billed> differing)
    {
        foreach (var seller in differing.Where(row => row.Row.Seller.Length > 0).GroupBy(row => row.Row.Seller))
        {
            foreach (
                var verdict in await view.ListAsync(
                    view.Peers.Commitments.ListVerdictsAsync,
                    new ListRequest { Seller = seller.Key },
                    reply => (reply.Verdicts, reply.NextPageToken)
                )
            )
            {
                if (
                    verdict.Status != Verdict.Approved
                    && seller.Where(row => row.Days.Meets(verdict.Start, verdict.End)).ToList() is { Count: > 0 } about
                )
                {
                    yield return verdict.Status == Verdict.Accepted
                        ? Missing(
                            $"request {verdict.Id}, which is accepted here, was not",
                            about,
                            new Fact((await view.FactsAsync(verdict.Table, verdict.Id))[0]) { Withdrawn = true }
                        )
                        : Missing(
                            $"request {verdict.Id}, which is {verdict.Status} here, was approved",
                            about,
                            new Fact { Approvals = new() { Id = verdict.Id } }
                        );
                }
            }

            foreach (
                var alike in seller
                    .GroupBy(row => (Resource: ResourceOf(row), row.Row.Charge, IsHigher: row.Excess.Cents > 0))
                    .Where(alike => alike.Key.Resource is not null)
            )
            {
                await foreach (
                    var guess in OfResourceAsync(
                        seller.Key,
                        alike.Key.Resource!,
                        alike.Key.Charge,
                        [.. alike.OrderBy(row => row.Days.Start)]
                    )
                )
                {
                    yield return guess;
                }
            }
        }
    }

    private static (Lead, List<Billed>) Missing(string what, List<Billed> about, params IEnumerable<Fact> facts) =>
        (
            new Lead
            {
                Kind = "missing_fact",
                Message = $"It agrees if {what}.",
                Facts = { facts.Select(fact => new Fact(fact) { Origin = Origin, Revision = 0 }) },
            },
            about
        );

    /// <summary>As the row names it, or else the only one that is charged in its period.</summary>
    private string? ResourceOf(Billed row) =>
        row.Row.Resource.Length > 0 ? row.Row.Resource
        : LinesOf(row).Select(line => line.Resource).Distinct().ToList() is [{ Length: > 0 } only] ? only
        : null;

    private IEnumerable<ChargeLine> LinesOf(Billed row) =>
        linesBySeller[row.Row.Seller]
            .Where(line => row.Covers(line.Seller, line.Resource, line.Charge) && line.Span().Overlaps(row.Days));

    private async IAsyncEnumerable<(Lead, List<Billed>)> OfResourceAsync(
        string seller,
        string resource,
        string charge,
        List<Billed> rows
    )
    {
        var isHigher = rows[0].Excess.Cents > 0;
        var runs = Timeline.Runs(rows.Select(row => row.Days));
        if (isHigher && charge.Admits(Charge.OperationalTest.Name()))
        {
            yield return Missing(
                $"{resource} was under a failed operational test on {string.Join(", ", runs)}",
                rows,
                runs.Select(days => new Fact
                {
                    OperationalFailures = new()
                    {
                        Resource = resource,
                        Start = days.Start.ToText(),
                        End = days.End.ToText(),
                    },
                })
            );
        }

        foreach (var season in !isHigher && charge.Admits(Charge.RatingTest.Name()) ? Enum.GetValues<Season>() : [])
        {
            yield return Missing(
                $"the {season.Name()} test of {resource} was waived",
                rows,
                runs.SelectMany(days => days.Years())
                    .Distinct()
                    .Select(year => new Fact
                    {
                        TestWaivers = new()
                        {
                            Resource = resource,
                            DeliveryYear = year.ToString(),
                            Season = season.Name(),
                        },
                    })
            );
        }

        foreach (var run in charge.Admits(Charge.Deficiency.Name()) ? runs : [])
        {
            if (await OtherIcapAsync(seller, resource, rows.FindAll(row => row.Days.Overlaps(run))) is { } guess)
            {
                yield return guess;
            }
        }

        foreach (var run in isHigher ? [] : runs)
        {
            var inRun = rows.FindAll(row => row.Days.Overlaps(run));
            var day = LinesOf(inRun[0]).Min(line => line.Span().Intersect(inRun[0].Days)!.Value.Start).ToText();
            var amount = Money.Sum(inRun.Select(row => row.Settled - row.Amount));
            var known = Money.Sum(
                (await view.FactsAsync("nonperformance", resource, seller, day)).Select(fact =>
                    Money.Parse(fact.Nonperformance.Amount)
                )
            );
            yield return Missing(
                $"Non-Performance Charges of ${amount} more on {resource} fall in the run of charged days from {day}",
                inRun,
                new Fact
                {
                    Nonperformance = new()
                    {
                        Resource = resource,
                        Seller = seller,
                        Date = day,
                        Amount = $"{known + amount}",
                    },
                }
            );
        }
    }

    /// <summary>Some ICAP would match any deficiency, so one is offered only where it is a round tenth of a MW. A trial with no ICAP shows the rate.</summary>
    private async Task<(Lead, List<Billed>)?> OtherIcapAsync(string seller, string resource, List<Billed> rows)
    {
        var held = (await view.PositionsAsync(seller, resource)).FindAll(row =>
            row is { IcapMw.Length: > 0, AvailableMw.Length: > 0 } && row.UcapFactor.ToDecimal() > 0
        );
        var facts = new Dictionary<(string Table, string Key), Fact>();
        var levels = new List<(DateSpan Days, decimal Icap)>();
        if (!rows.TrueForAll(row => held.Exists(one => row.Days.Meets(one.Start, one.End))))
        {
            return null;
        }

        var whole = new Derate
        {
            Resource = resource,
            Seller = seller,
            Start = rows[0].Days.Start.ToText(),
            End = rows.Max(row => row.Days.End).ToText(),
            IcapMw = "0",
        };
        await view.DerateAsync(whole, seller, facts);
        var bare = (await Trial.RunAsync(view, [.. facts.Values]))
            .After.Lines()
            .Where(line =>
                line.Seller == seller && line.Resource == resource && line.Charge == Charge.Deficiency.Name()
            )
            .ToList();
        foreach (var row in rows)
        {
            // Where part of the period is charged here, those days are taken to be the days of the other ICAP too.
            var charged = Timeline.Runs(
                LinesOf(row)
                    .Where(line => line.Resource == resource && line.Charge == Charge.Deficiency.Name())
                    .Select(line => line.Span().Intersect(row.Days)!.Value)
            );
            var days = charged is [var only] ? only : row.Days;
            if (
                held.Find(one => days.Meets(one.Start, one.End)) is { } position
                && bare.Find(line => line.Span().Overlaps(days)) is { } line
            )
            {
                var more =
                    (row.Excess.Dollars / days.Length / line.Rate.ToDecimal())
                    + Math.Max(0, position.AvailableMw.ToDecimal());
                levels.Add(
                    (days, Math.Round(position.IcapMw.ToDecimal() - (more / position.UcapFactor.ToDecimal()), 1))
                );
            }
        }

        facts.Clear();
        var folded = Timeline.Fold(levels.Where(level => level.Icap is >= 0 and <= 1_000_000));
        foreach (var (days, icap) in folded)
        {
            await view.DerateAsync(
                new Derate(whole)
                {
                    Start = days.Start.ToText(),
                    End = days.End.ToText(),
                    IcapMw = icap.ToText(),
                },
                seller,
                facts
            );
        }

        return folded.Count == 0
            ? null
            : Missing(
                $"{seller}'s ICAP on {resource} was {string.Join(", ", folded.Select(level => $"{level.Value.ToText()} MW on {level.Days}"))}",
                rows,
                facts.Values
            );
    }
}
