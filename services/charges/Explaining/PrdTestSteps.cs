using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;

namespace Capsettle.Charges.Explaining;

/// <summary>The MW and the rate of one day's PRD test charge.</summary>
internal sealed class PrdTestSteps(ChargesBook book, Working working, Question question)
{
    private readonly DateOnly day = question.Day.ToDate();

    private DeliveryYear Year => DeliveryYear.Of(day);

    private string Key => Keys.Of(question.Seller, question.Zone, "", Year.ToString());

    public Term Amount()
    {
        var assessment = book.LoadAssessments[Key] ?? throw Working.Gone();
        var rates = new PrdRateSteps(book, working, Year, question.Zone);
        var line = PrdPenalties.LineOn(new DateSpan(day, day), assessment, book.Terms[Year.ToString()], rates.Pricing)
            ?? throw Working.Gone();
        var shortfall = Ask(new Question { Topic = Question.LoadShortfall }, "net shortfall", assessment.ShortfallMw);
        var mw = working.Step(
            $"PRD test shortfall of {question.Payer()}, in UCAP",
            "shortfall",
            line.Mw,
            Working.Mw,
            $"{shortfall} * {rates.Fpr()}",
            Charge.PrdTest.Kind().Citation
        );
        var inForce = PrdPenalties
            .InForceOn(day, assessment)
            .GroupBy(tranche => new Tranche(tranche) { Mw = null }, tranche => tranche.Mw.Number)
            .Select(alike => new Tranche(alike.Key) { Mw = alike.Sum() })
            .ToList();
        var rate = rates.PenaltyRate(question.Payer(), inForce, InForceMw);
        return new AmountSteps(working).Of(question, line, mw, rate, billed: null);
    }

    private Term InForceMw(Tranche tranche) =>
        Ask(
            new Question
            {
                Topic = Question.InForceInZone,
                Lda = tranche.Lda,
                Auction = tranche.Auction,
                Product = tranche.Product,
                OwnPrice = tranche.OwnPrice,
            },
            "MW",
            tranche.Mw
        );

    private Term Ask(Question about, string symbol, decimal value)
    {
        var asked = new Question(about)
        {
            Seller = question.Seller,
            Zone = question.Zone,
            Charge = question.Charge,
            Day = question.Day,
        };
        return working.Ask(Services.Testing, ("load_assessment", Key), asked, symbol, value);
    }
}
