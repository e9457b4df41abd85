using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>
/// Attachment DD 7.1(c) and 8.3: each day's revenue goes to the LSEs in proportion to that day's obligations. The LSEs
/// are in the order that breaks ties for a cent.
/// </summary>
public sealed class Shares(IReadOnlyList<string> lses, IReadOnlyList<decimal> obligationsMw)
{
    private readonly Lazy<Proportions> proportions = new(() => new Proportions(obligationsMw));

    public IReadOnlyList<string> Lses => lses;

    public IReadOnlyList<decimal> ObligationsMw => obligationsMw;

    /// <summary>What the LSEs pay is split just as what they receive, so the spare cents go to the same ones.</summary>
    public Money[] Split(Money total) =>
        total.Cents >= 0
            ? proportions.Value.Split(total)
            : Array.ConvertAll(proportions.Value.Split(total * -1), share => share * -1);
}
