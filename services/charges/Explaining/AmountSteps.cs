using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Charges.Explaining;

/// <summary>The last steps of any line: MW x rate, less its part of an offset.</summary>
internal sealed class AmountSteps(Working working)
{
    private const string GreaterOfSection = "Attachment DD 7.1(b-1) and 8.2";

    public Term Of(Question question, Line line, Term mw, Term rate, GreaterOf? billed)
    {
        var kind = line.Charge.Kind();
        var isPaid = kind.DirectionFor(PartyRole.Seller) == Direction.Receives;
        var name =
            $"{question.Charge} {(isPaid ? "payment to" : "charge of")} {question.Payer()}{(line.Basis == Basis.Frr ? " (frr)" : "")}";
        var day = question.Day.ToDate();
        var run = billed?.Runs.Find(run => run.Kind == GreaterOf.KindOf(line.Charge) && run.Days.Contains(day));
        if (billed is null || run is null)
        {
            return working.Step(
                $"The {name}",
                "amount",
                line.Gross.Dollars,
                Working.Dollars,
                isPaid ? Term.Of($"0 - cents({mw} * {rate})") : Term.Of($"cents({mw} * {rate})"),
                kind.Citation,
                isPaid ? "A negative amount is paid to the seller." : ""
            );
        }

        var gross = working.Step(
            $"Gross {name}",
            "gross",
            line.Gross.Dollars,
            Working.Dollars,
            $"cents({mw} * {rate})",
            kind.Citation
        );
        var ofRun = $"{question.Charge} run of {question.Payer()}, {run.Days}";
        var earlier = billed.Runs.TakeWhile(other => other != run).SelectMany(other => other.Against).ToList();
        var stretches = billed
            .Lines.Where(other => GreaterOf.KindOf(other.Charge) == run.Kind && run.Days.Overlaps(other.Days))
            .GroupBy(other => other.Gross, other => other.Days.Length);
        var total = working.Step(
            $"Gross of the {ofRun}",
            "run's gross",
            run.Gross.Dollars,
            Working.Dollars,
            Sum(
                stretches.Select(alike =>
                    Term.Of($"{Named("daily gross", alike.Key.Dollars)} * {Named("days", alike.Sum())}")
                )
            ),
            GreaterOfSection,
            "A run is unbroken days with a charge of one kind. Each day's gross has an explanation of its own."
        );
        var offset = working.Step(
            $"Offset to the {ofRun}",
            "run's offset",
            run.Offset.Dollars,
            Working.Dollars,
            $"min({total}, {Sum(run.Against.Select(against => Left(against.Charge)))})",
            GreaterOfSection,
            "A seller pays the greater of this charge and its Non-Performance Charges, never both."
        );
        var share = working.Share(
            $"Offset to the {name}",
            "offset",
            line.Offset,
            (offset, run.Offset),
            (gross, line.Gross.Dollars),
            (total, run.Gross.Dollars),
            "Our reading"
        );
        return working.Step(
            $"The {name}",
            "amount",
            (line.Gross - line.Offset).Dollars,
            Working.Dollars,
            $"{gross} - {share}",
            kind.Citation
        );

        Term Left(Nonperformance charge)
        {
            var amount = charge.Fact is null
                ? WorkedOut(charge)
                : Read(charge.Fact, "Non-Performance Charge", charge.Amount.Dollars);
            var used = Money.Sum(earlier.Where(other => other.Charge == charge).Select(other => other.Used));
            return used.Cents == 0
                ? amount
                : Term.Of($"{amount} - {Named("what offset an earlier kind of charge", used.Dollars)}");
        }
    }

    private Term WorkedOut(Nonperformance charge) =>
        working.Step(
            $"Non-Performance Charges of {charge.Seller} on {charge.Resource}, {charge.Day:O}",
            "Non-Performance Charge",
            charge.Amount.Dollars,
            Working.Dollars,
            Words("the sum over that day's intervals"),
            LineKinds.NonPerformance.Citation,
            $"Explain {LineKinds.NonPerformance.Name} for that date to see them."
        );
}
