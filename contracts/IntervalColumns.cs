namespace Capsettle.Contracts;

// The columns of an interval, as numbers. performance_results.proto gives their units.

public partial class AssessedInterval
{
    public WholeNumbers<int> Accounts => new(AccountColumn);

    public WholeNumbers<long> Expected => new(ExpectedColumn);

    public WholeNumbers<long> Actual => new(ActualColumn);

    public WholeNumbers<long> Shortfall => new(ShortfallColumn);
}

public partial class PricedInterval
{
    public WholeNumbers<long> Amounts => new(AmountColumn);
}

public partial class SettledInterval
{
    public WholeNumbers<long> Credits => new(CreditColumn);
}
