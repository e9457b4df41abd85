using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Emergencies;

/// <summary>Compares the instalments of two versions of a seller's statement.</summary>
internal static class ChangedInstalments
{
    /// <summary>
    /// A day in the delivery year of each emergency that a statement bills, as near to its period as can be. A year's
    /// facts are read where any of its days is asked for.
    /// </summary>
    public static IEnumerable<DateSpan> DaysInTheirYears(Statement statement) =>
        from instalment in statement.Instalments
        let year = DeliveryYear.Of(BillMonth.Parse(instalment.Month).FirstDay)
        let billed = BillMonth.Parse(statement.Period).FirstDay
        let day = billed < year.LastDay ? billed : year.LastDay
        select new DateSpan(day, day);

    /// <summary>Adds each instalment that differs, with the facts that changed its month's total, and the party's sums.</summary>
    public static async Task AddInstalmentsAsync(
        this Comparison comparison,
        MarketView before,
        MarketView after,
        IReadOnlyList<FactChange> changes
    )
    {
        var changed = Between(before.Statement!, after.Statement!);
        if (changed.Count == 0)
        {
            return;
        }

        var party = after.Statement!.Party;
        var months = changed.ConvertAll(one => BillMonth.Parse(one.Month).Days);
        var lines = (await PerformanceLines.BetweenAsync(before, after, months)).FindAll(line => line.Seller == party);
        await Causes.FindAsync(before, changes, lines);
        foreach (var instalment in changed)
        {
            var month = BillMonth.Parse(instalment.Month).Days;
            var behind = lines.Where(line => line.Charge == instalment.Charge && line.Span().Overlaps(month));
            instalment.Causes.Add(behind.SelectMany(line => line.Causes).Distinct());
        }

        comparison.Instalments.Add(changed);
        foreach (var alike in changed.GroupBy(one => one.Charge))
        {
            var was = Money.Sum(alike.Select(one => AmountOf(one.Before)));
            var now = Money.Sum(alike.Select(one => AmountOf(one.After)));
            comparison.Parties.Add(Differences.Of(Differences.SellerRole, party, alike.Key, was, now));
        }
    }

    private static List<InstalmentDifference> Between(Statement earlier, Statement later)
    {
        var was = earlier.Instalments.ToDictionary(one => (one.Month, one.Charge));
        var now = later.Instalments.ToDictionary(one => (one.Month, one.Charge));
        return
        [
            .. from key in now.Keys.Union(was.Keys)
            let before = was.GetValueOrDefault(key)
            let after = now.GetValueOrDefault(key)
            where AmountOf(before) != AmountOf(after)
            select new InstalmentDifference
            {
                Month = key.Month,
                Charge = key.Charge,
                Before = before,
                After = after,
                Difference = $"{AmountOf(after) - AmountOf(before)}",
                WithheldBefore = IsWithheld(earlier, key.Month, key.Charge),
                WithheldAfter = IsWithheld(later, key.Month, key.Charge),
            },
        ];
    }

    private static bool IsWithheld(Statement statement, string month, string charge)
    {
        var amounts = new WithheldFilter(PartyRole.Seller, statement.Party)
        {
            Kinds = [LineKinds.Named(charge)],
            Days = BillMonth.Parse(month).Days,
        };
        return amounts.Among(statement.Wholeness?.Withheld ?? []).Any();
    }

    private static Money AmountOf(Instalment? instalment) => Money.Parse(instalment?.Amount ?? "0");
}
