using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;

namespace Capsettle.Allocation;

/// <summary>The credits of some days, as the book stands. Use it only while holding the book.</summary>
internal sealed class Credits(AllocationBook book, DateSpan days)
{
    public AllocationBook Book => book;

    /// <summary>Every billed total, with its shares; those are null where a gap withholds the day's credits.</summary>
    public IEnumerable<(DateOnly Day, Charge Charge, Money Total, Shares? Shares)> Totals =>
        book
            .Totals.In(days)
            .Select(billed =>
                (
                    billed.Day,
                    billed.Charge,
                    billed.Total,
                    book.Allocators[DeliveryYear.Of(billed.Day)].SharesOn(billed.Day)
                )
            );

    public static async Task<Credits> OfAsync(Node node, Replica replica, DateSpan days, CancellationToken cancel)
    {
        var book = (AllocationBook)replica.Book;
        foreach (var year in book.Totals.Years.Where(year => year.Days.Overlaps(days)))
        {
            await AllocatorAsync(node, replica, year, cancel);
        }

        return new Credits(book, days);
    }

    /// <summary>One replica works out a year's obligations; the others find them in the cache under the same version.</summary>
    public static async Task<Allocator> AllocatorAsync(
        Node node,
        Replica replica,
        DeliveryYear year,
        CancellationToken cancel
    )
    {
        var book = (AllocationBook)replica.Book;
        if (!book.Allocators.TryGetValue(year, out var allocator))
        {
            var key = replica.CacheKey($"obligations:{year}", "obligations", "zones", "year_terms");
            book.Allocators[year] = allocator = new Allocator(
                year,
                await node.Cache.GetAsync(key, () => book.ObligationsOf(year), cancel)
            );
        }

        return allocator;
    }

    /// <summary>What is missing behind the charges, and behind the credits of the days and charges that matter.</summary>
    public IEnumerable<Gap> Gaps(Func<Charge, DateOnly, bool>? matters = null)
    {
        var gaps = new GapLog();
        gaps.AddRange(book.Bills.Rows.SelectMany(bill => bill.Gaps).Where(gap => days.Meets(gap.Start, gap.End)));
        foreach (
            var day in Totals
                .Where(billed => billed.Shares is null && matters?.Invoke(billed.Charge, billed.Day) != false)
                .Select(billed => billed.Day)
                .Distinct()
        )
        {
            book.Allocators[DeliveryYear.Of(day)].ReportUncredited(day, gaps);
        }

        return gaps.ToList().InOrder(Gap.Columns);
    }
}
