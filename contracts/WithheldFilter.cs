using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>The amounts that somebody is looking at. It picks, from all that is withheld, what belongs among them.</summary>
/// <param name="Party">Blank for every party of the role.</param>
public sealed record WithheldFilter(PartyRole Role, string Party = "")
{
    public IReadOnlyList<LineKind> Kinds { get; init; } = LineKinds.Billed;

    public DateSpan Days { get; init; } = Spans.Always;

    /// <summary>Blank for any.</summary>
    public string Resource { get; init; } = "";

    /// <summary>Blank for any.</summary>
    public string Zone { get; init; } = "";

    /// <summary>Blank for any.</summary>
    public string Product { get; init; } = "";

    /// <summary>For an LSE: the days on which it shares in nothing, so that no gap can touch it.</summary>
    public IReadOnlyList<DateSpan> DaysWithoutShare { get; init; } = [];

    /// <summary>The line of one seller, kind and subject, over the line's days.</summary>
    public static WithheldFilter Of(ChargeLine line) =>
        new(PartyRole.Seller, line.Seller)
        {
            Kinds = [LineKinds.Named(line.Charge)],
            Days = Spans.Between(line.Start, line.End),
            Resource = line.Resource,
            Zone = line.Zone,
            Product = line.Product,
        };

    /// <summary>Only one of its kinds. A blank name keeps them all.</summary>
    public WithheldFilter OfKind(string name) =>
        name.Length == 0 ? this : this with { Kinds = [.. Kinds.Where(kind => kind.Name == name)] };

    public bool IsTouchedBy(Gap gap) => Among(gap.WithheldLines).Any();

    public IEnumerable<Withheld> Behind(IEnumerable<Gap> gaps) => Among(gaps.SelectMany(gap => gap.WithheldLines));

    /// <summary>Each entry that comes back names its kind, and is cut to the party and days looked at.</summary>
    public IEnumerable<Withheld> Among(IEnumerable<Withheld> withheld)
    {
        var lookedAt = new Withheld
        {
            Role = Role.Name(),
            Party = Party,
            Resource = Resource,
            Zone = Zone,
            Product = Product,
        }.On(Days);
        return from one in withheld
            let common = one.Intersect(lookedAt)
            where common is not null
            from kind in common.Kinds
            where Kinds.Contains(kind) && HasSubject(kind, common)
            from days in common.Days.Except(kind.IsPosted ? [] : DaysWithoutShare)
            select new Withheld(one.On(days))
            {
                Charge = kind.Name,
                Party = common.Party,
                ExceptParty = common.Party.Length == 0 ? one.ExceptParty : "",
            };
    }

    private static bool HasSubject(LineKind kind, Withheld withheld) =>
        kind.Subject == LineSubject.Resource ? withheld.Zone.Length == 0 : withheld.Resource.Length == 0;
}
