using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>Reads the columns of an hour as lines and intervals. Lists and files both go through here.</summary>
public partial class SettledHour
{
    public AssessedHour Assessed => Priced.Assessed;

    /// <summary>The lines of the accounts that a filter admits, by time, party and resource. A blank filter admits all.</summary>
    public IEnumerable<SettledLine> Lines(string party = "", string resource = "")
    {
        var isAsked = Admitted(party, resource);
        var rates = Rates();
        for (var interval = 0; interval < Intervals.Count; interval++)
        {
            var accounts = Assessed.Intervals[interval].Accounts;
            for (var line = 0; line < accounts.Count; line++)
            {
                var place = accounts[line];
                if (isAsked[place])
                {
                    yield return new SettledLine(this, interval, line, place, rates[place]);
                }
            }
        }
    }

    /// <summary>Each interval, with the sums of the accounts that a filter admits.</summary>
    public IEnumerable<PerformanceInterval> Summaries(string party = "", string resource = "")
    {
        var isAsked = Admitted(party, resource);
        var isFiltered = party.Length + resource.Length > 0;
        return Enumerable.Range(0, Intervals.Count).Select(interval => SummaryOf(interval, isAsked, isFiltered));
    }

    private bool[] Admitted(string party, string resource) =>
        [
            .. Assessed.Accounts.Select(account =>
                (party.Length == 0 || account.Party == party) && (resource.Length == 0 || account.Resource == resource)
            ),
        ];

    private decimal?[] Rates()
    {
        var texts = Priced.Accounts.Select(account => account.Rate);
        var parsed = texts.Distinct().ToDictionary(text => text, text => text.ToOptionalDecimal());
        return [.. texts.Select(text => parsed[text])];
    }

    private PerformanceInterval SummaryOf(int place, bool[] isAsked, bool isFiltered)
    {
        var assessed = Assessed.Intervals[place];
        var row = new PerformanceInterval
        {
            Time = new TimeMark(assessed.Mark).ToString(),
            BalancingRatio = assessed.BalancingRatio.ToOptionalDecimal()?.Shown() ?? "",
            IsRatioPosted = assessed.IsRatioPosted,
            BonusRate = assessed.BonusRate,
        };
        if (assessed.Withheld.Any(account => isAsked[account]))
        {
            return row;
        }

        var shortfall = 0L;
        var bonus = 0L;
        Money? charged = default(Money);
        Money? credited = default(Money);
        var accounts = assessed.Accounts;
        var shortfalls = assessed.Shortfall;
        var amounts = Priced.Intervals[place].Amounts;
        var credits = Intervals[place].Credits;
        for (var line = 0; line < accounts.Count; line++)
        {
            var cell = isAsked[accounts[line]] ? shortfalls[line] : 0;
            if (cell > 0)
            {
                shortfall = checked(shortfall + cell);
                charged += Columns.Amount(amounts[line]);
            }
            else if (cell < 0)
            {
                bonus = checked(bonus - cell);
                credited += Columns.Amount(credits[line]);
            }
        }

        row.ShortfallMw = Columns.ExactMw(shortfall).Shown();
        row.BonusMw = Columns.ExactMw(bonus).Shown();
        row.Charged = $"{charged}";
        row.Credited = $"{credited}";
        if (!isFiltered && Priced.Intervals[place].IsPoolKnown && assessed.BonusRate.Length == 0)
        {
            row.Undistributed = new Money(Intervals[place].Undistributed).ToString();
        }

        return row;
    }
}
