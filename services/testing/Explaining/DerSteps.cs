using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Rules;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>The steps behind a seller's test shortfall on a DER aggregation, on one day.</summary>
internal sealed class DerSteps(Working working, TestingBook book, Question question)
{
    private const string Section = "Manual 18, 9.1.7";

    public Term Shortfall()
    {
        var day = question.Day.ToDate();
        var position = book.PositionOf(question.Resource, DeliveryYear.Of(day).StartYear) ?? throw Working.Gone();
        var test = book.DerTestOf(position);
        var shortfallMw = test.Assess()
            .Shortfalls.FirstOrDefault(one => one.Seller == question.Seller && one.Days.Contains(day))
            ?.Mw
            ?? throw Working.Gone();

        var holdings = test.CommittedOn(day);
        var holding = holdings.Single(one => one.Seller == question.Seller);
        var terms = new PositionTerms(working, position);
        var own = terms.Commitment(holding, day);
        var all = PositionTerms.OfAllOwners(own, holdings.Where(other => other != holding));
        var whole = Of($"max(0, {all} - {BestOf(test)} * {terms.Factor})");
        return working.Step(
            $"DER test shortfall of {question.Payer()}",
            "shortfall",
            shortfallMw.Number,
            Working.Mw,
            holdings.Count == 1 ? whole : Of($"{whole} * ({own} / {all})"),
            Section
        );
    }

    private Term BestOf(DerTest test)
    {
        var steps = new LoadSteps(working, book, question);
        var rows = test.Best!.Select(row =>
            steps.Reduction(new TestedRegistration(book.RegistrationOf(row.Test.Registration, row.Test.Year)!, [row]))
        );
        return working.Step(
            $"Best test of {question.Resource}",
            "best test",
            test.BestMw,
            Working.Mw,
            Sum(rows),
            Section,
            $"A test is the sum of the registrations' rows of one date. That of {test.Best![0].Test.Day:O} is the year's best."
        );
    }
}
