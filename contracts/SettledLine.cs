using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>One line of a <see cref="SettledHour"/>, read from its columns. Null is not known.</summary>
public readonly struct SettledLine
{
    private readonly SettledHour hour;
    private readonly AssessedInterval assessed;
    private readonly int interval;
    private readonly int line;
    private readonly long shortfall;

    internal SettledLine(SettledHour hour, int interval, int line, int place, decimal? rate)
    {
        this.hour = hour;
        this.interval = interval;
        this.line = line;
        assessed = hour.Assessed.Intervals[interval];
        shortfall = assessed.Shortfall[line];
        Place = place;
        Rate = rate;
    }

    public TimeMark Time => new(assessed.Mark);

    /// <summary>The place of its account in the hour.</summary>
    public int Place { get; }

    public PerformanceAccount Account => hour.Assessed.Accounts[Place];

    public decimal ExpectedMw => Columns.ShownMw(assessed.Expected[line]);

    public decimal ActualMw => Columns.ShownMw(assessed.Actual[line]);

    public decimal ShortfallMw => Columns.ExactMw(Math.Max(0, shortfall));

    public decimal BonusMw => Columns.ExactMw(Math.Max(0, -shortfall));

    /// <summary>The same four in millionths of a MW, as they are shown.</summary>
    public (long Expected, long Actual, long Shortfall, long Bonus) Shown =>
        (
            assessed.Expected[line],
            assessed.Actual[line],
            Columns.ShownOfExact(Math.Max(0, shortfall)),
            Columns.ShownOfExact(Math.Max(0, -shortfall))
        );

    public bool HasShortfallOrBonus => shortfall != 0;

    public decimal? Rate { get; }

    public Money? Gross
    {
        get
        {
            if (shortfall <= 0)
            {
                return default(Money);
            }

            return Rate is { } rate ? Money.Of(ShortfallMw, rate) : null;
        }
    }

    public Money? Amount => Columns.Amount(hour.Priced.Intervals[interval].Amounts[line]);

    public Money? Credit => Columns.Amount(hour.Intervals[interval].Credits[line]);
}
