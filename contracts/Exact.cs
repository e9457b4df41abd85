using System.Diagnostics.CodeAnalysis;
using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class Exact
{
    /// <summary>Using a missing value as a number is a fault in the caller, so it throws.</summary>
    public static implicit operator decimal(Exact exact) =>
        (exact ?? throw new InvalidOperationException("A missing value was used as a number.")).Value.ToDecimal();

    [return: NotNullIfNotNull(nameof(value))]
    public static implicit operator Exact?(decimal? value) =>
        value is { } known ? new() { Value = known.ToText() } : null;

    public decimal Number => this;
}
