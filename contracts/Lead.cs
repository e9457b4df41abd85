namespace Capsettle.Contracts;

public partial class Lead
{
    /// <summary>What a gap withholds here may have been billed there.</summary>
    public static Lead Of(Gap gap)
    {
        var days = gap.Start.Length > 0 ? $", from {gap.Start} to {gap.End}" : "";
        return new Lead
        {
            Kind = "gap",
            Message = $"A gap withholds part of what is settled here{days}. {gap.Subject}: {gap.Message}",
            Gap = gap,
        };
    }
}
