using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Billing;

/// <summary>Splits the monthly bills at a day, with each test that is not yet due taken to pass.</summary>
internal static class MonthEnds
{
    public static async Task<MonthEnd> OfAsync(MarketView view, MonthEndRequest request, DateOnly asOf)
    {
        var parties = new Parties(request.Seller, request.Lse);
        var days = new ListRequest { Start = request.Start, End = request.End }.Days();
        var testing = new AssumptionService.AssumptionServiceClient(view.Peers.CallsTo(Services.Testing));
        var found = await testing.FindAssumptionsAsync(
            new MonthEndRequest(request) { AsOf = asOf.ToText() },
            view.Options
        );
        var assumptions = found.Assumptions.ToList();
        var trial = assumptions.Count == 0 ? null : await Trial.RunAsync(view, assumptions.ConvertAll(one => one.Fact));
        var gaps = await view.GapsAsync(days, trial);
        var all = await PartyBills.OfAsync(view, parties, days, gaps, trial);
        if (all.Bill.Rows.Count == 0)
        {
            await parties.RequireAsync(view);
        }

        var earned = days.Intersect(new DateSpan(DateOnly.MinValue, asOf)) is { } past
            ? (await PartyBills.OfAsync(view, parties, past, [], trial)).Bill.Rows
            : [];
        var rows = Split(all.Bill, earned, asOf);
        var own = assumptions.FindAll(one => one.Sellers.Any(parties.HasSeller));
        var withheld = all.Bill.Wholeness.Withheld;
        return new MonthEnd
        {
            AsOf = asOf.ToText(),
            Rows = { rows },
            Billed = Total(row => row.Billed),
            Accrued = Total(row => row.Accrued),
            Forecast = Total(row => row.Forecast),
            Assumptions = { own },
            AssumesForOthers = parties.Lse.Length > 0 && all.Posted is null && own.Count < assumptions.Count,
            Gaps = { all.Gaps.Where(gap => IsBehind(gap, withheld)).Distinct().InOrder(Gap.Columns) },
            Wholeness = all.Bill.Wholeness,
            Notes = { all.Posted is { Credits.Count: > 0 } ? [PostedShares.Note] : Array.Empty<string>() },
        };

        string Total(Func<MonthEndRow, string> part) =>
            Money.Sum(rows.Select(row => Money.Parse(part(row)))).ToString();
    }

    /// <summary>Our reading: a month's bill counts as issued once that month is over. Weekly invoices are advances on it.</summary>
    private static List<MonthEndRow> Split(ListBillResponse bill, IEnumerable<BillRow> earned, DateOnly asOf)
    {
        var whole = bill.Rows.ToDictionary(KeyOf, row => Money.Parse(row.Amount));
        var toDate = earned.ToDictionary(KeyOf, row => Money.Parse(row.Amount));
        var withheld = bill.Wholeness.Withheld.ToLookup(one => (one.Role, one.Charge));
        var rows = new List<MonthEndRow>();
        foreach (var row in bill.Rows.UnionBy(earned, KeyOf))
        {
            var month = BillMonth.Parse(row.Month);
            var isIssued = month < BillMonth.Of(asOf);
            var amount = whole.GetValueOrDefault(KeyOf(row));
            var earnedAmount = isIssued ? amount : toDate.GetValueOrDefault(KeyOf(row));
            var line = BillLine.Of(row);
            var ofKind = withheld[(row.Role, line.Kind.Name)];
            rows.Add(
                new MonthEndRow
                {
                    Month = row.Month,
                    Party = row.Party,
                    Role = row.Role,
                    Line = row.Line,
                    Billed = (isIssued ? earnedAmount : default).ToString(),
                    Accrued = (isIssued ? default : earnedAmount).ToString(),
                    Forecast = (amount - earnedAmount).ToString(),
                    Partial = ofKind.Any() && line.AmountOn(month, row.Party)?.Among(ofKind).Any() == true,
                }
            );
        }

        return rows.InOrder(row => [row.Month, row.Party, row.Line, row.Role]).ToList();

        static (string, string, string, string) KeyOf(BillRow row) => (row.Month, row.Party, row.Line, row.Role);
    }

    private static bool IsBehind(Gap gap, IEnumerable<Withheld> withheld) =>
        gap.WithheldLines.Any(lines => withheld.Any(one => one.Intersect(lines) is not null));
}
