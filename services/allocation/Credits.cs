using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;

namespace Capsettle.Allocation;

/// <summary>A day's total of one kind, with its shares. They are null where a gap withholds the day's credits.</summary>
internal readonly record struct SharedTotal(DateOnly Day, LineKind Kind, Money Total, Shares? Shares);

/// <summary>The credits of some days, as the book stands. Use it only while holding the book.</summary>
internal sealed class Credits(AllocationBook book, DateSpan days)
{
    public AllocationBook Book => book;

    /// <summary>None in a market of one seller's own facts, where a day's total is not the whole market's.</summary>
    public IEnumerable<SharedTotal> Totals =>
        book.OwnSeller is not null
            ? []
            : book
                .Totals.In(days)
                .Select(total => new SharedTotal(
                    total.Day,
                    total.Kind,
                    total.Amount,
                    AllocatorOn(total.Day).SharesOn(total.Day)
                ));

    /// <summary>For the live book, whose obligations may be in the cache.</summary>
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
            allocator = new Allocator(year, await node.Cache.GetAsync(key, () => book.ObligationsOf(year), cancel));
            book.Allocators[year] = allocator;
        }

        return allocator;
    }

    /// <summary>What is missing behind the charges, and behind the credits. With a period, only the credits that it carries count.</summary>
    public List<Gap> Gaps(BillingPeriod? period = null)
    {
        var gaps = new GapLog();
        gaps.AddRange(book.ChargeGaps.Where(gap => gap.Meets(days)));
        ReportUncredited(total => period is null || period.Bills(total.Kind, total.Day), gaps);
        return [.. gaps.ToList().InOrder(Gap.Columns)];
    }

    /// <summary>Says why no credit at all is given for those of the totals that matter.</summary>
    public void ReportUncredited(Func<SharedTotal, bool> matters, GapLog gaps)
    {
        foreach (var total in Totals.Where(total => total.Shares is null && matters(total)))
        {
            AllocatorOn(total.Day).ReportUncredited(total.Day, total.Kind, gaps);
        }
    }

    /// <summary>The credits of an LSE over these days; with a blank name, of all.</summary>
    public WithheldFilter LookedAtBy(string lse) =>
        new(PartyRole.Lse, lse)
        {
            Days = days,
            DaysWithoutShare = lse.Length == 0 ? [] : book.DaysWithoutShare(lse, days),
        };

    public Allocator AllocatorOn(DateOnly day) => book.AllocatorOf(DeliveryYear.Of(day));
}
