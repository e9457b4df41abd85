using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Loading;

/// <summary>Which books a market had at one commit, and when each last changed. It never changes.</summary>
/// <param name="RecoveryEntry">The entry that began the latest recovery; 0 before any.</param>
internal sealed record Contents(long Seq, Commit Commit, long RecoveryEntry, Dictionary<int, BookVersion> Versions)
{
    /// <summary>In order.</summary>
    public List<DeliveryYear> Years { get; } = [.. Versions.Keys.Order().Select(Reach.YearOf).OfType<DeliveryYear>()];

    public static Contents Of(Summary summary, Commit commit) =>
        new(summary.Seq, commit, summary.RecoveryEntry, new(summary.Books));

    public bool Has(int book) => book == Reach.CommonBook || Versions.ContainsKey(book);

    /// <summary>The last entry that a copy of a book must have seen to be current.</summary>
    public long LastEntryOf(int book) => Math.Max(VersionOf(book).Seq, VersionOf(Reach.CommonBook).Seq);

    /// <summary>A text that changes whenever the results or problems of one of these books may have.</summary>
    public string VersionOf(IEnumerable<DeliveryYear?> years) =>
        string.Join('_', years.Select(Reach.NumberOf).Select(VersionOf).Select(one => $"{one.Seq}-{one.At}"));

    private BookVersion VersionOf(int book) => Versions.GetValueOrDefault(book) ?? new BookVersion();
}
