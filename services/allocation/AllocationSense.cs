using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Platform.Sense;

namespace Capsettle.Allocation;

/// <summary>What allocation knows for the checks of sense: each LSE's usual load in a zone, and the years with money to share.</summary>
internal sealed class AllocationSense(AllocationBook book) : SenseChecks(book, Services.Allocation)
{
    private readonly AllocationBook book = book;
    private readonly HashSet<int> yearsToShare = [.. book.YearsToShare()];
    private readonly Dictionary<IReadOnlyList<Obligation>, Size> usualLoads = [];

    protected override Size? SizeOf(StoredRow row, FactColumn column)
    {
        if (row.Table != "obligations")
        {
            return null;
        }

        var alike = book.ObligationsLike(book.Obligations[row.Key]!);
        if (!usualLoads.TryGetValue(alike, out var size))
        {
            size = UsualLoadIn(alike);
            usualLoads[alike] = size;
        }

        return size;
    }

    protected override ICollection<int>? YearsThatUse(StoredRow row) => yearsToShare.Count == 0 ? null : yearsToShare;

    /// <summary>The upper quartile, which neither a few slips nor months of little load can move far.</summary>
    private static Size UsualLoadIn(IReadOnlyList<Obligation> rows)
    {
        var loads = new decimal[rows.Count];
        for (var i = 0; i < loads.Length; i++)
        {
            loads[i] = rows[i].UcapMw ?? rows[i].PeakLoadMw ?? 0;
        }

        Array.Sort(loads);
        return new Size(loads[(loads.Length - 1) * 3 / 4], "that this LSE usually has in", rows[0].Zone);
    }
}
