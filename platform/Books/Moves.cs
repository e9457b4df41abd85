using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Books;

/// <summary>What one commit or rehearsal has changed so far, in order, and which books have work to do for it.</summary>
internal sealed class Moves
{
    private readonly List<Move> all = [];
    private readonly List<Move> commonInputs = [];
    private readonly SortedSet<int> ownBooks = [];
    private readonly OrderedDictionary<(string Kind, string Key), Move> results = [];

    public IReadOnlyList<Move> All => all;

    /// <summary>The books that an entry has come to or left, and the years that a common one names.</summary>
    public IReadOnlySet<int> Books => ownBooks;

    public bool ChangesCommonBook => ownBooks.Contains(Reach.CommonBook);

    /// <summary>Each of the service's own results that changed: its last state, and what stood before its first.</summary>
    public IEnumerable<Move> Results => results.Values;

    public void AddInput(Move move)
    {
        Add(move);

        // The withdrawal of a dated row can be common too, but it concerns only the years that the row has left.
        var isCommon = move.Entry.Body is Fact fact ? Placement.Of(fact).IsCommon : move.To.IsCommon;
        if (isCommon)
        {
            commonInputs.Add(move);
            ownBooks.UnionWith(Reach.YearsNamedBy(move.Entry).Select(year => year.StartYear));
        }
    }

    /// <summary>Several books may publish one common result in turn, each adding its own year's part.</summary>
    public void AddResults(List<Move> published)
    {
        foreach (var move in published)
        {
            Add(move);
            var key = (move.Entry.Kind, move.Entry.Key);
            results[key] = results.TryGetValue(key, out var first) ? move with { Before = first.Before } : move;
        }
    }

    /// <summary>The years to recompute, in order. The common book must have taken the inputs.</summary>
    public List<DeliveryYear> YearsAffected(Book? common, IEnumerable<DeliveryYear> known)
    {
        var years = new SortedSet<DeliveryYear>(ownBooks.Select(Reach.YearOf).OfType<DeliveryYear>());
        foreach (var move in commonInputs)
        {
            if (move.Entry.IsAboutChannels || common!.YearsAffectedBy(move.Before, move.Entry) is not { } affected)
            {
                years.UnionWith(known);
                break;
            }

            years.UnionWith(affected);
        }

        return [.. years];
    }

    private void Add(Move move)
    {
        all.Add(move);
        AddBooks(move.To);
        if (move.From is { } from)
        {
            AddBooks(from);
        }
    }

    private void AddBooks(Reach reach)
    {
        for (var book = reach.FirstYear; book <= reach.LastYear; book++)
        {
            ownBooks.Add(book);
        }
    }
}
