using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;

namespace Capsettle.Allocation.Performance;

/// <summary>Answers the lists about emergencies, from the hours of the days that a request names.</summary>
internal sealed class PerformanceLists
{
    // An hour of the whole market is about a megabyte.
    private const int MostHours = 4;

    private readonly ListRequest request;
    private readonly List<CreditedHour> hours;
    private readonly long version;
    private readonly Wholeness wholeness;

    // The one interval that the filter id names, if it does.
    private readonly TimeMark? interval;

    private PerformanceLists(ListRequest request, List<CreditedHour> hours, long version, Wholeness wholeness)
    {
        this.request = request;
        this.version = version;
        this.wholeness = wholeness;
        interval = IntervalNamed(request.Id);
        this.hours = [.. hours.Where(hour => interval is null || interval.Value.Hour == hour.Start)];
    }

    public static async Task<PerformanceLists> OfAsync(MarketBooks books, ListRequest request, ProblemGaps problems)
    {
        var days = request.Days();
        var hours = await books.RowsAsync(days, (AllocationBook book) => book.HoursIn(days));
        var gaps = await books.RowsAsync(days, (AllocationBook book) => book.Bills.Rows.SelectMany(bill => bill.Gaps));
        gaps.AddRange(LeftOut(hours, await Credits.OwnSellerAsync(books)));
        var wholeness = problems.WholenessOf(request.SellersPerformance(), gaps);
        return new PerformanceLists(request, hours, books.ListVersion, wholeness);
    }

    /// <summary>What a market of one seller's own facts leaves out of these hours: every other party's money.</summary>
    public static IEnumerable<Gap> LeftOut(IEnumerable<CreditedHour> hours, OwnSeller? own)
    {
        var days = hours.Select(hour => new DateSpan(hour.Day, hour.Day));
        return own is null ? [] : Timeline.Runs(days).Select(own.OtherPartiesIn);
    }

    public ListPerformanceIntervalsResponse Intervals()
    {
        var time = interval?.ToString() ?? "";
        var rows = hours.SelectMany(hour => hour.Settled.Summaries(request.Seller, request.Resource));
        var page = Page.Of(rows.Where(row => time.Admits(row.Time)), request, version);
        return new()
        {
            Intervals = { page.Rows },
            NextPageToken = page.Next,
            Wholeness = wholeness,
        };
    }

    public ListPerformanceLinesResponse Lines()
    {
        var lines = hours.SelectMany(LinesOf).Where(line => interval is null || line.Time == interval);
        var page = Page.Of(lines, request, version, some => some.ConvertAll(RowOf));
        return new()
        {
            Lines = { page.Rows },
            NextPageToken = page.Next,
            Wholeness = wholeness,
        };
    }

    public ListPerformanceTotalsResponse Totals()
    {
        var page = Page.Of(hours.GroupBy(hour => hour.Day).SelectMany(TotalsOf), request, version);
        return new()
        {
            Totals = { page.Rows },
            NextPageToken = page.Next,
            Wholeness = wholeness,
        };
    }

    public ListSettledHoursResponse Hours()
    {
        var page = Page.Of(hours, request, version, some => some.ConvertAll(hour => hour.Settled), MostHours);
        return new()
        {
            Hours = { page.Rows },
            NextPageToken = page.Next,
            Wholeness = wholeness,
        };
    }

    private static TimeMark? IntervalNamed(string id)
    {
        if (id.Length == 0)
        {
            return null;
        }

        return EasternTime.TryParse(id, out var time) && TimeMark.At(time.Instant) is { } mark
            ? mark
            : throw Refusal.Invalid("id: it is not the start of an interval, such as 2022-12-23T17:30:00-05:00.");
    }

    private static PerformanceLine RowOf(SettledLine line) =>
        new()
        {
            Time = line.Time.ToString(),
            Party = line.Account.Party,
            Resource = line.Account.Resource,
            ExpectedMw = line.ExpectedMw.Shown(),
            ActualMw = line.ActualMw.Shown(),
            ShortfallMw = line.ShortfallMw.Shown(),
            BonusMw = line.BonusMw.Shown(),
            Rate = line.Rate?.Shown() ?? "",
            Gross = $"{line.Gross}",
            Amount = $"{line.Amount}",
            Credit = $"{line.Credit}",
        };

    private IEnumerable<SettledLine> LinesOf(CreditedHour hour) => hour.Settled.Lines(request.Seller, request.Resource);

    private IEnumerable<PerformanceTotal> TotalsOf(IGrouping<DateOnly, CreditedHour> day)
    {
        var sums = new Dictionary<PerformanceAccount, Sum>();
        foreach (var hour in day)
        {
            var assessed = hour.Settled.Assessed;
            var ofHour = assessed.Accounts.Select(SumOf).ToList();
            foreach (var line in LinesOf(hour))
            {
                ofHour[line.Place].Add(line);
            }

            foreach (var place in assessed.Intervals.SelectMany(one => one.Withheld))
            {
                ofHour[place].AddWithheld();
            }
        }

        return sums.Where(sum => request.Seller.Admits(sum.Key.Party) && request.Resource.Admits(sum.Key.Resource))
            .Select(sum => sum.Value.AsRow(day.Key, sum.Key))
            .InOrder(row => [row.Party, row.Resource]);

        Sum SumOf(PerformanceAccount account) => sums.GetValueOrDefault(account) ?? (sums[account] = new Sum());
    }

    private sealed class Sum
    {
        private int intervals;
        private decimal shortfallMw;
        private decimal bonusMw;
        private Money gross;
        private Money amount;
        private Money credit;
        private bool isPartial;

        public void Add(SettledLine line)
        {
            intervals++;
            shortfallMw += line.ShortfallMw;
            bonusMw += line.BonusMw;
            gross += line.Gross ?? default;
            amount += line.Amount ?? default;
            credit += line.Credit ?? default;
            isPartial |= line.Amount is null || line.Credit is null;
        }

        public void AddWithheld()
        {
            intervals++;
            isPartial = true;
        }

        public PerformanceTotal AsRow(DateOnly day, PerformanceAccount account) =>
            new()
            {
                Date = day.ToText(),
                Party = account.Party,
                Resource = account.Resource,
                Intervals = intervals,
                ShortfallMwh = (shortfallMw / TimeMark.InAnHour).Shown(),
                BonusMwh = (bonusMw / TimeMark.InAnHour).Shown(),
                Gross = gross.ToString(),
                Amount = amount.ToString(),
                Credit = credit.ToString(),
                Partial = isPartial,
            };
    }
}
