using Capsettle.Contracts;
using Capsettle.Insight.Emergencies;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Advising;

/// <summary>Plans a seller's replacements, and holds the plan against the real replacement rules and the real settlement.</summary>
internal sealed partial class Adviser(MarketView view, AdviseRequest request, DateOnly today)
{
    private const int MostPlans = 8,
        MostPruned = 30;
    private const string Scope =
        "requests that start after today, from the spare capacity, buy bids and Locational UCAP that the seller has now";

    private readonly string seller = request.Seller;
    private HashSet<string> takenIds = [];

    public async Task<Advice> AdviseAsync()
    {
        var all = (await view.ReadAsync(Services.Commitments, "", "position", "verdict")).Results;
        var positions = all.Select(result => result.Position)
            .Where(position => position?.Holdings.Any(holding => holding.Seller == seller) == true)
            .OrderBy(position => position.Resource, StringComparer.Ordinal)
            .ToList();
        if (positions.Count == 0)
        {
            await view.RequireSellerAsync(seller);
        }

        takenIds = [.. all.Select(result => result.Verdict?.Id).OfType<string>()];
        var purchases = await view.ListAsync(
            view.Peers.Commitments.ListPurchasesAsync,
            new ListRequest { Seller = seller },
            reply => (reply.Purchases, reply.NextPageToken)
        );
        var prices = PricesOf(positions, purchases);
        var keys = positions.Select(position => Keys.Of(position.Resource, position.Year)).ToHashSet();
        var bills = (await view.BillsAsync())
            .Where(bill =>
                keys.Contains(bill.Key) || bill.Key.StartsWith($"{Keys.Of(seller)}|", StringComparison.Ordinal)
            )
            .ToDictionary(bill => bill.Key, bill => bill.Bill);
        var years = new List<(SavingsCurves SavingsCurves, List<Pairing> Pairings)>();
        foreach (
            var year in positions
                .GroupBy(position => new DeliveryYear(position.Year))
                .Where(year => year.Key.LastDay > today)
                .OrderBy(year => year.Key)
        )
        {
            var savingsCurves = new SavingsCurves(
                view,
                seller,
                year.Key.Days.Intersect(new(today.AddDays(1), DateOnly.MaxValue))!.Value,
                [.. year],
                bills
            );
            await savingsCurves.LearnAsync();
            years.Add((savingsCurves, await PairingsAsync(savingsCurves, purchases, prices)));
        }

        var (best, plans, wasRefused) = await SearchAsync(years, purchases);
        var bound = plans.Sum(plan => plan.Bound);
        var own = bills.Values.SelectMany(bill => bill.Lines).Where(line => line.Seller == seller).ToList();
        if (best.Saving.Dollars < bound - 0.005m && years.Exists(year => year.SavingsCurves.MostSaved.Count > 0))
        {
            // The plan counted on offsets that its own requests took away, by breaking their runs. It may be better not to count on them.
            years.ForEach(year => year.SavingsCurves.MostSaved.Clear());
            best =
                (await SearchAsync(years, purchases)).Best is var other && other.Saving.Cents > best.Saving.Cents
                    ? other
                    : best;
        }

        var rounding =
            0.01m
            * (
                1
                + best.Lines.Sum(line => line.Span().Length)
                + best.Moves.Where(move => move.Pairing.Price > 0).Sum(move => move.Days.Length)
            );
        best = best.Saving.Dollars < bound - rounding ? await PruneAsync(best) : best;
        var leavesNothing =
            best.Cost.Cents == 0
            && Avoidable(own) + Avoidable(best.Lines.Select(line => line.After).OfType<ChargeLine>())
                == Avoidable(best.Lines.Select(line => line.Before).OfType<ChargeLine>());

        var sellersLines = new WithheldFilter(PartyRole.Seller, seller)
        {
            Kinds = [.. LineKinds.Billed, .. LineKinds.InInstalments],
        };
        var gaps = (await view.GapsAsync()).FindAll(sellersLines.IsTouchedBy);
        var wholeness = Wholeness.Of(sellersLines.Behind(gaps));
        var emergencies = await SellersEmergencies.OfAsync(view, seller, today);
        var retroactive = await emergencies.OpenChoicesAsync(positions, prices, wholeness);
        var resources = all.Select(result => result.Position?.Resource).Distinct().LongCount();
        best = await WithRetroactiveAsync(best, retroactive, resources * emergencies.MostOpenIntervals);
        var charges = own.Total() + emergencies.Lines.Total();
        var doubt = await DoubtAsync();
        return new Advice
        {
            Seller = seller,
            Today = today.ToText(),
            Saving = $"{best.Saving}",
            ChargesBefore = $"{charges}",
            ChargesAfter = $"{charges - best.Saving - best.Cost}",
            SourceCost = $"{best.Cost}",
            Proposals = { best.Moves.Zip(best.Requests, (move, row) => new Proposal
                    {
                        Request = row,
                        SubmitBy = emergencies.LastDayToSubmit(move.Days.Start).ToText(),
                        SourceCost = $"{move.Cost}",
                    }) },
            ProvenBest = doubt is null,
            Wholeness = wholeness,
            Proof =
                leavesNothing && doubt is null ? "No charge is left that a request starting after today could avoid."
                : doubt is null
                    ? $"It saves the most of all {Scope}: a linear program bounds the saving at ${bound:N2}, and the settlement reaches that but for the rounding of each line."
                : $"It is the best found among {Scope}{(retroactive.Count > 0 ? RetroactiveScope : "")}, but is not proven best: {doubt}.",
            Gaps = { gaps.InOrder(Gap.Columns) },
        };

        // Why other requests might save more. Null where it is proven that none can.
        async Task<string?> DoubtAsync()
        {
            if (wholeness.Withheld.Any(withheld => withheld.Days.End > today))
            {
                return "a gap withholds charges of days to come, and requests might lower those too";
            }

            if (retroactive.Count > 0)
            {
                return isCutShort
                    ? "there are more retroactive requests than could be tried; file these, and ask again"
                    : "retroactive requests are tried one source at a time, and only at some amounts";
            }

            if (emergencies.WhyPlanMayMiss(wholeness, leavesNothing) is { } unplanned)
            {
                return unplanned;
            }

            if (leavesNothing)
            {
                return null;
            }

            if (
                years
                    .SelectMany(year => year.SavingsCurves.HiddenSources)
                    .Order(StringComparer.Ordinal)
                    .FirstOrDefault() is
                { } hidden
            )
            {
                return $"{hidden} was not weighed as a source on some days, because a test, factor or verdict that decides its cost is not in yet";
            }

            if (wasRefused)
            {
                return "the rules refused some of the requests that were planned, and the rest were planned again without them";
            }

            if (!plans.TrueForAll(plan => plan.IsBound))
            {
                return "a test charge here does not move in a straight line with the commitment, so it was tried only at some amounts";
            }

            if (best.Saving.Dollars < bound - rounding)
            {
                return "an offset, or a charge whose rate rises as more is replaced, makes the real saving less than the plan's";
            }

            return await UnweighedAsync(years.ConvertAll(year => year.SavingsCurves), purchases);
        }
    }

    /// <summary>What is billed for the days to come, and on averages that those days are part of.</summary>
    private Money Avoidable(IEnumerable<ChargeLine> lines) =>
        Money.Sum(
            from line in lines
            let year = DeliveryYear.Of(line.Start.ToDate())
            let lastDayAveraged = line.Charge == Charge.LoadTest.Name() ? year.JuneToSeptember().End
            : line.Charge == Charge.RatingTest.Name() && !year.IsNewEra ? year.LastDay
            : (DateOnly?)null
            select lastDayAveraged <= today
                ? default
                : new[] { line }.Total(
                    lastDayAveraged is null ? new DateSpan(today.AddDays(1), DateOnly.MaxValue) : null
                )
        );

    private Dictionary<(string, string), decimal> PricesOf(List<Position> positions, List<PurchaseRow> purchases)
    {
        var prices = new Dictionary<(string, string), decimal>();
        foreach (var price in request.Prices)
        {
            Names.Require(
                "source",
                price.Source,
                price.SourceType switch
                {
                    "resource" => positions.Select(position => position.Resource),
                    "buy_bid" or "locational_ucap" => purchases
                        .Where(row => row.SourceType == price.SourceType)
                        .Select(row => row.Id),
                    _ => throw Refusal.Invalid(
                        $"source_type: '{price.SourceType}' is not one of resource, buy_bid, locational_ucap."
                    ),
                }
            );
            _ = prices.TryAdd((price.SourceType, price.Source), Names.Number("price", price.Price, 100_000))
                ? price
                : throw Refusal.Invalid($"source: {price.Source} has two prices.");
        }

        return prices;
    }

    /// <summary>Asks the real rules which sources may replace which commitments, with requests for no MW. How many MW there are is for the plan.</summary>
    private async Task<List<Pairing>> PairingsAsync(
        SavingsCurves savingsCurves,
        List<PurchaseRow> purchases,
        Dictionary<(string, string), decimal> prices
    )
    {
        var sources = savingsCurves
            .Stretches.Where(stretch => stretch.Burden is not null)
            .Select(stretch => (Type: "resource", Id: stretch.Position.Resource))
            .Concat(
                purchases
                    .Where(row =>
                        row.AvailableMw.ToOptionalDecimal() > 0 && savingsCurves.Coming.Meets(row.Start, row.End)
                    )
                    .Select(row => (Type: row.SourceType, row.Id))
            )
            .Distinct()
            .ToList();
        var pairings = (
            from stretch in savingsCurves.Stretches
            where savingsCurves.IsWorthRelieving(stretch)
            from commitment in stretch.Holding.Commitments
            from source in sources
            where source != ("resource", stretch.Position.Resource)
            select new Pairing(
                stretch.Position.Resource,
                commitment.Product.To<Product>(),
                source.Type,
                source.Id,
                prices.GetValueOrDefault(source)
            )
        )
            .Distinct()
            .ToList();
        var rows = RequestsOf(pairings.Select(pairing => new Move(pairing, savingsCurves.Coming, 0)));
        var heard = await view[Services.Commitments]
            .RehearseAsync(
                new RehearseRequest
                {
                    Market = view.Market,
                    Facts = { rows.Select(row => new Fact { Replacements = row }) },
                },
                view.Options
            );
        var barred = heard
            .After.Select(result => result.Verdict)
            .Where(verdict =>
                verdict?.Status == Verdict.Rejected
                && verdict.Reasons.Any(reason => reason.Code is not ("unavailable" or "negative_commitment"))
            )
            .Select(verdict => verdict.Id)
            .ToHashSet();
        return [.. pairings.Where((_, place) => !barred.Contains(rows[place].Id))];
    }

    /// <summary>The plan knows neither an import limit nor the order of other requests. A pairing that fails the real check is left out of the next plan.</summary>
    private async Task<(Checked Best, List<Plan> Plans, bool WasRefused)> SearchAsync(
        List<(SavingsCurves SavingsCurves, List<Pairing> Pairings)> years,
        List<PurchaseRow> purchases
    )
    {
        for (var round = 1; ; round++)
        {
            var plans = years.ConvertAll(year => new Plan(
                year.SavingsCurves,
                purchases,
                year.Pairings,
                view.Options.CancellationToken
            ));
            var plan = await CheckAsync([
                .. plans
                    .SelectMany(plan => plan.Moves)
                    .OrderBy(move => move.Days.Start)
                    .ThenBy(move => move.Pairing.Resource, StringComparer.Ordinal),
            ]);
            if (plan.Failed.Count == 0 || round == MostPlans)
            {
                while (plan.Failed.Count > 0)
                {
                    plan = await CheckAsync([.. plan.Moves.Where(move => !plan.Failed.Contains(move.Pairing))]);
                }

                return (plan.Saving.Cents > 0 ? plan : await CheckAsync([]), plans, round > 1);
            }

            years.ForEach(year => year.Pairings.RemoveAll(plan.Failed.Contains));
        }
    }

    /// <summary>Where the settlement saves less than was planned, leaves out each pairing that does no good.</summary>
    private async Task<Checked> PruneAsync(Checked best)
    {
        foreach (var pairing in best.Moves.Select(move => move.Pairing).Distinct().Take(MostPruned).ToList())
        {
            var without = await CheckAsync([.. best.Moves.Where(move => move.Pairing != pairing)]);
            best = without.Failed.Count == 0 && without.Saving.Cents >= best.Saving.Cents ? without : best;
        }

        return best;
    }

    /// <summary>What the plan does not weigh, and could save more.</summary>
    private async Task<string?> UnweighedAsync(List<SavingsCurves> years, List<PurchaseRow> purchases)
    {
        var offsets = (await view.FactsAsync("nonperformance"))
            .Where(fact => fact.Nonperformance.Seller == seller)
            .Select(fact => fact.Nonperformance.Resource)
            .ToHashSet();
        return years.Select(year => Chains.Doubt(year, purchases)).FirstOrDefault(doubt => doubt is not null)
            ?? (
                years
                    .SelectMany(year => year.Stretches)
                    .Any(stretch =>
                        stretch.Burden?.Pieces.Any(piece => piece.Slope < 0) == true
                        && offsets.Contains(stretch.Position.Resource)
                    )
                    ? "Non-Performance Charges might offset what a source would pay for its test, which was counted in full"
                    : null
            );
    }

    private List<ReplacementFact> RequestsOf(IEnumerable<Move> moves) =>
        [
            .. moves.Zip(
                Enumerable
                    .Range(1, int.MaxValue)
                    .Select(number => $"{seller[..Math.Min(seller.Length, 100)]}-{today:yyyyMMdd}-{number:D3}")
                    .Where(id => !takenIds.Contains(id)),
                (move, id) => move.AsRequest(id, seller, today)
            ),
        ];

    /// <summary>A move fails where it is not accepted, or opens a gap, since a charge that is withheld is not saved. So does one that costs another request its place.</summary>
    private async Task<Checked> CheckAsync(List<Move> moves)
    {
        var rows = RequestsOf(moves);
        var trial = await Trial.RunAsync(
            view,
            rows.ConvertAll(row => new Fact { Origin = "the advice", Replacements = row })
        );
        var verdicts = Differences.OfVerdicts(trial.Before, trial.After, []).ToList();
        var accepted = verdicts
            .Where(pair => pair.After?.Status == Verdict.Accepted)
            .Select(pair => pair.Id)
            .ToHashSet();
        var failed = moves
            .Where((_, place) => !accepted.Contains(rows[place].Id))
            .Select(move => move.Pairing)
            .ToHashSet();
        var withholding = trial.After.Gaps().Where(gap => trial.NewlyWithheldBy([gap]).Count > 0);
        var displaced = verdicts.Where(pair => pair.Before?.Status == Verdict.Accepted);
        var harmed = withholding
            .Select(gap => gap.Resource)
            .Concat(displaced.Select(pair => pair.Before.Resource))
            .ToHashSet();
        if (failed.Count == 0 && harmed.Count > 0)
        {
            var blamed = moves.FindAll(move =>
                harmed.Contains(move.Pairing.Source) || harmed.Contains(move.Pairing.Resource)
            );
            failed.UnionWith((blamed.Count > 0 ? blamed : moves).Select(move => move.Pairing));
        }

        var lines = trial.Lines.Concat(await PerformanceLines.ChangedByAsync(view, trial));
        return new Checked(moves, rows, [.. lines.Where(line => line.Seller == seller)], failed);
    }

    private sealed record Checked(
        List<Move> Moves,
        List<ReplacementFact> Requests,
        List<LineDifference> Lines,
        HashSet<Pairing> Failed
    )
    {
        public Money Cost => Money.Sum(Moves.Select(move => move.Cost));

        public Money Saving => default(Money) - Money.Sum(Lines.Select(line => Money.Parse(line.Difference))) - Cost;
    }
}
