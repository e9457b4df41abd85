using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class RuleSet
{
    public const string Tariff = "tariff",
        AllOfManual18 = "manual18";

    /// <summary>As <c>--rules</c> takes it: tariff, manual18, or the options that follow Manual 18, joined by commas.</summary>
    public string Name =>
        Manual18.Count == 0 ? Tariff
        : Manual18.Count == Enum.GetValues<RuleOption>().Length ? AllOfManual18
        : string.Join(',', Manual18);

    /// <summary>Null stands for every year without a set of its own.</summary>
    public static string KeyOf(DeliveryYear? year) => year?.ToString() ?? "";
}

public partial class Position
{
    public bool Follows(RuleOption option) => Manual18.Count > 0 && Manual18.Contains(option.Name());
}

public partial class LoadAssessment
{
    public bool Follows(RuleOption option) => Manual18.Count > 0 && Manual18.Contains(option.Name());
}
