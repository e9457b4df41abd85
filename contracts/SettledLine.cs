using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>One line of a <see cref="SettledHour"/>, read from its columns. Null is not known.</summary>
public readonly struct SettledLine
{
    private readonly SettledHour hour;
    private readonly AssessedInterval assessed;
    private readonly int interval;
    private readonly int line;

    internal SettledLine(SettledHour hour, int interval, int line, decimal? rate)
    {
        this.hour = hour;
        this.interval = interval;
        this.line = line;
        assessed = hour.Assessed.Intervals[interval];
        Rate = rate;
    }

    public TimeMark Time => new(assessed.Mark);

    /// <summary>The place of its account in the hour.</summary>
    public int Place => assessed.Accounts[line];

    public PerformanceAccount Account => hour.Assessed.Accounts[Place];

    public decimal ExpectedMw => Columns.ShownMw(assessed.Expected[line]);

    public decimal ActualMw => Columns.ShownMw(assessed.Actual[line]);

    public decimal ShortfallMw => Columns.ExactMw(Math.Max(0, assessed.Shortfall[line]));

    public decimal BonusMw => Columns.ExactMw(Math.Max(0, -assessed.Shortfall[line]));

    public bool HasShortfallOrBonus => assessed.Shortfall[line] != 0;

    public decimal? Rate { get; }

    public Money? Gross
    {
        get
        {
            if (assessed.Shortfall[line] <= 0)
            {
                return default(Money);
            }

            return Rate is { } rate ? Money.Of(ShortfallMw, rate) : null;
        }
    }

    public Money? Amount => Columns.Amount(hour.Priced.Intervals[interval].Amounts[line]);

    public Money? Credit => Columns.Amount(hour.Intervals[interval].Credits[line]);
}
