using Capsettle.Contracts;
using Capsettle.Insight.Billing;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Reconciling;

/// <summary>Holds billed amounts against the settlement, and tries what could account for each difference.</summary>
internal sealed class Reconciler(MarketView view, ReconcileRequest request)
{
    private const int MostTrials = 200;

    private readonly decimal tolerance =
        request.Tolerance.Length == 0 ? 0.01m : Names.Number("tolerance", request.Tolerance, 1_000_000_000_000);
    private readonly Reconciliation reconciliation = new();
    private readonly List<Withheld> withheld = [];
    private readonly Dictionary<(Parties, DateSpan), PartyBills> bills = [];
    private readonly Dictionary<string, PostedShares?> postedShares = [];
    private ILookup<string, ChargeLine>? lines;
    private List<Gap>? gaps;

    public MarketView View => view;

    public ReconcileRequest Request => request;

    public async Task<Reconciliation> RunAsync()
    {
        if (request.Billed.Count is 0 or > FanOut.MostFacts)
        {
            throw Refusal.Invalid($"billed: from 1 to {FanOut.MostFacts:N0} amounts are needed.");
        }

        var given = request.Billed.Select((row, index) => GivenRow.Of(row, index, request)).ToList();
        List<Billed> rows =
        [
            .. await new ChargedDays(this).SettleAsync(given.FindAll(row => !row.IsLineOfBill)),
            .. await new IssuedBills(this).SettleAsync(given.FindAll(row => row.IsLineOfBill)),
        ];
        var differing = rows.FindAll(row => !row.AgreesWith(row.Settled, tolerance));
        differing.ForEach(TryOtherSign);
        await TryChangesAsync(differing.FindAll(row => row.IsTried));

        reconciliation.Differences.Add(
            differing.Select(row => new BilledDifference(row.Report)
            {
                Settled = $"{row.Settled}",
                Difference = $"{row.Excess}",
            })
        );
        reconciliation.Wholeness = Wholeness.Of(withheld.Concat(rows.SelectMany(row => row.Withheld)));
        reconciliation.Agreed = rows.Count(row => !row.Report.NotBilled && row.AgreesWith(row.Settled, tolerance));
        reconciliation.Billed = $"{Money.Sum(rows.Select(row => row.Amount))}";
        reconciliation.Settled = $"{Money.Sum(rows.Select(row => row.Settled))}";
        return reconciliation;
    }

    public void Note(string note)
    {
        if (!reconciliation.Notes.Contains(note))
        {
            reconciliation.Notes.Add(note);
        }
    }

    public void LeaveUnchecked(BilledAmount row, string reason) =>
        reconciliation.Unchecked.Add(new UncheckedAmount { Billed = row, Reason = reason });

    /// <summary>For lines that a bill lacks, and of which it is not known that they are nothing.</summary>
    public void AlsoWithheld(IEnumerable<Withheld> entries) => withheld.AddRange(entries);

    /// <summary>Every charge line, by its seller.</summary>
    public async ValueTask<ILookup<string, ChargeLine>> LinesAsync() =>
        lines ??= (await view.BillsAsync()).Lines().ToLookup(line => line.Seller);

    public async ValueTask<List<Gap>> GapsAsync() => gaps ??= [.. (await view.GapsAsync()).InOrder(Gap.Columns)];

    public async ValueTask<PartyBills> BillsAsync(Parties parties, DateSpan days) =>
        bills.TryGetValue((parties, days), out var known)
            ? known
            : bills[(parties, days)] = await PartyBills.OfAsync(view, parties, days, await GapsAsync());

    public async ValueTask<PostedShares?> PostedSharesAsync(string lse) =>
        postedShares.TryGetValue(lse, out var known)
            ? known
            : postedShares[lse] = await PostedShares.OfAsync(view, lse, Spans.Always);

    /// <summary>The credits behind some LSEs' amounts, as they stand or as they would with a trial.</summary>
    public async Task<List<(Billed Row, Money Amount)>> CreditsAsync(List<Billed> rows, Trial? trial)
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
            select (row, credit is null ? default : Money.Parse(credit.Amount) * row.CreditSign);
        return [.. credited];
    }

    private static Money ChangeTo(Billed row, Trial trial) =>
        Money.Sum(
            from line in trial.Lines
            where row.Covers(line.Seller, line.Resource, line.Charge)
            select Money.Parse(line.DailyDifference) * (line.Span().Intersect(row.Days)?.Length ?? 0)
        );

    /// <summary>PJM prints its credits without a sign, in a section of their own.</summary>
    private void TryOtherSign(Billed row)
    {
        if (row.Report.Billed.Line.Length > 0 && row.AgreesWith(row.Settled * -1, tolerance))
        {
            const string Message =
                "It agrees if its sign is the other one. A party pays a positive amount, and receives a negative one.";
            row.Report.Leads.Add(new Lead { Kind = "sign", Message = Message });
        }
    }

    private async Task TryChangesAsync(List<Billed> differing)
    {
        if (differing.Count == 0)
        {
            return;
        }

        var candidates = new CandidateCauses(view, await LinesAsync());
        var tried = 0;
        var changes = candidates.OfRulesAsync(differing).Concat(candidates.OfFactsAsync(differing));
        await foreach (var (lead, about) in changes)
        {
            if (++tried > MostTrials)
            {
                reconciliation.CutShort = true;
                return;
            }

            var trial = await Trial.RunAsync(view, lead.Facts);
            var ofSellers = about
                .Where(row => row.Row.Seller.Length > 0)
                .Select(row => (Row: row, Amount: row.Settled + ChangeTo(row, trial)));
            var ofLses =
                trial.Lines.Count == 0 ? [] : await CreditsAsync(about.FindAll(row => row.Row.Lse.Length > 0), trial);
            foreach (var (row, amount) in ofSellers.Concat(ofLses))
            {
                // A change that only hides a charge behind a gap accounts for nothing.
                if (row.AgreesWith(amount, tolerance) && !row.IsTouchedBy(trial.NewlyWithheld))
                {
                    row.Report.Leads.Add(new Lead(lead) { Settled = $"{amount}" });
                }
            }
        }
    }
}
