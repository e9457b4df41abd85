using Capsettle.Allocation.Performance;
using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;

namespace Capsettle.Allocation;

/// <summary>A day's total of one kind, with its shares. They are null where a gap withholds the day's credits.</summary>
internal readonly record struct SharedTotal(DateOnly Day, LineKind Kind, Money Total, Shares? Shares);

/// <summary>
/// The bills and obligations behind the credits of some days. It is taken from the books and never changes, so the
/// long work of splitting and drafting holds no book.
/// </summary>
internal sealed class Credits
{
    private readonly DateSpan days;
    private readonly List<YearPart> years;

    private Credits(DateSpan days, OwnSeller? ownSeller, List<YearPart> years)
    {
        this.days = days;
        this.years = years;
        OwnSeller = ownSeller;
    }

    /// <summary>The seller whose own facts are all that the market holds. Null in a whole market.</summary>
    public OwnSeller? OwnSeller { get; }

    /// <summary>All those of the years of its days.</summary>
    public IEnumerable<Bill> Bills => years.SelectMany(year => year.Bills);

    public IEnumerable<YearObligations> Obligations => years.Select(year => year.Obligations);

    /// <summary>All the hours of emergency in the years of its days.</summary>
    public IEnumerable<CreditedHour> Hours => years.SelectMany(year => year.Hours);

    /// <summary>Whether any of those years has had an emergency, even one that has since been withdrawn.</summary>
    public bool HasHadEmergency => years.Exists(year => year.HasHadEmergency);

    public IEnumerable<MarketYear> Markets => years.Select(year => year.Market);

    /// <summary>All those of the years of its days, in no fixed order.</summary>
    public IEnumerable<PartyLine> MarketLines => Markets.SelectMany(market => market.Lines);

    /// <summary>None in a market of one seller's own facts, where a day's total is not the whole market's.</summary>
    public IEnumerable<SharedTotal> Totals =>
        OwnSeller is not null
            ? []
            : from year in years
            from total in year.Totals
            select new SharedTotal(total.Day, total.Kind, total.Amount, year.Obligations.On(total.Day).Shares);

    /// <summary>A whole year's part is a tenth of its book, and is reused, so the pages of a long list load each book once.</summary>
    public static async Task<Credits> OfAsync(MarketBooks books, DateSpan days)
    {
        books = books.Over(days);
        var years = new List<YearPart>();
        foreach (var year in books.YearsIn(days))
        {
            var isWholeYear = days.Intersect(year.Days) == year.Days;
            var part = isWholeYear
                ? books.ReuseAsync("credits", year, (AllocationBook book) => PartOf(book, year.Days))
                : books.ReadAsync(year, (AllocationBook book) => PartOf(book, days));
            years.Add(await part);
        }

        var ownSeller = years.Count > 0 ? years[^1].OwnSeller : await OwnSellerAsync(books);
        return new Credits(days, ownSeller, years);
    }

    /// <summary>Those of one year's book.</summary>
    public static Credits Of(AllocationBook book, DateSpan days) => new(days, book.OwnSeller, [PartOf(book, days)]);

    /// <summary>The years among some days that have the whole bill. No other year's book is loaded.</summary>
    public static async Task<List<MarketYear>> WholeBillYearsAsync(MarketBooks books, DateSpan days)
    {
        var markets = new List<MarketYear>();
        foreach (var terms in await books.ResultsAsync("year_terms", days, result => result.YearTerms))
        {
            if (terms.WholeBill)
            {
                markets.Add(
                    await books.Over(days).ReadAsync(new DeliveryYear(terms.Year), (AllocationBook book) => book.Market)
                );
            }
        }

        return markets;
    }

    public static Task<OwnSeller?> OwnSellerAsync(MarketBooks books) =>
        books.ReadAsync(null, (AllocationBook common) => common.OwnSeller);

    /// <summary>The bills' gaps, and what a market of one seller's own facts leaves out.</summary>
    public static IEnumerable<Gap> GapsOf(IEnumerable<Bill> bills, OwnSeller? own)
    {
        var gaps = bills.SelectMany(bill => bill.Gaps);
        return own is null ? gaps : gaps.Append(own.OtherParties());
    }

    /// <summary>The gaps of some days. Those of a whole year are remembered, so a year that has not changed is not loaded.</summary>
    public static async Task<List<Gap>> GapsAsync(MarketBooks books, DateSpan days)
    {
        books = books.Over(days);
        var gaps = new GapLog();
        gaps.AddRange(GapsOf([], await OwnSellerAsync(books)));
        foreach (var year in books.YearsIn(days))
        {
            var isWholeYear = days.Intersect(year.Days) == year.Days;
            var found = isWholeYear
                ? books.RememberAsync<AllocationBook, FoundGaps>("gaps", year, GapsIn)
                : books.ReadAsync<AllocationBook, FoundGaps>(year, GapsIn);
            gaps.AddRange((await found).Gaps);
        }

        return [.. gaps.ToList().InOrder(Gap.Columns)];

        FoundGaps GapsIn(AllocationBook book) => new() { Gaps = { Of(book, days).Gaps() } };
    }

    /// <summary>A market of one seller's own facts need not hold every obligation, so it cannot rule any LSE out.</summary>
    public static async Task<List<DateSpan>> DaysWithoutShareAsync(MarketBooks books, string lse, DateSpan days)
    {
        books = books.Over(days);
        var without = new List<DateSpan>();
        foreach (var year in await OwnSellerAsync(books) is null ? books.YearsIn(days) : [])
        {
            var presence = await books.RememberAsync("presence", year, (AllocationBook book) =>
                book.AllObligations().Presence()
            );
            without.AddRange(YearObligations.DaysWithoutShare(presence, lse));
        }

        return without;
    }

    public bool Covers(DateSpan other) => days.Intersect(other) == other;

    /// <summary>Those of some of its days.</summary>
    public Credits Within(DateSpan fewer) =>
        new(
            fewer,
            OwnSeller,
            years.ConvertAll(year => year with { Totals = year.Totals.FindAll(total => fewer.Contains(total.Day)) })
        );

    /// <summary>Null where the day's year has no book.</summary>
    public DailyObligations? ObligationsOn(DateOnly day) =>
        years.Find(year => year.Obligations.Year.Days.Contains(day))?.Obligations.On(day);

    /// <summary>What is missing behind the charges, and behind the credits. With a period, only the credits that it carries count.</summary>
    public List<Gap> Gaps(BillingPeriod? period = null)
    {
        var gaps = new GapLog();
        gaps.AddRange(GapsOf(Bills, OwnSeller).Where(gap => gap.Meets(days)));
        foreach (var year in years)
        {
            gaps.AddRange(year.Market.Gaps.Where(gap => gap.Meets(days)));
            year.Market.ReportUnbalanced(year.Obligations, days, gaps);
        }

        ReportUncredited(total => period is null || period.Bills(total.Kind, total.Day), gaps);
        return [.. gaps.ToList().InOrder(Gap.Columns)];
    }

    /// <summary>Says why no credit at all is given for those of the totals that matter.</summary>
    public void ReportUncredited(Func<SharedTotal, bool> matters, GapLog gaps)
    {
        foreach (var total in Totals.Where(total => total.Shares is null && matters(total)))
        {
            var day = new DateSpan(total.Day, total.Day);
            foreach (var cause in ObligationsOn(total.Day)!.WhyNotShared)
            {
                gaps.Add(cause, day, Withheld.FromLses(day, total.Kind));
            }
        }
    }

    /// <summary>The credits of an LSE over these days; with a blank name, of all.</summary>
    public WithheldFilter LookedAtBy(string lse) =>
        new(PartyRole.Lse, lse)
        {
            Days = days,
            DaysWithoutShare =
                lse.Length == 0 || OwnSeller is not null
                    ? []
                    : [.. years.SelectMany(year => year.Obligations.DaysWithoutShare(lse))],
        };

    private static YearPart PartOf(AllocationBook book, DateSpan days) =>
        new(book.OwnSeller, [.. book.Bills.Rows, book.Market.FrrBill], [.. book.TotalsIn(days)], book.AllObligations())
        {
            Market = book.Market,
            Hours = [.. book.HoursIn(Spans.Always)],
            HasHadEmergency = book.HasHadEmergency,
        };

    private sealed record YearPart(
        OwnSeller? OwnSeller,
        List<Bill> Bills,
        List<DailyTotal> Totals,
        YearObligations Obligations
    )
    {
        public required MarketYear Market { get; init; }

        public required List<CreditedHour> Hours { get; init; }

        public required bool HasHadEmergency { get; init; }
    }
}
