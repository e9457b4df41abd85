using Capsettle.Contracts;

namespace Capsettle.Gateway.Access;

/// <summary>Class ratings and floors are posted for all. A resource's own figures and submissions are for its sellers.</summary>
internal static class PostingRules
{
    public static async Task<RatingPosting> PostingAsync(
        Party party,
        GetPostingRequest request,
        Func<GetPostingRequest, Task<RatingPosting>> answer
    )
    {
        var view = await PartyView.OfAsync(party);
        var posting = await answer(request);
        foreach (var year in posting.Years)
        {
            year.Resources.Replace(year.Resources.Where(row => view.Holds(row.Resource)));
        }

        return posting;
    }

    public static async Task<CheckOfferResponse> OfferAsync(
        Party party,
        CheckOfferRequest request,
        Func<CheckOfferRequest, Task<CheckOfferResponse>> answer
    )
    {
        (await PartyView.OfAsync(party)).RequireHeld(request.Resource);
        return await answer(request);
    }

    public static async Task<SubmissionRow> SubmitAsync(
        Party party,
        SubmitInformationRequest request,
        Func<SubmitInformationRequest, Task<SubmissionRow>> answer
    )
    {
        (await PartyView.OfAsync(party)).RequireHeld(request.Resource.Trim());
        return await answer(request);
    }

    public static async Task<Administration> AdministrationAsync(
        Party party,
        AdministrationRequest request,
        Func<AdministrationRequest, Task<Administration>> answer
    )
    {
        var view = await PartyView.OfAsync(party);
        var all = await answer(request);
        return new Administration
        {
            Today = all.Today,
            Deadlines = { all.Deadlines.Where(row => view.Holds(row.Subject)) },
            Submissions = { all.Submissions.Where(row => view.Holds(row.Resource)) },
            Cohorts = { all.Cohorts.Where(row => view.Holds(row.Resource)) },
            Floors = { all.Floors },
        };
    }
}
