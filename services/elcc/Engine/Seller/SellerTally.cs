using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>Bills each year of one chunk, and adds them up.</summary>
internal sealed class SellerTally
{
    private readonly SellerModel seller;
    private readonly SimulatedYear year;
    private readonly TrialPlan plan;
    private readonly YearBill bill;
    private readonly List<ChargedYear> charged = [];
    private readonly SellerSums total = new();
    private readonly SellerSums[] sums;

    public SellerTally(StudyModel model, PreparedProbe prepared, Workbench bench, TrialPlan plan)
    {
        seller = prepared.Seller!;
        year = bench.Year;
        this.plan = plan;
        bill = new YearBill(seller);
        sums = Array.ConvertAll(bill.Accounts, _ => new SellerSums { SavedDollars = new double[seller.Levels] });
        var loadScale = prepared.Probe.Scenarios[0].LoadScale;
        Emergencies = new EmergencyWatcher(model, seller, year, bench.Dispatcher, prepared.Portfolios[0], loadScale);
    }

    public EmergencyWatcher Emergencies { get; }

    public SellerOutcome Outcome() => new([.. charged], total, sums);

    /// <summary>Bills the emergencies that were seen since the last time.</summary>
    public void EndYear()
    {
        var hours = Emergencies.HoursInOrder();
        if (hours.IsEmpty)
        {
            return;
        }

        bill.Clear();
        foreach (ref readonly var hour in hours)
        {
            bill.Add(hour, Emergencies.ReadingsOf(hour));
        }

        var weight = plan.Weight(year.WeatherYear);
        total.Hours += weight * hours.Length;
        total.ChanceOfStopLoss += Array.Exists(bill.Accounts, account => account.HasReachedStopLoss) ? weight : 0;
        for (var i = 0; i < sums.Length; i++)
        {
            Add(i, weight);
        }

        KeepCharges();
        Emergencies.Clear();
    }

    private void Add(int resource, double weight)
    {
        var account = bill.Accounts[resource];
        var sum = sums[resource];
        var bonusMwh = weight * (double)account.BonusMwh;
        var bonusDollars = bonusMwh * TimeMark.InAnHour * (double)seller.Rates[resource];
        sum.ChanceOfStopLoss += account.HasReachedStopLoss ? weight : 0;
        sum.Hours += weight * account.Hours;
        sum.BonusMwh += bonusMwh;
        sum.BonusDollars += bonusDollars;
        total.BonusMwh += bonusMwh;
        total.BonusDollars += bonusDollars;
        for (var level = 1; level < account.Charged.Length; level++)
        {
            sum.SavedDollars[level] += weight * (account.Charged[0] - account.Charged[level]).Cents / 100;
        }
    }

    private void KeepCharges()
    {
        int[] resources = [.. Enumerable.Range(0, sums.Length).Where(i => bill.Accounts[i].Charged[0].Cents > 0)];
        if (resources.Length > 0)
        {
            var cents = Array.ConvertAll(resources, i => bill.Accounts[i].Charged[0].Cents);
            charged.Add(new ChargedYear(year.Trial, resources, cents));
        }
    }
}
