using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Books;

/// <summary>
/// The books that hold an entry: those of a run of delivery years, or every book. It depends on the entry alone, so
/// every replica places an entry alike.
/// </summary>
public readonly record struct Reach(int FirstYear, int LastYear)
{
    /// <summary>The number that stands for the common book where others have their starting year.</summary>
    internal const int CommonBook = 0;

    /// <summary>Every book: the common one, and each year's.</summary>
    public static Reach Common => new(CommonBook, CommonBook);

    public bool IsCommon => FirstYear == CommonBook;

    public bool IsOneYear => !IsCommon && FirstYear == LastYear;

    /// <summary>The books under which the catalogue lists the entry.</summary>
    internal IEnumerable<int> Books => Enumerable.Range(FirstYear, LastYear - FirstYear + 1);

    public static Reach Of(Entry entry) =>
        entry.Body switch
        {
            Fact fact => Placement.Of(fact).ReachOf(fact),
            FactBlock => OfYear(DeliveryYear.Parse(entry.Key[^9..]).StartYear),
            _ => OfResult(entry.Kind, entry.Key),
        };

    /// <summary>The years that a common entry speaks of. Each of them needs a book, even if it has no other entry.</summary>
    public static IEnumerable<DeliveryYear> YearsNamedBy(Entry? entry) =>
        entry?.Body switch
        {
            Fact fact => YearsNamedBy(fact),
            Result { Listing: { } listing } => listing.Years.Select(year => new DeliveryYear(year)),
            Result { Departure: { } departure } => [new DeliveryYear(departure.Year)],
            _ => [],
        };

    /// <summary>The years that a fact in canonical form speaks of, in order.</summary>
    public static IEnumerable<DeliveryYear> YearsNamedBy(Fact fact) => Placement.Of(fact).YearsNamedBy(fact);

    /// <summary>
    /// The one book that is sure to hold whatever stands for an entry's key. Null where the key has no date and the
    /// row has one, so that a correction may have moved it to any year.
    /// </summary>
    internal static int? HomeOf(Entry entry) => entry.Body is Fact fact ? HomeOf(fact) : Of(entry).FirstYear;

    internal static int? HomeOf(Fact fact) =>
        Placement.Of(fact) is { CanChangeYears: false } placement ? placement.ReachOf(fact).FirstYear : null;

    /// <summary>Whether every entry of a kind is common.</summary>
    internal static bool IsCommonKind(string kind) =>
        FactTable.Named(kind) is { } table ? Placement.Of(table).IsCommon : IsCommonResult(kind);

    internal static int NumberOf(DeliveryYear? year) => year?.StartYear ?? CommonBook;

    internal static DeliveryYear? YearOf(int book) => book == CommonBook ? null : new DeliveryYear(book);

    internal static Reach OfYear(int year) => new(year, year);

    public bool Covers(DeliveryYear? year) =>
        IsCommon || (year is { StartYear: var start } && FirstYear <= start && start <= LastYear);

    private static bool IsCommonResult(string kind) =>
        kind is "listing" or "verdict" or "departure" or "rule_set" or "places" or "own_seller" or "year_note";

    /// <summary>A result that is taken back has no state, so its year is read from its key.</summary>
    private static Reach OfResult(string kind, string key)
    {
        var year = kind switch
        {
            _ when IsCommonResult(kind) => "",
            "compliance" => Keys.PartsOf(key).ElementAtOrDefault(1).AsSpan(),
            _ => key.AsSpan(key.LastIndexOf('|') + 1),
        };
        return DeliveryYear.TryParse(year, out var parsed) ? OfYear(parsed.StartYear) : Common;
    }
}

/// <summary>An entry that has come to stand, with the books that hold it and those that held the one before.</summary>
internal readonly record struct Move(Entry Entry, Reach To, Entry? Before)
{
    public static Move Of(Entry entry, Entry? before) => new(entry, Reach.Of(entry), before);

    public Reach? From => Before is null ? null : Reach.Of(Before);
}
