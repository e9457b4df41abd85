using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>An outlook as it was posted. It never changes; a later version stands beside it.</summary>
public sealed record Posting(
    int Version,
    DateOnly Posted,
    IReadOnlyList<PostedYear> Years,
    IReadOnlyList<PostedFloor> Floors
);

public sealed record PostedYear(
    DeliveryYear Year,
    Stage Stage,
    IReadOnlyList<PostedClass> Classes,
    IReadOnlyList<PostedResource> Resources
);

public sealed record PostedClass(string Class, double UcapMw, double Rating);

public sealed record PostedResource(string Resource, string? UprateOf, AccreditationTerms Terms);

/// <param name="Version">The posting that the rating comes from.</param>
public sealed record PostedAccreditation(string Resource, DeliveryYear Year, Stage Stage, int Version, double UcapMw);

/// <param name="Capped">False before 2023/2024, when Accredited UCAP did not yet limit an offer.</param>
public sealed record OfferCheck(PostedAccreditation Accreditation, double OfferMw, bool Capped, bool Allowed);

/// <summary>The postings so far, and what they make of a resource (RAA Schedule 9.1 I).</summary>
public sealed class PostingRecord(IEnumerable<Posting> postings)
{
    public const string Table = "postings";

    private readonly Posting[] postings = [.. postings.OrderBy(posting => posting.Version)];

    /// <summary>The posting to add for this outlook, or null if the latest one already says the same.</summary>
    /// <exception cref="StudyException">It would change a final year, or go back in time.</exception>
    public Posting? Post(OutlookResult outlook, DateOnly today)
    {
        PostedYear[] years =
        [
            .. outlook.Years.Select(year => new PostedYear(
                year.Year,
                year.Stage,
                [
                    .. year.Classes.Select(c => new PostedClass(
                        c.Modelled.Class,
                        c.Modelled.UcapMw.Value,
                        c.Rating.Value
                    )),
                ],
                [.. year.Resources.Select(r => new PostedResource(r.Accredited.Resource, r.UprateOf, r.Terms))]
            )),
        ];
        var latest = postings.LastOrDefault();
        if (
            latest is not null
            && outlook.NewFloors.Count == 0
            && StudyJson.Write<IReadOnlyList<PostedYear>>(years) == StudyJson.Write(latest.Years)
        )
        {
            return null;
        }

        if (today < latest?.Posted)
        {
            throw Refusal(
                $"version {latest.Version} was posted on {latest.Posted:O}, so the next cannot be dated {today:O}."
            );
        }

        if (
            Governing(years[0].Year, today) is ({ } posting, { Stage: Stage.Final } final)
            && StudyJson.Write(final) != StudyJson.Write(years[0])
        )
        {
            throw Refusal(
                $"{final.Year} was posted as final in version {posting.Version}, on {posting.Posted:O}, and this outlook would change it. A final posting never changes."
            );
        }

        return new Posting(
            (latest?.Version ?? 0) + 1,
            today,
            years,
            [.. outlook.NewFloors.Select(floor => floor with { Posted = today })]
        );
    }

    /// <summary>When a year's final ratings were first posted, if they have been by today.</summary>
    public DateOnly? FinalPosted(DeliveryYear year, DateOnly today) =>
        Governing(year, today) is ({ } posting, { Stage: Stage.Final }) ? posting.Posted : null;

    /// <summary>
    /// By the final rating where there is one, with the adjustment posted beside it; else by the latest preliminary
    /// rating, with the latest adjustment. J(3)(h): a resource's uprates are added to it. Null if nothing posted by
    /// today rates the resource in that year.
    /// </summary>
    public PostedAccreditation? Accredited(string resource, DeliveryYear year, DateOnly today)
    {
        if (
            Governing(year, today) is not ({ } posting, { } posted)
            || posted.Resources.All(r => r.Resource != resource)
        )
        {
            return null;
        }

        var later = postings
            .Where(other =>
                posted.Stage == Stage.Preliminary && other.Version > posting.Version && other.Posted <= today
            )
            .SelectMany(other => other.Years[0].Resources)
            .ToList();
        AccreditationTerms Readjusted(PostedResource r) =>
            later.FindLast(other => other.Resource == r.Resource && other.Terms.Parts.Count == r.Terms.Parts.Count)
                is { } latest
                ? r.Terms with
                {
                    Parts =
                    [
                        .. r.Terms.Parts.Zip(latest.Terms.Parts, (part, newer) =>
                            part with
                            {
                                Adjustment = newer.Adjustment,
                            }
                        ),
                    ],
                }
                : r.Terms;
        return new(
            resource,
            year,
            posted.Stage,
            posting.Version,
            posted
                .Resources.Where(r => r.Resource == resource || r.UprateOf == resource)
                .Sum(r => Readjusted(r).UcapMw())
        );
    }

    /// <summary>
    /// From 2023/2024, Accredited UCAP is the most that a resource may offer or provide. It may always offer less.
    /// </summary>
    /// <exception cref="StudyException">Nothing posted by today rates the resource in that year.</exception>
    public OfferCheck CheckOffer(string resource, DeliveryYear year, double offerMw, DateOnly today)
    {
        if (offerMw is not (>= 0 and <= StudyChecks.MostMw))
        {
            throw Refusal($"an offer of {offerMw} MW cannot be checked. It must be 0 MW or more.");
        }

        var accredited = Accredited(resource, year, today)
            ?? throw Refusal($"nothing posted by {today:O} accredits '{resource}' for {year}.");
        var isAllowed = !year.CapsOffers || offerMw <= Math.Round(accredited.UcapMw, 6);
        return new(accredited, offerMw, Capped: year.CapsOffers, isAllowed);
    }

    private static StudyException Refusal(string message) => new(new StudyProblem(Table, null, null, message));

    private (Posting? Posting, PostedYear? Year) Governing(DeliveryYear year, DateOnly today)
    {
        var covering = postings
            .Where(posting => posting.Posted <= today)
            .SelectMany(
                posting => posting.Years.Where(posted => posted.Year == year),
                (Posting? Posting, PostedYear? Year) (posting, posted) => (posting, posted)
            )
            .ToList();
        return covering.FirstOrDefault(entry => entry.Year!.Stage == Stage.Final, covering.LastOrDefault());
    }
}
