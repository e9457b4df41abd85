using Capsettle.Contracts;
using Capsettle.Platform.Sense;

namespace Capsettle.Allocation;

/// <summary>What allocation knows for the checks of sense: each LSE's usual load in a zone, and the years with money to share.</summary>
internal sealed class AllocationSense(AllocationBook book) : SenseChecks(book, Services.Allocation)
{
    private readonly ObligationRows obligations = book.Obligations;
    private readonly HashSet<int> yearsToShare = [.. book.YearsToShare];
    private readonly Dictionary<(string Lse, string Zone, bool Frr), Size> usualLoads = [];

    protected override Size? SizeOf(StoredRow row, FactColumn column)
    {
        if (row.Table != "obligations")
        {
            return null;
        }

        var own = obligations[row.SeriesRow];
        var subject = (own.Lse, own.Zone, own.Frr);
        if (!usualLoads.TryGetValue(subject, out var size))
        {
            size = new Size(UsualLoadIn(obligations.Like(row.SeriesRow)), "that this LSE usually has in", own.Zone);
            usualLoads[subject] = size;
        }

        return size;
    }

    protected override ICollection<int>? YearsThatUse(StoredRow row) => yearsToShare.Count == 0 ? null : yearsToShare;

    /// <summary>The year's upper quartile, which neither a few slips nor months of little load can move far.</summary>
    private decimal UsualLoadIn(List<int> rows) =>
        rows.ConvertAll(obligations.LoadOf).Order().ElementAt((rows.Count - 1) * 3 / 4);
}
