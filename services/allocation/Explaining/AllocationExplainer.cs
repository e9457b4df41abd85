using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Allocation.Explaining;

/// <summary>Explains a credit, which is the day's billed total split by obligation, and the lines that allocation derives.</summary>
internal sealed class AllocationExplainer(AllocationBook book, Working working)
{
    /// <summary>A day of the whole market has hundreds of lines and LSEs. Only the largest are followed down; each of the others can be asked about.</summary>
    private const int MostFollowed = 10;

    public Term Answer(Question question)
    {
        if (question.Topic == Question.Performance)
        {
            return new InstalmentSteps(book, working, question).Answer();
        }

        if (question.Topic != Question.Line)
        {
            return Credit(question);
        }

        return question.Charge == Charge.FrrDeficiency.Name()
            ? new FrrSteps(book, working, this, question.Seller, question.Day.ToDate()).Amount(question.Zone)
            : new MarketSteps(book, working, this, question).Amount();
    }

    /// <summary>An LSE's obligation in one zone, inside or outside an FRR plan.</summary>
    public Term ObligationIn(string lse, string zone, bool isFrr, DateOnly day, decimal mw)
    {
        var rows = book
            .Obligations.On(day)
            .Where(row => book.Obligations[row] is var own && own.Lse == lse && own.Zone == zone && own.Frr == isFrr);
        return working.Step(
            $"Daily UCAP obligation of {lse} in {zone}",
            "obligation",
            mw,
            Working.Mw,
            Sum(rows.Select(row => Row(row, DeliveryYear.Of(day))))
        );
    }

    private Term Credit(Question question)
    {
        if (book.OwnSeller is not null)
        {
            throw Refusal.NotFound(OwnSeller.WhyNotSettled);
        }

        var day = question.Day.ToDate();
        var kind = LineKinds.Named(question.Charge);
        var total = book.TotalsIn(new DateSpan(day, day)).FirstOrDefault(billed => billed.Kind == kind).Amount;
        if (total.Cents == 0)
        {
            throw Refusal.NotFound($"No {kind.Name} charge is billed for {question.Day}, so there is no credit.");
        }

        var shares = book.ObligationsOn(day).Shares
            ?? throw Refusal.NotFound($"The credits of {question.Day} have not been shared out.");
        var lses = shares.Lses.Zip(shares.ObligationsMw, (lse, mw) => (Lse: lse, Mw: mw)).ToList();
        var place = lses.FindIndex(one => one.Lse == question.Lse);
        if (place < 0)
        {
            throw Refusal.NotFound(
                $"{question.Lse} has no obligation outside an FRR plan on {question.Day}, so it has no credit."
            );
        }

        var rows = book
            .Obligations.On(day)
            .Where(row => !book.Obligations[row].Frr)
            .ToLookup(row => book.Obligations[row].Lse);
        var own = Obligation(lses[place]);
        var others = Largest(
            lses.FindAll(one => one.Lse != question.Lse),
            one => one.Mw,
            Obligation,
            "LSEs",
            "obligations"
        );
        var allMw = shares.ObligationsMw.Sum();
        var all = working.Step(
            "Obligation of all LSEs",
            "all obligations",
            allMw,
            Working.Mw,
            Sum([own, .. others]),
            kind.SharingCitation,
            "FRR entities have none."
        );
        var billed = Billed(kind, day, total);
        var title =
            kind.DirectionFor(PartyRole.Lse) == Direction.Receives
                ? $"The {kind.Name} credit of {question.Lse}"
                : $"The {kind.Name} share that {question.Lse} pays";
        return working.Share(
            title,
            "credit",
            shares.Split(total)[place],
            (billed, total),
            (own, lses[place].Mw),
            (all, allMw),
            kind.SharingCitation
        );

        Term Obligation((string Lse, decimal Mw) one) =>
            working.Step(
                $"Daily UCAP obligation of {one.Lse}",
                "obligation",
                one.Mw,
                Working.Mw,
                Sum(rows[one.Lse].Select(row => Row(row, DeliveryYear.Of(day))))
            );
    }

    public Term Billed(LineKind kind, DateOnly day, Money total)
    {
        var lines =
            from bill in book.Standing("bill").OrderBy(bill => bill.Key, StringComparer.Ordinal)
            from line in book.Bills[bill.Key]?.Lines ?? []
            where line.Charge == kind.Name && Spans.Between(line.Start, line.End).Contains(day)
            select (bill.Key, Line: line);
        var ofFrr = book
            .Market.FrrBill.Lines.Where(line =>
                line.Charge == kind.Name && Spans.Between(line.Start, line.End).Contains(day)
            )
            .Select(line => (Key: "", Line: line));
        var parts = Largest([.. lines, .. ofFrr], one => one.Line.Amount.ToDecimal(), Line, "lines", "lines");
        return working.Step(
            $"All {kind.Name} charges of the day",
            "billed total",
            total.Dollars,
            Working.Dollars,
            Sum(parts),
            kind.SharingCitation
        );

        Term Line((string Key, ChargeLine Line) one) =>
            one.Key.Length == 0
                ? new FrrSteps(book, working, this, one.Line.Seller, day).Amount(one.Line.Zone)
                : working.Ask(
                    Services.Charges,
                    ("bill", one.Key),
                    Question.About(one.Line, day),
                    "line",
                    one.Line.Amount.ToDecimal()
                );
    }

    /// <summary>The largest parts, each followed down, and the rest as one number. A party sees only that number.</summary>
    private List<Term> Largest<T>(
        List<T> parts,
        Func<T, decimal> valueOf,
        Func<T, Term> follow,
        string smaller,
        string others
    )
    {
        var ranked = parts.OrderByDescending(part => Math.Abs(valueOf(part))).ToList();
        var followed = working.OwnOnly ? 0 : MostFollowed;
        var terms = ranked.Take(followed).Select(follow).ToList();
        var rest = ranked.Skip(followed).ToList();
        if (rest.Count > 0)
        {
            var name = working.OwnOnly ? $"other parties' {others}" : $"{rest.Count} smaller {smaller}";
            terms.Add(Named(name, rest.Sum(valueOf)));
        }

        return terms;
    }

    private Term Row(int place, DeliveryYear year)
    {
        var row = book.Obligations[place];
        var fact = book.Obligations.SourceOf(place);
        if (row.UcapMw is { } given)
        {
            return Read(fact, "ucap_mw", given);
        }

        var zone = book.ZoneOf(row.Zone)!;
        var fpr = working.Ask(
            Services.Elcc,
            ("year_terms", year.ToString()),
            new Question { Topic = Question.Fpr, Day = year.FirstDay.ToText() },
            "FPR",
            book.Fpr
        );
        return $"{Read(fact, "peak_load_mw", row.PeakLoadMw!.Value)} * {Read(zone.Fact, "scaling_factor", zone.Factor)} * {fpr}";
    }
}
