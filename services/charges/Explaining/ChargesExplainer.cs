using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;

namespace Capsettle.Charges.Explaining;

/// <summary>Explains a line by working it out again, and following its recipe.</summary>
internal sealed class ChargesExplainer(ChargesBook book, Working working)
{
    public Term Answer(Question question) =>
        question.Topic switch
        {
            _ when question.Time.Length > 0 => new IntervalSteps(book, working, question).Answer(),
            Question.ItemMw => new ItemSteps(book, working, question).Mw(),
            Question.ItemRate => new ItemSteps(book, working, question).Rate(),
            Question.PlannedMw => new ItemSteps(book, working, question).PlannedMw(),
            Question.FrrDeficiencyRate => new ItemSteps(book, working, question).FrrDeficiencyRate(),
            _ => OfLine(question),
        };

    private Term OfLine(Question question) =>
        LineKinds.Named(question.Charge).Subject switch
        {
            LineSubject.Resource => new ResourceSteps(book, working, question).Amount(),
            LineSubject.Zone => new PrdTestSteps(book, working, question).Amount(),
            _ => OfZone(question),
        };

    private Term OfZone(Question question)
    {
        var day = question.Day.ToDate();
        var year = DeliveryYear.Of(day);
        var key = Keys.Of(question.Seller, question.Zone, question.Product, year.ToString());
        var assessment = book.LoadAssessments[key] ?? throw Working.Gone();
        var rates = new RateSteps(
            book,
            working,
            year,
            assessment.Follows(RuleOption.ReplacementPrice),
            question.Payer(),
            InForceMw
        );
        var line = LoadTestFailures.LineOn(new DateSpan(day, day), assessment, rates.Pricing) ?? throw Working.Gone();
        var inForce = (
            from holding in assessment.Holdings
            where holding.Days.Contains(day)
            from tranche in holding.InForce
            where tranche.Product == question.Product
            group tranche.Mw.Number by (tranche.Lda, tranche.Auction, tranche.Price) into alike
            select new Tranche
            {
                Lda = alike.Key.Lda,
                Auction = alike.Key.Auction,
                Mw = alike.Sum(),
                Price = alike.Key.Price,
            }
        ).ToList();
        var price = inForce.Count > 0 ? rates.Weighted("R", inForce, day) : rates.LdaPrice(question.Zone);
        var shortfall = Ask(new Question { Topic = Question.LoadShortfall }, "net shortfall", line.Mw);
        return new AmountSteps(working).Of(
            question,
            line,
            shortfall,
            rates.DailyDeficiency(price, line.Rate),
            billed: null
        );

        Term InForceMw(Tranche tranche, DateOnly _) =>
            Ask(
                new Question
                {
                    Topic = Question.InForceInZone,
                    Lda = tranche.Lda,
                    Auction = tranche.Auction,
                    OwnPrice = tranche.OwnPrice,
                },
                "MW",
                tranche.Mw
            );

        Term Ask(Question about, string symbol, decimal value)
        {
            var asked = new Question(about)
            {
                Seller = question.Seller,
                Zone = question.Zone,
                Product = question.Product,
                Day = question.Day,
            };
            return working.Ask(Services.Testing, ("load_assessment", key), asked, symbol, value);
        }
    }
}
