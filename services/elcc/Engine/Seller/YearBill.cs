using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>One resource's account through a simulated year.</summary>
internal sealed class YearAccount(int levels)
{
    /// <summary>By level of commitment.</summary>
    public Money[] Charged { get; } = new Money[levels];

    public bool HasReachedStopLoss { get; set; }

    public int Hours { get; set; }

    public decimal BonusMwh { get; set; }

    public void Clear()
    {
        Array.Clear(Charged);
        HasReachedStopLoss = false;
        Hours = 0;
        BonusMwh = 0;
    }
}

/// <summary>One resource's line in each interval of an hour, with what the whole hour is charged.</summary>
/// <param name="ShortfallMw">A bonus is negative.</param>
internal readonly record struct HourLine(decimal ExpectedMw, decimal ActualMw, decimal ShortfallMw, Money Charged);

/// <summary>
/// Bills a seller for one simulated year at each level of commitment, with the arithmetic that settles a real emergency.
/// Hours must be given in order of time.
/// </summary>
internal sealed class YearBill(SellerModel seller)
{
    public YearAccount[] Accounts { get; } = [.. seller.Rates.Select(_ => new YearAccount(seller.Levels))];

    /// <summary>If set, it is given each line at the commitment as it stands.</summary>
    public List<HourLine>? Shown { get; init; }

    public void Clear() => Array.ForEach(Accounts, account => account.Clear());

    public void Add(in EmergencyHour hour, ReadOnlySpan<Reading?> readings)
    {
        var assessed = seller.AssessedAt(hour.Day, hour.ClockHour);
        for (var i = 0; i < assessed.Length; i++)
        {
            if (assessed[i] is not { } stakes)
            {
                continue;
            }

            if (seller.Performers[i] == Performer.Generator)
            {
                AddGenerator(i, stakes, readings[i]!.Value, hour.BalancingRatio);
            }
            else if (seller.Performers[i] == Performer.EnergyEfficiency)
            {
                AddEfficiency(i, stakes);
            }
        }

        foreach (var places in seller.NettedTogether)
        {
            for (var level = 0; level < seller.Levels; level++)
            {
                AddNetted(places, level, assessed, readings);
            }
        }
    }

    private static (decimal ExpectedMw, decimal ActualMw) OfDemand(Stake stake, Reading reading) =>
        (stake.CommittedIcapMw * reading.DispatchedShare, stake.Share * reading.Mw);

    private void AddGenerator(int resource, Stake[] stakes, in Reading reading, decimal balancingRatio)
    {
        for (var level = 0; level < stakes.Length; level++)
        {
            var stake = stakes[level];
            var expectedMw = stake.CommittedMw * balancingRatio;
            var actualMw = stake.Share * reading.Mw;
            var shortfallMw = NonPerformance.GeneratorShortfall(expectedMw, actualMw, stake.Share * reading.ExcusedMw);
            var bonusMw = NonPerformance.GeneratorBonus(expectedMw, actualMw, dispatchedMw: null);
            AddLine(resource, level, stake, expectedMw, actualMw, shortfallMw - bonusMw);

            // A generator that is not short cannot be with less committed.
            if (shortfallMw == 0)
            {
                return;
            }
        }
    }

    private void AddEfficiency(int resource, Stake[] stakes)
    {
        for (var level = 0; level < stakes.Length; level++)
        {
            var stake = stakes[level];
            AddLine(resource, level, stake, stake.CommittedIcapMw, stake.IcapMw, stake.CommittedIcapMw - stake.IcapMw);
        }
    }

    /// <summary>A resource that was not called is not assessed.</summary>
    private void AddNetted(int[] places, int level, Stake[]?[] assessed, ReadOnlySpan<Reading?> readings)
    {
        var shortMw = 0m;
        var surplusMw = 0m;
        foreach (var place in places)
        {
            if (readings[place] is { DispatchedShare: > 0 } reading)
            {
                var (expectedMw, actualMw) = OfDemand(assessed[place]![level], reading);
                shortMw += Math.Max(0, expectedMw - actualMw);
                surplusMw += Math.Max(0, actualMw - expectedMw);
            }
        }

        foreach (var place in places)
        {
            if (readings[place] is { DispatchedShare: > 0 } reading)
            {
                var stake = assessed[place]![level];
                var (expectedMw, actualMw) = OfDemand(stake, reading);
                AddLine(
                    place,
                    level,
                    stake,
                    expectedMw,
                    actualMw,
                    NonPerformance.Netted(expectedMw - actualMw, shortMw, surplusMw)
                );
            }
        }
    }

    private void AddLine(
        int resource,
        int level,
        Stake stake,
        decimal expectedMw,
        decimal actualMw,
        decimal shortfallMw
    )
    {
        var chargedMw = Megawatts.Rounded(shortfallMw);
        if (seller.Exposure.IsPhysical)
        {
            chargedMw = Megawatts.Rounded(
                chargedMw - NonPerformance.FrrPart(chargedMw, stake.RpmMw, stake.CommittedMw)
            );
        }

        // An hour is twelve intervals alike, each rounded to the cent by itself.
        var account = Accounts[resource];
        var gross = chargedMw > 0 ? Money.Of(chargedMw, seller.Rates[resource]) * TimeMark.InAnHour : default;
        var amount = StopLoss.Within(gross, stake.Limit, account.Charged[level]);
        account.Charged[level] += amount;
        if (level == 0)
        {
            account.Hours++;
            account.BonusMwh -= Math.Min(0, chargedMw);
            account.HasReachedStopLoss |= gross.Cents > 0 && account.Charged[0] == stake.Limit;
            Shown?.Add(new HourLine(expectedMw, actualMw, chargedMw, amount));
        }
    }
}
