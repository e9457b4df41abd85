using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class Withheld
{
    public DateSpan Days => Spans.Between(Start, End);

    public PartyRole PartyRole => Role.To<PartyRole>();

    /// <summary>The kinds that it covers, of those that its role has a part in.</summary>
    public IEnumerable<LineKind> Kinds =>
        LineKinds.All.Where(kind => Covers(kind) && kind.DirectionFor(PartyRole) is not null);

    /// <summary>A seller's lines. A blank seller or resource is any, no kind is every kind, and no days are all.</summary>
    public static Withheld FromSeller(string seller, string resource, DateSpan? days, LineKind? kind = null) =>
        new Withheld
        {
            Role = PartyRole.Seller.Name(),
            Party = seller,
            Resource = resource,
            Charge = kind?.Name ?? "",
        }.On(days ?? Spans.Always);

    /// <summary>The share of every LSE that has one on those days.</summary>
    public static Withheld FromLses(DateSpan? days, LineKind? kind = null) =>
        new Withheld { Role = PartyRole.Lse.Name(), Charge = kind?.Name ?? "" }.On(days ?? Spans.Always);

    /// <summary>Adds the other end of each seller's line that the LSEs or the sellers share, and folds the list.</summary>
    public static List<Withheld> WithShares(IReadOnlyCollection<Withheld> withheld)
    {
        var shares =
            from one in withheld
            where one.PartyRole == PartyRole.Seller && one.Kinds.Any(kind => kind.IsSharedByLses)
            select FromLses(one.Days, LineKinds.Find(one.Charge));
        var sellersShares =
            from one in withheld
            let credit = LineKinds.Find(one.Charge)?.CreditedAs
            where credit is not null
            select FromSeller("", "", one.Days, credit.Value.Kind());
        return Fold(withheld.Concat(shares).Concat(sellersShares));
    }

    /// <summary>Joins entries that differ only in days that touch or overlap. Sellers come first.</summary>
    public static List<Withheld> Fold(IEnumerable<Withheld> withheld)
    {
        var alike = withheld
            .GroupBy(one => one.On(Spans.Always), one => one.Days)
            .OrderBy(group => group.Key.PartyRole)
            .ThenBy(group => group.Key.SortKey(), StringComparer.Ordinal);
        return [.. alike.SelectMany(Timeline.Runs, (group, days) => group.Key.On(days))];
    }

    /// <summary>The days of some entries on which the others do not withhold the very same lines.</summary>
    public static List<Withheld> Beyond(IEnumerable<Withheld> withheld, IEnumerable<Withheld> others)
    {
        var daysOf = others.ToLookup(one => one.On(Spans.Always), one => one.Days);
        return [.. withheld.SelectMany(one => one.Days.Except(daysOf[one.On(Spans.Always)]).Select(one.On))];
    }

    /// <summary>The same lines on other days.</summary>
    public Withheld On(DateSpan days) => new(this) { Start = days.StartText(), End = days.EndText() };

    /// <summary>What both cover, with each blank filled in from the other. Null where they have nothing in common.</summary>
    public Withheld? Intersect(Withheld other)
    {
        if (!IsAlike(other) || Days.Intersect(other.Days) is not { } days)
        {
            return null;
        }

        // Merging copies every field that is not blank.
        var both = new Withheld(this);
        both.MergeFrom(other);
        return both.On(days);
    }

    private static bool Admits(string one, string other) => one.Length == 0 || other.Length == 0 || one == other;

    /// <summary>A kind that most years do not have is withheld only by name.</summary>
    private bool Covers(LineKind kind) => Charge.Length == 0 ? LineKinds.OfAnyYear.Contains(kind) : Charge == kind.Name;

    private bool IsAlike(Withheld other)
    {
        // A line is about a resource or about a zone, never both.
        var isOtherSubject =
            (Resource.Length > 0 && other.Zone.Length > 0) || (Zone.Length > 0 && other.Resource.Length > 0);
        return Role == other.Role
            && !isOtherSubject
            && !Spares(other.Party)
            && !other.Spares(Party)
            && Admits(Charge, other.Charge)
            && Admits(Party, other.Party)
            && Admits(Resource, other.Resource)
            && Admits(Zone, other.Zone)
            && Admits(Product, other.Product);
    }

    private bool Spares(string party) => party.Length > 0 && party == ExceptParty;

    private string SortKey() => string.Join('\0', Party, Charge, Resource, Zone, Product, ExceptParty);
}
