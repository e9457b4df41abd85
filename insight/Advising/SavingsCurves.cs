using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Advising;

/// <summary>Days on which nothing changes for the seller on one resource, with what a day of MW off it saves and a day of MW on it costs.</summary>
internal sealed record Stretch(Position Position, Holding Holding, DateSpan Days)
{
    public string Key => Keys.Of(Position.Resource, Position.Year);

    public decimal SpareMw =>
        Math.Max(
            0,
            decimal.Round(
                Holding.PositionMw(Position.Factor.Final) - Holding.CommitmentMw + 0.00000000005m,
                6,
                MidpointRounding.ToZero
            )
        );

    /// <summary>Null where nothing can come off, or go on.</summary>
    public Curve? Relief { get; set; }

    public Curve? Burden { get; set; }
}

/// <summary>A charge on an average commitment over some days: a zone's load test, or a unit's rating test through 2024/2025. Its curves are for the whole year.</summary>
internal sealed record Average(IReadOnlySet<string> Resources, DateSpan Days, Curve Relief, Curve Burden);

/// <summary>Learns from the real settlement, by trials, how one seller's charges in one year move with its commitments.</summary>
internal sealed class SavingsCurves(
    MarketView view,
    string seller,
    DateSpan coming,
    IReadOnlyList<Position> positions,
    IReadOnlyDictionary<string, Bill> bills
)
{
    private const string Probe = " probe";

    private static readonly decimal[] Quarters = [0, 0.25m, 0.5m, 0.75m, 1];

    public DateSpan Coming => coming;

    public DeliveryYear Year { get; } = DeliveryYear.Of(coming.Start);

    public List<Stretch> Stretches { get; } = [];

    public List<Average> Averages { get; } = [];

    /// <summary>By resource, where Non-Performance Charges offset its lines: what is billed, which is the most that can be saved.</summary>
    public Dictionary<string, Money> MostSaved { get; } = [];

    /// <summary>The resources that may have MW to spare on some days to come, where a gap hides how many or what using them costs.</summary>
    public HashSet<string> HiddenSources { get; } = [];

    public bool IsWorthRelieving(Stretch stretch) =>
        stretch.Relief is not null
        || Averages.Exists(average =>
            average.Relief.UsefulMw > 0
            && average.Resources.Contains(stretch.Position.Resource)
            && average.Days.Overlaps(stretch.Days)
        );

    public async Task LearnAsync()
    {
        var held = (
            from position in positions
            where position.Factor.Final is not null
            from holding in position.Holdings
            where
                holding.Seller == seller
                && holding is { Undecided: false, Owned: not null }
                && holding.Days.Span.Overlaps(coming)
            select new Stretch(position, holding, holding.Days.Span.Intersect(coming)!.Value)
        ).ToList();
        HiddenSources.UnionWith(positions.Where(HasUnknownSpareMw).Select(position => position.Resource));
        var full = await ProbeAsync(
            held.Where(stretch => stretch.SpareMw > 0).Select(stretch => (stretch, stretch.SpareMw))
        );
        foreach (var stretch in held)
        {
            var now = BillOf(stretch.Key, null);
            var loaded = BillOf(stretch.Key, full);
            var cuts = now
                .Lines.Concat(loaded.Lines)
                .Where(line => !IsAveraged(line))
                .Select(line => line.Span())
                .Concat(now.Gaps.Concat(loaded.Gaps).SelectMany(DaysOf));
            Stretches.AddRange(
                stretch
                    .Days.Cut(cuts)
                    .Select(days => stretch with { Days = days })
                    .Where(part => !now.Gaps.Any(gap => Hides(gap, part)))
            );
            if (stretch.SpareMw > 0 && now.Gaps.Concat(loaded.Gaps).Any(gap => Hides(gap, stretch)))
            {
                HiddenSources.Add(stretch.Position.Resource);
            }

            if (now.Lines.Any(line => line.Seller == seller && line.Gross != line.Amount))
            {
                MostSaved[stretch.Position.Resource] = now.Lines.Where(line => line.Seller == seller).Total();
            }
        }

        await DrawCurvesAsync(full);
        AddAverages(held, full);
    }

    private static IEnumerable<DateSpan> DaysOf(Gap gap) =>
        gap.WithheldLines.Select(withheld => withheld.Days).Append(gap.Days);

    private static decimal Daily(ChargeLine line) =>
        line.Mw.ToDecimal() * line.Rate.ToDecimal() * LineKinds.Named(line.Charge).Sign;

    private bool HasUnknownSpareMw(Position position) =>
        position.Holdings.Any(holding =>
            holding.Seller == seller
            && holding.Days.Span.Overlaps(coming)
            && holding.Owned?.IcapMw.Number > 0
            && (holding.Undecided || position.Factor.Final is null)
        );

    /// <summary>Through 2024/2025 any day's commitment moves the average that a withheld rating test is held against.</summary>
    private bool Hides(Gap gap, Stretch stretch)
    {
        var hidesAverage =
            !Year.IsNewEra && gap.WithheldLines.Any(withheld => withheld.Kinds.Contains(Charge.RatingTest.Kind()));
        return hidesAverage || DaysOf(gap).Any(stretch.Days.Overlaps);
    }

    private bool IsAveraged(ChargeLine line) =>
        line.Charge == Charge.LoadTest.Name() || (line.Charge == Charge.RatingTest.Name() && !Year.IsNewEra);

    private Bill BillOf(string key, Dictionary<string, Bill>? changed) =>
        changed?.GetValueOrDefault(key) ?? bills.GetValueOrDefault(key) ?? new Bill();

    /// <summary>Every seller's lines of a stretch's days.</summary>
    private IEnumerable<ChargeLine> LinesOf(Stretch stretch, Dictionary<string, Bill>? changed) =>
        BillOf(stretch.Key, changed).Lines.Where(line => !IsAveraged(line) && line.Span().Contains(stretch.Days.Start));

    private decimal CostOf(Stretch stretch, Dictionary<string, Bill>? changed) =>
        LinesOf(stretch, changed).Where(line => line.Seller == seller).Sum(Daily);

    /// <summary>The unit's shortfall in its rating test, which moves MW for MW with any owner's commitment.</summary>
    private decimal UntestedMw(Stretch stretch, Dictionary<string, Bill>? changed) =>
        LinesOf(stretch, changed)
            .Where(line => line.Charge == Charge.RatingTest.Name())
            .Sum(line => line.Mw.ToDecimal());

    /// <summary>The lines' own MW say where a curve turns. Between two turns it is tried at each quarter, to see whether it is straight.</summary>
    private async Task DrawCurvesAsync(Dictionary<string, Bill> full)
    {
        var wanted = Stretches.ConvertAll(stretch =>
            (
                Stretch: stretch,
                Off: TurnsOff(stretch),
                On: TurnsOn(stretch, full),
                Saved: new Dictionary<decimal, decimal> { [0] = 0 }
            )
        );
        var tried = wanted.ConvertAll(one =>
            one.Off.Corners.Concat(one.Off.Along)
                .Select(mw => -mw)
                .Concat(one.On)
                .Where(mw => mw != 0)
                .Distinct()
                .ToList()
        );
        for (var round = 0; tried.Exists(amounts => amounts.Count > round); round++)
        {
            var probed = wanted
                .Zip(tried)
                .Where(pair => pair.Second.Count > round)
                .Select(pair => (pair.First.Stretch, pair.First.Saved, Mw: pair.Second[round]))
                .ToList();
            var changed = await ProbeAsync(probed.Select(one => (one.Stretch, one.Mw)));
            probed.ForEach(one => one.Saved[one.Mw] = CostOf(one.Stretch, null) - CostOf(one.Stretch, changed));
        }

        foreach (var (stretch, off, on, saved) in wanted)
        {
            var along = off.Along.ConvertAll(mw => (mw, saved[-mw]));
            var costs = on.ConvertAll(mw => (mw, Math.Min(0, saved[mw])));
            stretch.Relief =
                off.Corners.Count == 0
                    ? null
                    : new Curve([.. off.Corners.Select(mw => (mw, saved[-mw])), .. along], Curve.Bends(along));
            stretch.Burden =
                stretch.SpareMw == 0 || BillOf(stretch.Key, full).Gaps.Any(gap => Hides(gap, stretch))
                    ? null
                    : new Curve(
                        on.Count == 0 ? [(stretch.SpareMw, 0)] : costs,
                        Curve.Bends(costs) || on.Exists(mw => saved[mw] > 0.01m)
                    );
        }
    }

    private (List<decimal> Corners, List<decimal> Along) TurnsOff(Stretch stretch)
    {
        var own = LinesOf(stretch, null).Where(line => line.Seller == seller).ToList();
        var committed = stretch.Holding.CommitmentMw;
        var shortage = stretch.Holding.ShortageMw(stretch.Position.Factor.Final);
        var tested =
            own.Exists(line => line.Charge == Charge.OperationalTest.Name()) ? committed - shortage
            : own.Exists(line => line.Charge == Charge.RatingTest.Name())
                ? Math.Min(committed - shortage, UntestedMw(stretch, null))
            : 0;
        var ordinary = own.Exists(line => line.Charge == Charge.AccreditationDeficiency.Name())
            ? AccreditationSplit.OrdinaryMw(shortage, stretch.Holding.ShortageMw(stretch.Position.Factor.Bra))
            : shortage;
        return own.Count == 0 || committed == 0
            ? ([], [])
            : ([ordinary, shortage], tested > 0 ? [.. Quarters.Select(part => shortage + (part * tested))] : []);
    }

    private List<decimal> TurnsOn(Stretch stretch, Dictionary<string, Bill> full)
    {
        var charged = LinesOf(stretch, full).Where(line => line.Seller == seller).ToList();
        var free = charged.Exists(line => line.Charge == Charge.OperationalTest.Name())
            ? 0
            : Math.Max(0, stretch.SpareMw - UntestedMw(stretch, full));
        return stretch.SpareMw == 0 || charged.Count == 0
            ? []
            : [.. Quarters.Select(part => free + (part * (stretch.SpareMw - free)))];
    }

    private void AddAverages(List<Stretch> held, Dictionary<string, Bill> full)
    {
        foreach (
            var zone in held.Where(stretch => stretch.Position.Type == ResourceType.Demand.Name())
                .GroupBy(stretch => stretch.Position.Zone)
        )
        {
            var keys = bills
                .Keys.Union(full.Keys)
                .Where(key =>
                    key.StartsWith($"{Keys.Of(seller, zone.Key)}|", StringComparison.Ordinal)
                    && key.EndsWith($"|{Year}", StringComparison.Ordinal)
                )
                .ToList();
            AddAverage(zone, Year.JuneToSeptember(), keys, full);
        }

        foreach (
            var unit in held.Where(stretch => !Year.IsNewEra && stretch.Position.Type.To<ResourceType>().IsTested)
                .GroupBy(stretch => stretch.Key)
        )
        {
            AddAverage(unit, Year.Days, [unit.Key], full);
        }
    }

    /// <summary>Each line is taken to grow in step with its shortfall, which moves MW for MW with the average.</summary>
    private void AddAverage(
        IEnumerable<Stretch> members,
        DateSpan days,
        List<string> keys,
        Dictionary<string, Bill> full
    )
    {
        var most = members.Sum(stretch => stretch.SpareMw * (stretch.Days.Intersect(days)?.Length ?? 0)) / days.Length;
        var now = Hinges(null);
        var loaded = Hinges(full);
        var isHidden = keys.Exists(key => BillOf(key, full).Gaps.Count > 0);
        if (isHidden)
        {
            var spare = members.Where(stretch => stretch.SpareMw > 0 && stretch.Days.Overlaps(days));
            HiddenSources.UnionWith(spare.Select(stretch => stretch.Position.Resource));
        }

        var cost = now.Sum(hinge => hinge.Cost);
        var relief = now.Select(turn => (turn.Mw, now.Sum(hinge => hinge.Cost * Math.Min(1, turn.Mw / hinge.Mw))));
        var burden = loaded
            .Select(turn => most - turn.Mw)
            .Append(most + 0.000001m)
            .Select(mw =>
                (mw, Math.Min(0, cost - loaded.Sum(hinge => hinge.Cost * Math.Max(0, 1 - ((most - mw) / hinge.Mw)))))
            );
        Averages.Add(
            new Average(
                members.Select(stretch => stretch.Position.Resource).ToHashSet(),
                days,
                new Curve(relief, now.Count > 0),
                new Curve(isHidden ? [] : burden, loaded.Count > 0)
            )
        );

        List<(decimal Mw, decimal Cost)> Hinges(Dictionary<string, Bill>? changed) =>
            [
                .. from key in keys
                let lines = BillOf(key, changed).Lines.Where(IsAveraged).ToList()
                from line in lines
                where line.Seller == seller && line.Mw.ToDecimal() > 0
                select (
                    lines.Where(other => other.Span().Contains(line.Start.ToDate())).Sum(other => other.Mw.ToDecimal()),
                    Daily(line) * line.Span().Length
                ),
            ];
    }

    /// <summary>The bills that would change. Locational UCAP sold puts MW on at the price of a replacement, and an approved request takes them off.</summary>
    private async Task<Dictionary<string, Bill>> ProbeAsync(IEnumerable<(Stretch Stretch, decimal Mw)> changes)
    {
        List<Fact> facts =
        [
            new()
            {
                BuyBids = new()
                {
                    Id = Probe,
                    Seller = seller,
                    DeliveryYear = Year.ToString(),
                    Lda = "RTO",
                    UcapMw = "0",
                    Product = Product.Cp.Name(),
                },
            },
        ];
        foreach (var (stretch, mw) in changes)
        {
            var resource = stretch.Position.Resource;
            var start = stretch.Days.Start.ToText();
            var end = stretch.Days.End.ToText();
            var left = -mw;
            if (mw > 0)
            {
                facts.Add(
                    new()
                    {
                        LocationalUcap = new()
                        {
                            Id = $"{Probe} {facts.Count}",
                            Resource = resource,
                            Seller = seller,
                            Buyer = Probe,
                            UcapMw = mw.ToText(),
                            Start = start,
                            End = end,
                            Product = stretch.Position.Product,
                        },
                    }
                );
            }

            foreach (var commitment in stretch.Holding.Commitments.TakeWhile(_ => left > 0))
            {
                var part = Math.Min(left, commitment.Mw.Number);
                left -= part;
                facts.Add(
                    new()
                    {
                        Replacements = new()
                        {
                            Id = $"{Probe} {facts.Count}",
                            Seller = seller,
                            Resource = resource,
                            SourceType = "buy_bid",
                            Source = Probe,
                            UcapMw = part.ToText(),
                            Start = start,
                            End = end,
                            Submitted = start,
                            Product = commitment.Product,
                            Approved = true,
                        },
                    }
                );
            }
        }

        return (await Trial.RunAsync(view, facts))
            .After.Where(result => result.Kind == "bill")
            .ToDictionary(result => result.Key, result => result.Bill ?? new Bill());
    }
}
