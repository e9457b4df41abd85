using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Allocation.Explaining;

/// <summary>Explains a credit: the day's billed total, split by obligation.</summary>
internal sealed class AllocationExplainer(AllocationBook book, Working working)
{
    /// <summary>A day of the whole market has hundreds of lines and LSEs. Only the largest are followed down; each of the others can be asked about.</summary>
    private const int MostFollowed = 10;

    public Term Answer(Question question)
    {
        var (day, charge) = (question.Day.ToDate(), question.Charge.To<Charge>());
        var section =
            charge is Charge.Deficiency or Charge.AccreditationDeficiency ? "Attachment DD 8.3"
            : charge == Charge.RatingTest ? "Attachment DD 7.1(c)"
            : "Manual 18, 9.1";
        var total = book.Totals.In(new DateSpan(day, day)).FirstOrDefault(billed => billed.Charge == charge).Total;
        if (total.Cents == 0)
        {
            throw Refusal.NotFound($"No {question.Charge} charge is billed for {question.Day}, so there is no credit.");
        }

        var shares = book.AllocatorOf(DeliveryYear.Of(day)).SharesOn(day)
            ?? throw Refusal.NotFound($"The credits of {question.Day} are withheld: see the gaps.");
        var lses = shares.Lses.Zip(shares.ObligationsMw, (lse, mw) => (Lse: lse, Mw: mw)).ToList();
        var place = lses.FindIndex(one => one.Lse == question.Lse) is >= 0 and var found
            ? found
            : throw Refusal.NotFound(
                $"{question.Lse} has no obligation outside an FRR plan on {question.Day}, so it has no credit."
            );
        var rows = book
            .Obligations.Rows.Where(row => !row.Frr && row.Days.Contains(day))
            .OrderBy(row => row.Fact.Key, StringComparer.Ordinal)
            .ToLookup(row => row.Lse);
        var own = Obligation(lses[place]);
        var others = Largest(lses.FindAll(one => one.Lse != question.Lse), one => one.Mw, Obligation, "LSEs");
        var all = working.Step(
            "Obligation of all LSEs",
            "all obligations",
            shares.ObligationsMw.Sum(),
            Working.Mw,
            Sum([own, .. others]),
            section,
            "FRR entities have none."
        );
        var lines = (
            from bill in book.Standing("bill").OrderBy(bill => bill.Key, StringComparer.Ordinal)
            from line in book.Bills[bill.Key]?.Lines ?? []
            where line.Charge == question.Charge && new DateSpan(day, day).Meets(line.Start, line.End)
            select (bill.Key, Line: line)
        ).ToList();
        var billed = working.Step(
            $"All {question.Charge} charges of the day",
            "billed total",
            total.Dollars,
            Working.Dollars,
            Sum(Largest(lines, one => one.Line.Amount.ToDecimal(), Line, "lines")),
            section
        );
        return working.Share(
            $"The {question.Charge} credit of {question.Lse}",
            "credit",
            shares.Split(total)[place],
            (billed, total),
            (own, lses[place].Mw),
            (all, shares.ObligationsMw.Sum()),
            section
        );

        Term Obligation((string Lse, decimal Mw) one) =>
            working.Step(
                $"Daily UCAP obligation of {one.Lse}",
                "obligation",
                one.Mw,
                Working.Mw,
                Sum(rows[one.Lse].Select(row => Row(row, DeliveryYear.Of(day))))
            );

        Term Line((string Key, ChargeLine Line) one) =>
            working.Ask(
                Services.Charges,
                ("bill", one.Key),
                Question.About(one.Line, day),
                "line",
                one.Line.Amount.ToDecimal()
            );
    }

    private List<Term> Largest<T>(List<T> parts, Func<T, decimal> valueOf, Func<T, Term> follow, string plural)
    {
        var (ranked, followed) = (parts.OrderByDescending(valueOf).ToList(), working.OwnOnly ? 0 : MostFollowed);
        var rest = ranked.Skip(followed).ToList();
        return
        [
            .. ranked.Take(followed).Select(follow),
            .. rest.Count == 0
                ? []
                : new[]
                {
                    Named(
                        working.OwnOnly
                            ? $"other parties' {(plural == "lines" ? plural : "obligations")}"
                            : $"{rest.Count} smaller {plural}",
                        rest.Sum(valueOf)
                    ),
                },
        ];
    }

    private Term Row(Obligation row, DeliveryYear year)
    {
        if (row.UcapMw is { } given)
        {
            return Read(row.Fact, "ucap_mw", given);
        }

        var zone = book.ZoneOf(year, row.Zone)!;
        var fpr = working.Ask(
            Services.Elcc,
            ("year_terms", year.ToString()),
            new Question { Topic = Question.Fpr, Day = year.FirstDay.ToText() },
            "FPR",
            book.FprOf(year)
        );
        return $"{Read(row.Fact, "peak_load_mw", row.PeakLoadMw!.Value)} * {Read(zone.Fact, "scaling_factor", zone.Factor)} * {fpr}";
    }
}
