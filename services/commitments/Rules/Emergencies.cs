using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Attachment DD 10A(c): each five minutes of an emergency is a Performance Assessment Interval.</summary>
public sealed record Emergency(Source Fact, string Area, MarkSpan Span)
{
    public static Emergency From(Source fact, EmergencyFact row) =>
        new(fact, row.Area, MarkSpan.Between(row.Start, row.End));
}
