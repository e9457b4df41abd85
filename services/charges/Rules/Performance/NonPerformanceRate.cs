using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules.Performance;

/// <summary>Attachment DD 10A(e) and Manual 18, 9.1.10: dollars for one MW short in one interval.</summary>
public static class NonPerformanceRate
{
    /// <summary>The rate for a resource in an LDA. Null where its Net CONE is missing.</summary>
    public static decimal? In(string lda, DeliveryYear year, ParameterTable? parameters) =>
        NetConeFor(lda, year, parameters) is { } netCone ? NonPerformance.Rate(netCone, year) : null;

    /// <summary>The Net CONE of the resource's LDA through 2025/2026, and the RTO's from 2026/2027.</summary>
    public static decimal? NetConeFor(string lda, DeliveryYear year, ParameterTable? parameters)
    {
        var ofLda = parameters?.Ldas.FirstOrDefault(row => row.Lda == lda);
        return (year.HasOneNonPerformanceRate ? ofLda?.RtoNetConeIcap : ofLda?.NetConeIcap)?.Number;
    }
}
