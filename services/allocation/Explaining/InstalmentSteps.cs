using Capsettle.Allocation.Performance;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Allocation.Explaining;

/// <summary>
/// Explains one party's Non-Performance Charges or bonus credits, from a bill's instalments down to an interval. A month
/// has thousands of lines, so only the largest are followed, and each of the others can be asked about.
/// </summary>
internal sealed class InstalmentSteps(AllocationBook book, Working working, Question question)
{
    private const int MostDaysFollowed = 3;

    private readonly LineKind kind = LineKinds.Named(question.Charge);

    private bool IsCredit => kind == LineKinds.BonusPerformance;

    public Term Answer()
    {
        if (book.OwnSeller is { } own && own.Seller != question.Seller)
        {
            throw Refusal.NotFound(OwnSeller.WhyNotSettled);
        }

        if (question.Month.Length > 0)
        {
            return Bill(BillMonth.Parse(question.Month));
        }

        var day = question.Day.ToDate();
        var lines = LinesIn(new DateSpan(day, day)).FindAll(line => line.Account.Resource == question.Resource);
        if (question.Time.Length > 0)
        {
            lines = lines.FindAll(line => line.Time == TimeMark.Parse(question.Time));
        }

        if (lines.Count == 0)
        {
            var when = question.Time.Length > 0 ? $"at {question.Time}" : $"on {question.Day}";
            throw Refusal.NotFound(
                $"No {kind.Name} line of {question.Performer()} was found {when}: it was not assessed then."
            );
        }

        return question.Time.Length > 0 ? Interval(lines[0]) : Day(lines);
    }

    private Money AmountOf(SettledLine line) => (IsCredit ? line.Credit : line.Amount)!.Value;

    private Money SumOf(IEnumerable<SettledLine> lines) => Money.Sum(lines.Select(AmountOf));

    /// <summary>The party's lines whose amounts are known, in order of time.</summary>
    private List<SettledLine> LinesIn(DateSpan days) =>
        book.Year is null
            ? []
            :
            [
                .. book.HoursIn(days)
                    .SelectMany(hour => hour.Settled.Lines(question.Seller))
                    .Where(line => (IsCredit ? line.Credit : line.Amount) is not null),
            ];

    private Term Bill(BillMonth bill)
    {
        List<Instalment> instalments =
            question.Instalments.Count > 0 ? [.. question.Instalments] : AsTheFactsStand(bill);
        if (instalments.Count == 0)
        {
            throw Refusal.NotFound($"The bill for {bill} has no {kind.Name} instalment of {question.Seller}.");
        }

        var parts = instalments.ConvertAll(instalment => Instalment(instalment, bill));
        if (parts.Count == 1)
        {
            return parts[0];
        }

        var total = Money.Sum(instalments.Select(instalment => Money.Parse(instalment.Amount)));
        var title = $"The {kind.Name} instalments of {question.Seller} on the bill for {bill}";
        return working.Step(title, "bill", total.Dollars, Working.Dollars, Sum(parts), Instalments.Citation);
    }

    private List<Instalment> AsTheFactsStand(BillMonth bill) =>
        [
            .. from total in MonthTotal.Of(book.Year is null ? [] : book.HoursIn(Instalments.DaysCarriedBy(bill)))
            where total.Party == question.Seller && total.Kind == kind
            let bills = Instalments.BillsFor(total.Month)
            select new Instalment
            {
                Month = total.Month.ToString(),
                MonthTotal = total.Amount.ToString(),
                BilledElsewhere = default(Money).ToString(),
                BillsLeft = bills.Count,
                Amount = Instalments.Part(total.Amount, bills.IndexOf(bill), bills.Count).ToString(),
            },
        ];

    private Term Instalment(Instalment instalment, BillMonth bill)
    {
        var total = Money.Parse(instalment.MonthTotal);
        var elsewhere = Money.Parse(instalment.BilledElsewhere);
        var amount = Money.Parse(instalment.Amount);
        var rest = MonthTotalOf(BillMonth.Parse(instalment.Month), total);
        if (elsewhere.Cents != 0)
        {
            rest = $"({rest} - {Named("billed in other months", elsewhere.Dollars)})";
        }

        var restCents = (total - elsewhere).Cents;
        var bills = Named("bills", instalment.BillsLeft);
        var spare = Named(
            "spare cent",
            new Money(Math.Abs(amount.Cents) - (Math.Abs(restCents) / instalment.BillsLeft)).Dollars
        );
        return working.Step(
            $"The {kind.Name} instalment of {question.Seller} for {instalment.Month}, billed in {bill}",
            "instalment",
            amount.Dollars,
            Working.Dollars,
            restCents >= 0
                ? Of($"floor(100 * {rest} / {bills}) / 100 + {spare}")
                : Of($"0 - (floor(100 * (0 - {rest}) / {bills}) / 100 + {spare})"),
            Instalments.Citation,
            $"Spare cents go to the earlier bills. {(amount.Cents < 0 ? "A negative amount is paid to the party." : "")}"
        );
    }

    /// <summary>A statement may have kept an instalment from an earlier close, whose total the facts no longer give.</summary>
    private Term MonthTotalOf(BillMonth month, Money billed)
    {
        var title = $"The {kind.Name} total of {question.Seller} for {month}";
        var lines = LinesIn(month.Days);
        if (SumOf(lines) * kind.Sign != billed)
        {
            var note = "It stands as an earlier close had it. Explain that close's statement for its steps.";
            return working.Step(title, "month's total", billed.Dollars, Working.Dollars, Words(), note: note);
        }

        var days = lines
            .GroupBy(line => (line.Time.Day, line.Account.Resource))
            .Where(day => SumOf(day).Cents > 0)
            .OrderByDescending(day => SumOf(day).Cents)
            .ToList();
        var parts = days.Take(MostDaysFollowed).Select(day => Day([.. day])).ToList();
        if (days.Count > MostDaysFollowed)
        {
            var others = SumOf(days.Skip(MostDaysFollowed).SelectMany(day => day));
            parts.Add(Named($"{days.Count - MostDaysFollowed} smaller days of a resource", others.Dollars));
        }

        var how = IsCredit ? Of($"0 - ({Sum(parts)})") : Sum(parts);
        return working.Step(title, "month's total", billed.Dollars, Working.Dollars, how, Instalments.Citation);
    }

    private Term Day(List<SettledLine> lines)
    {
        var largest = lines.MaxBy(line => AmountOf(line).Cents);
        List<Term> parts = [Interval(largest)];
        if (lines.Count > 1)
        {
            parts.Add(Named($"{lines.Count - 1} other intervals", (SumOf(lines) - AmountOf(largest)).Dollars));
        }

        return working.Step(
            $"The {kind.Name} of {About(largest).Performer()}, {largest.Time.Day:O}",
            "day",
            SumOf(lines).Dollars,
            Working.Dollars,
            Sum(parts),
            kind.Citation,
            lines.Count > 1 ? "The largest interval is followed. Each of the others can be explained by its time." : ""
        );
    }

    private Term Interval(SettledLine line) =>
        IsCredit ? Credit(line) : Ask(line, Question.IntervalCharge, "interval", AmountOf(line).Dollars);

    private Term Credit(SettledLine line)
    {
        var title = $"Bonus credit of {About(line).Performer()} at {line.Time}";
        var bonus = Ask(line, Question.IntervalMw, "bonus", line.BonusMw);
        if (line.BonusMw == 0)
        {
            return working.Step(title, "interval", 0, Working.Dollars, Words("no bonus").With(bonus), kind.Citation);
        }

        var hour = book.HoursIn(MarkSpan.HourOf(line.Time).Days).Single(one => one.Start == line.Time.Hour).Settled;
        if (
            hour.Assessed.Intervals.Single(one => one.Mark == line.Time.Number).BonusRate.ToOptionalDecimal() is
            { } posted
        )
        {
            var rate = Ask(line, Question.BonusRate, "bonus rate", posted);
            return working.Step(
                title,
                "interval",
                AmountOf(line).Dollars,
                Working.Dollars,
                $"cents({bonus} * {rate})",
                kind.Citation
            );
        }

        var everybodys = hour.Lines().Where(other => other.Time == line.Time).ToList();
        var charged = Money.Sum(everybodys.Select(other => other.Amount!.Value));
        var allMw = everybodys.Sum(other => other.BonusMw);
        var pool = working.Step(
            $"All Non-Performance Charges at {line.Time}",
            "charges",
            charged.Dollars,
            Working.Dollars,
            Words("the sum of every party's amounts, after the stop-loss")
        );
        var all = working.Step(
            $"All bonus MW at {line.Time}",
            "all bonus",
            allMw,
            Working.Mw,
            Words("the sum over every party")
        );
        return working.Share(
            title,
            "interval",
            AmountOf(line),
            (pool, charged),
            (bonus, line.BonusMw),
            (all, allMw),
            kind.Citation
        );
    }

    private Question About(SettledLine line) =>
        new()
        {
            Day = line.Time.Day.ToText(),
            Time = line.Time.ToString(),
            Charge = kind.Name,
            Seller = line.Account.Party,
            Resource = line.Account.Resource,
        };

    private Term Ask(SettledLine line, string topic, string symbol, decimal value) =>
        working.Ask(
            Services.Charges,
            ("priced_hour", AssessedHour.KeyOf(line.Time.Hour)),
            new Question(About(line)) { Topic = topic },
            symbol,
            value
        );
}
