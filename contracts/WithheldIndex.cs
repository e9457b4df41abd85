using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>An answer's wholeness, arranged so that each of thousands of rows can ask about its own part.</summary>
public sealed class WithheldIndex(Wholeness wholeness)
{
    private readonly ILookup<string, Withheld> byParty = wholeness.Withheld.ToLookup(one => one.Party);
    private readonly ILookup<string, Withheld> byResource = wholeness.Withheld.ToLookup(one => one.Resource);

    private readonly Dictionary<(PartyRole Role, string Kind), List<DateSpan>> daysByKind = wholeness
        .Withheld.GroupBy(one => (one.PartyRole, one.Charge), one => one.Days)
        .ToDictionary(kind => kind.Key, Timeline.Runs);

    public bool Touches(WithheldFilter amounts) => KindsIn(amounts).Count > 0;

    /// <summary>The kinds of which something is withheld among some of the answer's amounts, in order of name.</summary>
    public List<string> KindsIn(WithheldFilter amounts)
    {
        if (wholeness.IsWhole)
        {
            return [];
        }

        var kinds =
            wholeness.State == Wholeness.Unknown
                ? amounts.Kinds.Select(kind => kind.Name)
                : amounts.Among(Candidates(amounts)).Select(one => one.Charge);
        return [.. kinds.Distinct().Order(StringComparer.Ordinal)];
    }

    private IEnumerable<Withheld> Candidates(WithheldFilter amounts)
    {
        if (amounts.Resource.Length > 0)
        {
            return byResource[amounts.Resource].Concat(byResource[""]);
        }

        if (amounts.Party.Length > 0)
        {
            return byParty[amounts.Party].Concat(byParty[""]);
        }

        return from kind in daysByKind
            from days in kind.Value
            select new Withheld { Role = kind.Key.Role.Name(), Charge = kind.Key.Kind }.On(days);
    }
}
