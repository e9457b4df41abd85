using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules.Performance;

/// <summary>Prices a year's hours of emergency. They must be given in order of time, since each uses up some stop-loss.</summary>
public sealed class PerformanceCharges(PerformanceTerms terms)
{
    private readonly Dictionary<(string Party, string Resource), ChargedAccount> accounts = [];

    public ChargedAccount AccountOf(PerformanceAccount name)
    {
        if (!accounts.TryGetValue((name.Party, name.Resource), out var account))
        {
            account = new ChargedAccount(name, terms);
            accounts.Add((name.Party, name.Resource), account);
        }

        return account;
    }

    /// <summary>Counts an hour that is already priced toward the stop-losses.</summary>
    public void Count(PricedHour hour)
    {
        for (var place = 0; place < hour.Accounts.Count; place++)
        {
            if (hour.Accounts[place] is { LeastUsed: not 0 } or { MostUsed: not 0 })
            {
                var used = hour.Accounts[place];
                var range = new MoneyRange(new Money(used.LeastUsed), new Money(used.MostUsed));
                AccountOf(hour.Assessed.Accounts[place]).StopLoss.Count(range);
            }
        }
    }

    public PricedHour Price(AssessedHour hour)
    {
        var charged = hour.Accounts.Select(AccountOf).ToList();
        var day = hour.Day;
        var month = BillMonth.Of(day);
        charged.ForEach(account => account.Reach(day, month));
        var usedBefore = charged.ConvertAll(account => account.StopLoss.Used);
        var priced = new PricedHour
        {
            Assessed = hour,
            Accounts = { charged.Select(account => new PricedAccount { Rate = account.RateText }) },
        };
        var gaps = new HourGaps();
        foreach (var interval in hour.Intervals)
        {
            priced.Intervals.Add(Price(interval, priced, charged, gaps));
        }

        for (var place = 0; place < charged.Count; place++)
        {
            var used = charged[place].StopLoss.Used - usedBefore[place];
            priced.Accounts[place].LeastUsed = used.Least.Cents;
            priced.Accounts[place].MostUsed = used.Most.Cents;
        }

        priced.Gaps.Add(gaps.ToList());
        return priced;
    }

    private static PricedInterval Price(
        AssessedInterval interval,
        PricedHour hour,
        List<ChargedAccount> charged,
        HourGaps gaps
    )
    {
        var priced = new PricedInterval
        {
            IsPoolKnown = interval.Withheld.Count == 0 && hour.Assessed.OwnSeller.Length == 0,
        };
        var accounts = interval.Accounts;
        var shortfalls = interval.Shortfall;
        var amounts = new long[accounts.Count];
        for (var line = 0; line < amounts.Length; line++)
        {
            var place = accounts[line];
            var shortfall = shortfalls[line];
            var amount = shortfall > 0 ? charged[place].Charge(Columns.ExactMw(shortfall)) : default(Money);
            amounts[line] = Columns.OfAmount(amount);
            if (amount is { } known)
            {
                hour.Accounts[place].Charged += known.Cents;
                continue;
            }

            hour.Accounts[place].IsWithheld = true;
            priced.IsPoolKnown = false;
            gaps.Add(
                charged[place].WhyNotKnown(),
                interval: null,
                place,
                withholdsCharge: true,
                withholdsCredit: false
            );
        }

        priced.AmountColumn = WholeNumbers.Column(amounts);
        foreach (var (place, most) in interval.Withheld.Zip(interval.MostShortfall).Where(line => line.Second != 0))
        {
            charged[place].Doubt(most);
            hour.Accounts[place].IsWithheld = true;
        }

        if (!priced.IsPoolKnown && interval.BonusRate.Length == 0)
        {
            WithholdCredits(interval, hour.Assessed.OwnSeller, gaps);
        }

        return priced;
    }

    /// <summary>Any party may be shown this gap, so it does not say whose data is missing.</summary>
    private static void WithholdCredits(AssessedInterval interval, string ownSeller, HourGaps gaps)
    {
        var message =
            ownSeller.Length > 0
                ? "One seller's own facts cannot give what a bonus earns. Supply PJM's bonus_rate in posted_intervals."
                : "Other gaps hide what a bonus earns. Supply what they ask for, or PJM's bonus_rate in posted_intervals.";
        var cause = new GapCause("bonus credits", "bonus_rate", message);
        foreach (var (place, _) in interval.Accounts.Zip(interval.Shortfall).Where(line => line.Second < 0))
        {
            gaps.Add(cause, new TimeMark(interval.Mark), place, withholdsCharge: false, withholdsCredit: true);
        }
    }
}
