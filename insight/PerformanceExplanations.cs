using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Insight;

/// <summary>Asks about a bill's instalments, or a day or an interval behind them, as a request for an explanation says.</summary>
internal static class PerformanceExplanations
{
    public static async Task<Explanation> ExplainPerformanceAsync(
        this MarketView view,
        ExplainChargeRequest request,
        LineKind kind
    )
    {
        if (request.Seller.Length == 0)
        {
            throw Refusal.Invalid("seller: it is needed.");
        }

        var question = new Question
        {
            Service = Services.Allocation,
            Topic = Question.Performance,
            Charge = kind.Name,
            Seller = request.Seller,
            Resource = request.Resource,
        };
        var days = Narrow(question, request, view.Statement);
        question.Day = days.Start.ToText();
        var asked = new WithheldFilter(PartyRole.Seller, request.Seller)
        {
            Kinds = [kind],
            Days = days,
            Resource = request.Resource,
        };
        var gaps = (await view.GapsAsync(days)).FindAll(asked.IsTouchedBy);
        var subject = SubjectOf(question);
        try
        {
            var explanation = await Inquiry.RunAsync(view, subject, question, request.OwnOnly);
            explanation.Wholeness = Wholeness.Of(asked.Behind(gaps));
            return explanation;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.NotFound)
        {
            AmountExplanations.RefuseIfWithheld($"The {subject}", gaps, request.OwnOnly);
            throw;
        }
    }

    /// <summary>Has the question name a bill or an interval, where the request does. Returns the days behind it.</summary>
    private static DateSpan Narrow(Question question, ExplainChargeRequest request, Statement? statement)
    {
        var named = new[] { request.Month, request.Date, request.Time }.Count(text => text.Length > 0);
        if (named > 1 || (named == 0 && statement is null))
        {
            throw Refusal.Invalid($"month: for {request.Charge}, give one of a bill's month, a date and a time.");
        }

        if (statement is not null && (statement.Party != request.Seller || statement.Role != PartyRole.Seller.Name()))
        {
            throw Refusal.NotFound($"statement: number {statement.Number} is not {request.Seller}'s.");
        }

        if (request.Date.Length + request.Time.Length == 0)
        {
            return NarrowToBill(question, request, statement);
        }

        var day = request.Time.Length > 0 ? NarrowToInterval(question, request.Time) : Names.Day("date", request.Date);
        return new DateSpan(day, day);
    }

    private static DateSpan NarrowToBill(Question question, ExplainChargeRequest request, Statement? statement)
    {
        if (request.Resource.Length > 0)
        {
            throw Refusal.Invalid(
                "resource: an instalment is of all of a party's resources. Give a date or a time with one."
            );
        }

        question.Month = request.Month.Length > 0 ? request.Month : statement!.Period;
        question.Instalments.Add(statement?.Instalments.Where(one => one.Charge == request.Charge) ?? []);
        if (statement is not null && (question.Instalments.Count == 0 || question.Month != statement.Period))
        {
            throw Refusal.NotFound($"statement: number {statement.Number} has no such instalment.");
        }

        var isMonth =
            DateOnly.TryParseExact($"{question.Month}-01", "O", out var first)
            && first.Year is >= DeliveryYear.Earliest and <= DeliveryYear.Latest + 1;
        return isMonth
            ? Instalments.DaysCarriedBy(BillMonth.Of(first))
            : throw Refusal.Invalid($"month: '{question.Month}' is not a month such as 2026-07.");
    }

    private static DateOnly NarrowToInterval(Question question, string time)
    {
        if (!EasternTime.TryParse(time, out var instant) || TimeMark.At(instant.Instant) is not { } interval)
        {
            throw Refusal.Invalid($"time: '{time}' is not the start of an interval, such as 2022-12-23T17:30.");
        }

        if (EasternTime.TimesShown(time) != 1)
        {
            throw Refusal.Invalid($"time: the clocks change around '{time}', so give its offset.");
        }

        question.Time = interval.ToString();
        return interval.Day;
    }

    private static string SubjectOf(Question question)
    {
        if (question.Month.Length > 0)
        {
            return $"{question.Charge} of {question.Seller} on the bill for {question.Month}";
        }

        return $"{question.Charge} of {question.Performer()}, {(question.Time.Length > 0 ? question.Time : question.Day)}";
    }
}
