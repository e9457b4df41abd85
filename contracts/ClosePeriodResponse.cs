namespace Capsettle.Contracts;

public partial class ClosePeriodResponse
{
    public const string Closed = "closed",
        Unchanged = "unchanged",
        HasGaps = "has_gaps";
}
