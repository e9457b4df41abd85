using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Loading;

/// <summary>Some books as a what-if would leave them. Each takes its changes for one read, and then undoes them.</summary>
public sealed class RehearsedBooks : MarketBooks
{
    private readonly MarketBooks before;
    private readonly Moves moves;
    private readonly List<FactDifference> differences = [];

    private RehearsedBooks(MarketBooks before, Moves moves)
    {
        this.before = before;
        this.moves = moves;
    }

    public override long Seq => before.Seq;

    public override IReadOnlyList<DeliveryYear> Years => [.. before.Years.Union(YearsAffected).Order()];

    public override MarketBooks InPassing =>
        new RehearsedBooks(before.InPassing, moves) { YearsAffected = YearsAffected };

    /// <summary>The years whose results or problems may differ.</summary>
    internal List<DeliveryYear> YearsAffected { get; private set; } = [];

    /// <summary>How the facts differ from those that stand.</summary>
    internal IReadOnlyList<FactDifference> Differences => differences;

    /// <summary>The service's own results that would change.</summary>
    internal IEnumerable<Move> Results => moves.Results;

    /// <summary>Works out what the request's facts and results change, just as a commit of them would.</summary>
    public static async Task<RehearsedBooks> OfAsync(MarketBooks books, RehearseRequest request)
    {
        var rehearsed = new RehearsedBooks(books, new Moves());
        await rehearsed.AddInputsAsync(request);
        await rehearsed.RecomputeAsync();
        return rehearsed;
    }

    public override Task<T> RememberAsync<T>(
        string name,
        IReadOnlyList<DeliveryYear?> years,
        string otherInputs,
        Func<Task<T>> work
    )
    {
        var differs = years.Any(year => year is { } one ? YearsAffected.Contains(one) : moves.ChangesCommonBook);
        return differs ? work() : before.RememberAsync(name, years, otherInputs, work);
    }

    internal override Task<T> LendAsync<T>(DeliveryYear? year, Func<Book, T> read) =>
        before.LendAsync(year, book => moves.All.Count == 0 ? read(book) : book.Rehearse(moves.All, _ => read(book)));

    /// <summary>Each fact is taken as the next revision. One that says what stands already is left out.</summary>
    private async Task AddInputsAsync(RehearseRequest request)
    {
        var inputs = request.Results.Select(Entry.Of).Concat(request.Facts.Select(EntryOf)).ToList();
        var standing = await StandingForAsync(inputs);
        foreach (var input in inputs)
        {
            var held = standing.GetValueOrDefault((input.Kind, input.Key));
            var next = input;
            if (input.Body is Fact fact)
            {
                var revised = new Fact(fact) { Revision = (held?.Version ?? 0) + 1 };
                if (FactDifference.Of(held?.Body as Fact, revised) is not { } difference)
                {
                    continue;
                }

                differences.Add(difference);
                next = input with { Version = revised.Revision, Body = revised };
            }

            moves.AddInput(Move.Of(next, held));
        }

        static Entry EntryOf(Fact fact) => new(FactTable.Of(fact)!.Name, FactTable.Of(fact)!.KeyOf(fact), 0, fact);
    }

    private async Task<Dictionary<(string Kind, string Key), Entry>> StandingForAsync(List<Entry> inputs)
    {
        var found = new List<Entry>();
        foreach (var home in inputs.GroupBy(Reach.HomeOf))
        {
            found.AddRange(
                home.Key is { } number
                    ? await before.LendAsync(Reach.YearOf(number), book =>
                        home.Select(book.Current).OfType<Entry>().ToList()
                    )
                    : await before.FindAsync([.. home])
            );
        }

        return found.DistinctBy(entry => (entry.Kind, entry.Key)).ToDictionary(entry => (entry.Kind, entry.Key));
    }

    private async Task RecomputeAsync()
    {
        if (moves.ChangesCommonBook)
        {
            var published = await before.LendAsync(null, common => common.Rehearse(moves.All, changed =>
                {
                    YearsAffected = moves.YearsAffected(common, before.Years);
                    return changed;
                }));
            moves.AddResults(published);
        }
        else
        {
            YearsAffected = moves.YearsAffected(common: null, before.Years);
        }

        var books = YearsAffected.Count > LoadedBooks.MostYears ? before.InPassing : before;
        foreach (var year in YearsAffected)
        {
            moves.AddResults(await books.LendAsync(year, book => book.Rehearse(moves.All, changed => changed)));
        }
    }
}
