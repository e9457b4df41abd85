using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Rules;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>The step from a seller's registrations to its ICAP on a day.</summary>
internal static class NominationSteps
{
    public static Term DailyValue(Working working, TestingBook book, Question question)
    {
        var day = question.Day.ToDate();
        var own = book.RegistrationsOf(question.Resource, DeliveryYear.Of(day).StartYear)
            .Where(row => row.Seller == question.Seller)
            .ToList();
        var inEffect = own.FindAll(row => row.Days.Contains(day));
        var summer = Sum(inEffect.Select(row => Read(row.Fact, "nominated_mw", row.NominatedMw)));
        var winter = Sum(inEffect.Select(row => Read(row.Fact, "winter_nominated_mw", row.WinterNominatedMw)));
        var how = Seasons.Of(day) == Season.Summer ? summer : Of($"min({summer}, {winter})");
        return working.Step(
            $"Daily Nominated Value of {question.Seller} on {question.Resource}, {day:O}",
            "nominated value",
            Nominations.DailyValueMw(own, day),
            Working.Mw,
            how.Citing(own.Select(row => row.Fact)),
            Nominations.Citation,
            inEffect.Count < own.Count ? "A registration that is not in effect on the day does not count." : ""
        );
    }
}
