using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>Finds the verdict or accreditation that a request for an explanation names, or says why it is not there.</summary>
internal static class Explanations
{
    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainVerdictRequest request)
    {
        var verdicts = await view.ListAsync(
            view.Peers.Commitments.ListVerdictsAsync,
            new ListRequest { Seller = request.Seller },
            reply => (reply.Verdicts, reply.NextPageToken)
        );
        Names.Require("id", request.Id, verdicts.Select(verdict => verdict.Id));
        return await Inquiry.RunAsync(
            view,
            $"verdict on request {request.Id}",
            new Question
            {
                Service = Services.Commitments,
                Topic = Question.Verdict,
                Request = request.Id,
            },
            ownOnly: false
        );
    }

    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainAccreditationRequest request)
    {
        if (request.Seller.Length > 0)
        {
            Names.Require(
                "resource",
                request.Resource,
                (await view.PositionsAsync(request.Seller))
                    .Where(row => row.IcapMw.Length > 0)
                    .Select(row => row.Resource)
            );
        }

        await view.RequireAsync("resource", "resources", request.Resource);
        var years = (await view.ReadAsync(Services.Elcc, $"{Keys.Of(request.Resource)}|", "factor"))
            .Results.Select(result => new DeliveryYear(result.Factor.Year))
            .Order()
            .ToList();
        var known =
            years.Count == 0 ? "Nobody owns any of it in any year." : $"It is held in {string.Join(", ", years)}.";
        var year =
            request.DeliveryYear.Length == 0 && years is [var only] ? only
            : !DeliveryYear.TryParse(request.DeliveryYear, out var asked)
                ? throw Refusal.Invalid(
                    $"delivery_year: one such as 2026/2027 is needed for {request.Resource}. {known}"
                )
            : years.Contains(asked) ? asked
            : throw Refusal.NotFound($"delivery_year: {asked} was not found for {request.Resource}. {known}");
        var givesIcap =
            (await view.FactsAsync("accreditation", request.Resource, year.ToString(), "final"))
            is [{ Accreditation.IcapMw.Length: > 0 }];
        var question = new Question
        {
            Service = givesIcap ? Services.Elcc : Services.Commitments,
            Topic = Question.AccreditedUcap,
            Resource = request.Resource,
            Seller = request.Seller,
            Day = year.FirstDay.ToText(),
        };
        return await Inquiry.RunAsync(view, $"Accredited UCAP of {request.Resource}, {year}", question, ownOnly: false);
    }
}
