using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>One LDA's planning parameters for a year, in dollars per MW-day.</summary>
public sealed record PlanningParameters(Source Fact, string Lda, decimal NetConeIcap, decimal? TopPrice)
{
    public static PlanningParameters From(Source fact, LdaParameterFact row) =>
        new(fact, row.Lda, row.NetConeIcap.ToDecimal(), row.TopPrice.ToOptionalDecimal());

    /// <summary>An LDA without a row takes its nearest ancestor's. Null where the year has no row at all.</summary>
    public static ParameterTable? TableOf(DeliveryYear year, IReadOnlyCollection<PlanningParameters> rows, LdaTree tree)
    {
        if (rows.Count == 0)
        {
            return null;
        }

        var byLda = rows.ToDictionary(row => row.Lda);
        var table = new ParameterTable { Year = year.StartYear };
        foreach (var lda in tree.Names)
        {
            var outward = tree.Ancestry(lda).Select(byLda.GetValueOrDefault).ToList();
            if (outward.Find(row => row is not null) is { } nearest)
            {
                table.Ldas.Add(
                    new LdaParameters
                    {
                        Lda = lda,
                        GivenFor = nearest.Lda,
                        NetConeIcap = nearest.NetConeIcap,
                        TopPrice = nearest.TopPrice,
                        RtoNetConeIcap = outward[^1]?.NetConeIcap,
                    }
                );
            }
        }

        return table;
    }
}
