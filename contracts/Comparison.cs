using Google.Protobuf.Collections;

namespace Capsettle.Contracts;

public partial class Comparison
{
    /// <summary>Each line's, party's and instalment's places in <see cref="Facts"/>.</summary>
    public IEnumerable<RepeatedField<int>> Causes =>
        Lines
            .Select(line => line.Causes)
            .Concat(Parties.Select(party => party.Causes))
            .Concat(Instalments.Select(one => one.Causes));

    /// <summary>Keeps the facts at these places, which are in order, and numbers the causes again.</summary>
    public void KeepFacts(List<int> places)
    {
        var kept = places.ConvertAll(place => Facts[place]);
        Facts.Clear();
        Facts.Add(kept);
        foreach (var causes in Causes)
        {
            var renumbered = causes
                .Select(place => places.BinarySearch(place))
                .Where(place => place >= 0)
                .Distinct()
                .Order()
                .ToList();
            causes.Clear();
            causes.Add(renumbered);
        }
    }
}
