using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>
/// RAA Schedule 9.1 E(1), as a sum of parts. Each part is a nameplate times an adjustment times the rating of a class, or of a
/// class's storage component. An Unlimited component's part takes no rating.
/// </summary>
internal sealed record AccreditedPart(double NameplateMw, Sampled Adjustment, RatedClass? RatedBy);

/// <summary>From class ratings to each resource's Accredited UCAP (RAA Schedule 9.1 D(2), E and F).</summary>
internal sealed class Accreditation(StudyModel model, ElccAnalysis analysis, PerformanceAdjustments adjustments)
{
    private const double Noise = 1e-6;

    public Sampled Rating(RatedClass rated) => analysis.RatingOf(rated);

    /// <summary>The class whose rating a combination class borrows for one of its components.</summary>
    public RatedClass? ComponentClass(RatedClass rated) =>
        rated.Members[0] is CombinationResource combination
            ? analysis.Classes.First(other => other.Name == combination.ComponentClass)
            : null;

    /// <summary>The rating that an <see cref="AccreditedPart"/> takes: for a combination class, that of its storage component. A market holds no class rating above 100%.</summary>
    public Sampled PartRating(RatedClass rated) =>
        ComponentClass(rated) switch
        {
            null => Rating(rated).Clamp(double.NegativeInfinity, 1),
            { Kind: ResourceType.LimitedDuration } storage => PartRating(storage),

            // D(2)(i): the class's UCAP less that of its variable components, over the nameplate of its storage components.
            var variable => (Rating(rated) * rated.NameplateMw - PartRating(variable) * GeneratorMw(rated))
                / StorageMw(rated),
        };

    /// <summary>D(2)(i) in reverse: the rating of a whole combination class whose components have these ratings.</summary>
    public Sampled Merged(RatedClass rated, Sampled variableRating, Sampled storageRating) =>
        (variableRating * GeneratorMw(rated) + storageRating * StorageMw(rated)) / rated.NameplateMw;

    public AccreditedPart[] Parts(RatedClass rated, IStudyResource resource) =>
        resource switch
        {
            CombinationResource { Profile: null } c =>
            [
                new(c.GeneratorMw, 1 - c.GeneratorEford, null),
                new(model.Nameplates.OfStorageComponent(c), 1 - c.StorageEford, ComponentClass(rated)),
            ],
            CombinationResource c =>
            [
                new(c.GeneratorMw, adjustments.Of(c), ComponentClass(rated)),
                new(model.Nameplates.OfStorageComponent(c), 1 - c.StorageEford, rated),
            ],
            _ => [new(model.Nameplates.Effective(resource), adjustments.Of(resource), rated)],
        };

    public ClassResult[] Classes() =>
        [
            .. analysis.Classes.Select(
                (rated, i) =>
                    new ClassResult(
                        rated.Name,
                        rated.Kind,
                        analysis.NameplateMw(rated),
                        (Rating(rated) * analysis.NameplateMw(rated)).Estimate,
                        Rating(rated).Estimate
                    )
                    {
                        FirstIn = analysis.FirstIn.ElementAtOrDefault(i)?.Estimate,
                        LastIn = analysis.LastIn.ElementAtOrDefault(i)?.Estimate,
                        StorageComponentRating =
                            rated.Kind == ResourceType.Combination ? PartRating(rated).Estimate : null,
                        VariableComponentRating = ComponentClass(rated) is { Kind: ResourceType.Variable } variable
                            ? Rating(variable).Estimate
                            : null,
                    }
            ),
        ];

    /// <summary>Every resource in order of name, and the sum of their Accredited UCAP.</summary>
    public (ResourceResult[] Each, Sampled TotalUcapMw) Resources()
    {
        var accredited = (
            from rated in analysis.Classes
            from resource in rated.Members
            let ucapMw = UcapMw(rated, resource, PartRating)
            select (Result: ResultOf(rated, resource, ucapMw), UcapMw: ucapMw)
        ).ToList();
        return (
            [.. accredited.Select(one => one.Result).OrderBy(result => result.Resource, StringComparer.Ordinal)],
            Sampled.Sum(accredited.Select(one => one.UcapMw))
        );
    }

    /// <summary>The Accredited UCAP that the members of some classes offer.</summary>
    public double OfferedUcapMw(Func<RatedClass, bool> counts) =>
        analysis
            .Classes.Where(counts)
            .Sum(rated => rated.Members.Sum(member => member.Offered * Terms(rated, member, PartRating).UcapMw()));

    /// <summary>Each begins with its subject and a colon, by which an outlook tells that two years have the same one.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (var rated in analysis.Classes)
        {
            if (rated.Kind != ResourceType.Combination && Rating(rated).Value > 1 + Noise)
            {
                yield return $"class '{rated.Name}' is rated above 100%: it can deliver more than its Effective Nameplate. Its members are accredited, and its rating is posted, at 100%.";
            }

            // D(2)(i) leaves the generator's adjustment out of the class's UCAP, and E(1)(b) then applies it.
            if (
                rated.Kind == ResourceType.Combination
                && analysis.PortfolioUcapMw is not null
                && rated.Members.Sum(member => member.Offered * Terms(rated, member, PartRating).UcapMw())
                    > (Rating(rated).Value + Noise) * rated.NameplateMw
            )
            {
                yield return $"the members of class '{rated.Name}' are accredited more than its UCAP: by E(1)(b) their components count for more than the class was found to give, "
                    + "so total Accredited UCAP may pass the Portfolio UCAP. Check that component_class is the class that they are most like.";
            }
        }
    }

    public Dictionary<string, AccreditationTerms> Combinations() =>
        analysis
            .Classes.Where(rated => rated.Kind == ResourceType.Combination)
            .SelectMany(
                rated => rated.Members,
                (rated, resource) => (resource.Name, Terms(rated, resource, PartRating))
            )
            .ToDictionary();

    /// <param name="rating">The rating that this resource's parts take from a class.</param>
    public ResourceResult Accredit(RatedClass rated, IStudyResource resource, Func<RatedClass, Sampled> rating) =>
        ResultOf(rated, resource, UcapMw(rated, resource, rating));

    /// <inheritdoc cref="Accredit"/>
    public AccreditationTerms Terms(RatedClass rated, IStudyResource resource, Func<RatedClass, Sampled> rating) =>
        Replicates(rated, resource, rating)(0);

    /// <summary>E(1)(b): a Combination Resource is accredited no more than its Maximum Facility Output.</summary>
    private static double? MostMw(IStudyResource resource) => (resource as CombinationResource)?.MfoMw;

    private static double GeneratorMw(RatedClass rated) =>
        rated.Members.Cast<CombinationResource>().Sum(c => c.Offered * c.GeneratorMw);

    private Sampled UcapMw(RatedClass rated, IStudyResource resource, Func<RatedClass, Sampled> rating)
    {
        var terms = Replicates(rated, resource, rating);
        return Sampled.Of(r => terms(r).UcapMw());
    }

    private ResourceResult ResultOf(RatedClass rated, IStudyResource resource, Sampled ucapMw) =>
        new(
            resource.Name,
            rated.Name,
            rated.Kind,
            model.Nameplates.Effective(resource),
            model.Nameplates.Installed(resource),
            adjustments.Of(resource).Value,
            ucapMw.Estimate
        );

    private Func<int, AccreditationTerms> Replicates(
        RatedClass rated,
        IStudyResource resource,
        Func<RatedClass, Sampled> rating
    )
    {
        var parts = Array.ConvertAll(Parts(rated, resource), part =>
            (Part: part, Rating: part.RatedBy is null ? 1 : rating(part.RatedBy))
        );
        return r =>
            new(
                Array.ConvertAll(parts, one => new RatedPart(
                    one.Part.RatedBy?.Name,
                    one.Part.NameplateMw,
                    one.Part.Adjustment[r],
                    one.Rating[r]
                )),
                MostMw(resource)
            );
    }

    private double StorageMw(RatedClass rated) =>
        rated.Members.Cast<CombinationResource>().Sum(c => c.Offered * model.Nameplates.OfStorageComponent(c));
}
