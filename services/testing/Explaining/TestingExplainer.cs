using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;

namespace Capsettle.Testing.Explaining;

internal sealed class TestingExplainer(TestingBook book, Working working)
{
    public Term Answer(Question question)
    {
        var year = DeliveryYear.Of(question.Day.ToDate()).StartYear;
        return question.Topic switch
        {
            Question.Shortfall when question.Charge == Charge.DerTest.Name() => new DerSteps(
                working,
                book,
                question
            ).Shortfall(),
            Question.LoadShortfall when question.Charge == Charge.PrdTest.Name() => new PrdSteps(
                working,
                book,
                question
            ).NetShortfall(),
            Question.Shortfall => new UnitSteps(
                working,
                book.UnitOf(book.PositionOf(question.Resource, year) ?? throw Working.Gone()),
                book,
                question
            ).Shortfall(),
            Question.IntervalMw => new PerformanceSteps(working, book, question).ShortfallOrBonus(),
            Question.BonusRate => new PerformanceSteps(working, book, question).BonusRate(),
            Question.Committed => new PositionTerms(
                working,
                book.PositionOf(question.Resource, year) ?? throw Working.Gone()
            ).Committed(question.Seller, question.Day.ToDate()),
            Question.LoadShortfall => new LoadSteps(working, book, question).NetShortfall(),
            Question.Nominated => NominationSteps.DailyValue(working, book, question),
            Question.InForceInZone => new LoadSteps(working, book, question).InForce(),
            _ => working.Pass(Services.Commitments, ("position", Keys.Of(question.Resource, year)), question),
        };
    }
}
