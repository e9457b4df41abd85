using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>A billed amount, read, with the amount that is settled here.</summary>
internal sealed record Billed(BilledAmount Row, DateSpan Days, Money Amount)
{
    public Money Settled { get; set; }

    public BilledDifference Report { get; } = new();

    public Money Excess => Amount - Settled;

    /// <summary>The settled amounts that it is held against, for finding what is withheld from them.</summary>
    public WithheldFilter Amounts { get; set; } = new(PartyRole.Seller);

    public bool Covers(string seller, string resource, string charge) =>
        Row.Seller == seller && Row.Resource.Admits(resource) && Row.Charge.Admits(charge);
}

/// <summary>Holds billed amounts against the settlement, and tries what could account for each difference.</summary>
internal sealed class Reconciler(MarketView view, ReconcileRequest request)
{
    private const int MostTrials = 200,
        MostGaps = 3;

    private readonly decimal tolerance =
        request.Tolerance.Length == 0 ? 0.01m : Names.Number("tolerance", request.Tolerance, 1_000_000_000_000);

    public async Task<Reconciliation> RunAsync()
    {
        List<Billed> rows = request.Billed.Count is > 0 and <= FanOut.MostFacts
            ? [.. request.Billed.Select(Read)]
            : throw Refusal.Invalid($"billed: from 1 to {FanOut.MostFacts:N0} amounts are needed.");
        await RequireNamesAsync(rows);
        var lines = (await view.BillsAsync()).Lines().ToLookup(line => line.Seller);
        rows.ForEach(row =>
            row.Settled = lines[row.Row.Seller]
                .Where(line => row.Covers(line.Seller, line.Resource, line.Charge))
                .Total(row.Days)
        );
        var credits = await CreditsAsync(rows.FindAll(row => row.Row.Lse.Length > 0), trial: null);
        credits.ForEach(credit => credit.Row.Settled = credit.Amount);

        var differing = rows.FindAll(row => Math.Abs(row.Excess.Dollars) > tolerance);
        var wholeness = await AddGapsAsync(rows, differing);
        var guesses = new CandidateCauses(view, lines);
        var tried = 0;
        await foreach (var (lead, about) in guesses.OfRulesAsync(differing).Concat(guesses.OfFactsAsync(differing)))
        {
            if (++tried > MostTrials)
            {
                break;
            }

            var trial = await Trial.RunAsync(view, lead.Facts);
            var settled = about
                .Where(row => row.Row.Seller.Length > 0)
                .Select(row =>
                    (
                        Row: row,
                        Amount: row.Settled
                            + Money.Sum(
                                trial
                                    .Lines.Where(line => row.Covers(line.Seller, line.Resource, line.Charge))
                                    .Select(line =>
                                        Money.Parse(line.DailyDifference)
                                        * (line.Span().Intersect(row.Days)?.Length ?? 0)
                                    )
                            )
                    )
                );
            var credited =
                trial.Lines.Count == 0 ? [] : await CreditsAsync(about.FindAll(row => row.Row.Lse.Length > 0), trial);

            // A change that only hides a charge behind a gap accounts for nothing.
            var hidden = trial.NewlyWithheld;
            foreach (
                var (row, amount) in settled
                    .Concat(credited)
                    .Where(one =>
                        Math.Abs((one.Row.Amount - one.Amount).Dollars) <= tolerance
                        && !one.Row.Amounts.Among(hidden).Any()
                    )
            )
            {
                row.Report.Leads.Add(new Lead(lead) { Settled = $"{amount}" });
            }
        }

        return new Reconciliation
        {
            Differences =
            {
                differing.Select(row => new BilledDifference(row.Report)
                {
                    Billed = row.Row,
                    Settled = $"{row.Settled}",
                    Difference = $"{row.Excess}",
                }),
            },
            CutShort = tried > MostTrials,
            Wholeness = wholeness,
            Agreed = rows.Count - differing.Count,
            Billed = $"{Money.Sum(rows.Select(row => row.Amount))}",
            Settled = $"{Money.Sum(rows.Select(row => row.Settled))}",
        };
    }

    private static string Place(BilledAmount row, int index) =>
        row.Origin.Length > 0 ? row.Origin : $"billed amount {index + 1}";

    private static DateSpan Period(string text) =>
        DeliveryYear.TryParse(text, out var year) ? year.Days
        : text.Length == 7
        && DateOnly.TryParseExact($"{text}-01", "O", out var first)
        && first.Year <= DeliveryYear.Latest
            ? new DateSpan(first, first.AddMonths(1).AddDays(-1))
        : DateOnly.TryParseExact(text, "O", out var day) ? new DateSpan(day, day)
        : throw Refusal.Invalid(
            $"period: '{text}' is not a day, a month or a delivery year, such as 2026-07-01, 2026-07 or 2026/2027."
        );

    /// <summary>A refusal says where the row came from.</summary>
    private static T At<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Grpc.Core.RpcException refusal)
        {
            throw new Grpc.Core.RpcException(new(refusal.StatusCode, $"{refusal.Status.Detail} ({place})"));
        }
    }

    private Billed Read(BilledAmount given, int index) => At(Place(given, index), () =>
        {
            var row =
                given.Seller.Length + given.Lse.Length > 0
                    ? given
                    : new BilledAmount(given) { Seller = request.Seller, Lse = request.Lse };
            if ((row.Seller.Length == 0) == (row.Lse.Length == 0) || (row.Lse.Length > 0 && row.Resource.Length > 0))
            {
                throw Refusal.Invalid(
                    "seller: an amount is either a seller's, with or without a resource, or an LSE's."
                );
            }

            if (
                !new Parties(request.Seller, request.Lse).IsAll
                && (row.Seller.Length > 0 ? row.Seller != request.Seller : row.Lse != request.Lse)
            )
            {
                throw Refusal.Invalid(
                    $"{(row.Seller.Length > 0 ? "seller" : "lse")}: '{row.Seller}{row.Lse}' is not the party that is being reconciled."
                );
            }

            var kinds = row.Charge.Length == 0 ? LineKinds.Billed : [Names.Kind("charge", row.Charge)];

            // Only a kind that is paid to sellers can be negative.
            var mayBeNegative = kinds.Any(kind => kind.Sign < 0);
            var dollars = Names.Number(
                "amount",
                mayBeNegative && row.Amount is ['-', .. var size] ? size : row.Amount,
                1_000_000_000_000
            );
            return new Billed(
                row,
                Period(row.Period),
                dollars == decimal.Round(dollars, 2)
                    ? Money.Parse(row.Amount)
                    : throw Refusal.Invalid($"amount: {row.Amount} is not whole cents.")
            );
        });

    private async Task RequireNamesAsync(List<Billed> rows)
    {
        var own =
            request.Seller.Length > 0 && rows.Exists(row => row.Row.Resource.Length > 0)
                ? (await view.PositionsAsync(request.Seller)).Select(row => row.Resource)
                : null;
        (string Field, Func<BilledAmount, string> NameIn, Func<Task<IEnumerable<string>>> Known)[] columns =
        [
            ("seller", row => row.Seller, view.SellersAsync),
            ("lse", row => row.Lse, () => view.NamesInAsync("obligations")),
            ("resource", row => row.Resource, async () => own ?? await view.NamesInAsync("resources")),
        ];
        foreach (
            var (field, nameIn, known) in columns.Where(column => rows.Exists(row => column.NameIn(row.Row).Length > 0))
        )
        {
            var names = (await known()).ToHashSet();
            foreach (
                var (index, row) in rows.Index()
                    .Where(one => nameIn(one.Item.Row) is { Length: > 0 } name && !names.Contains(name))
            )
            {
                At(Place(row.Row, index), () =>
                {
                    Names.Require(field, nameIn(row.Row), names);
                    return row;
                });
            }
        }
    }

    private async Task<List<(Billed Row, Money Amount)>> CreditsAsync(List<Billed> rows, Trial? trial)
    {
        if (rows.Count == 0)
        {
            return [];
        }

        var spans = rows.GroupBy(row => (row.Row.Charge, row.Days)).ToList();
        var only = rows.TrueForAll(row => row.Row.Lse == rows[0].Row.Lse) ? rows[0].Row.Lse : "";
        var tallies = await view.TallyAsync(
            spans.Select(span => new TallySpan { Charge = span.Key.Charge, Days = span.Key.Days }),
            only,
            trial
        );
        var credited =
            from pair in spans.Zip(tallies.Tallies_)
            from row in pair.First
            let credit = pair.Second.Credits.FirstOrDefault(credit => credit.Lse == row.Row.Lse)
            select (row, credit is null ? default : Money.Parse(credit.Amount));
        return [.. credited];
    }

    /// <summary>Gives each difference the gaps behind it as leads, and says whether all that was settled is whole.</summary>
    private async Task<Wholeness> AddGapsAsync(List<Billed> rows, List<Billed> differing)
    {
        var gaps = (await view.GapsAsync()).InOrder(Gap.Columns).ToList();
        var withheld = new List<Withheld>();
        var isDiffering = differing.ToHashSet(ReferenceEqualityComparer.Instance);
        foreach (var party in rows.GroupBy(row => (row.Row.Seller, row.Row.Lse)))
        {
            var all =
                party.Key.Lse.Length > 0
                    ? await view.CreditsOfAsync(party.Key.Lse)
                    : new WithheldFilter(PartyRole.Seller, party.Key.Seller);
            var partysGaps = gaps.FindAll(all.IsTouchedBy);
            foreach (var row in party)
            {
                row.Amounts = all.OfKind(row.Row.Charge) with { Days = row.Days, Resource = row.Row.Resource };
                var bearing = partysGaps.FindAll(row.Amounts.IsTouchedBy);
                withheld.AddRange(row.Amounts.Behind(bearing));
                if (isDiffering.Contains(row))
                {
                    row.Report.Partial = bearing.Count > 0;
                    row.Report.Leads.Add(bearing.Take(MostGaps).Select(Lead.Of));
                }
            }
        }

        return Wholeness.Of(withheld);
    }
}
