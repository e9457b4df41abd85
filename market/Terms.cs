using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Capsettle.Market;

public enum ResourceType
{
    Unlimited,
    Variable,
    LimitedDuration,
    Combination,
    HydroStorage,
    Demand,
    EnergyEfficiency,
    TransmissionUpgrade,
    PriceResponsiveDemand,

    /// <summary>An aggregation of distributed energy resources.</summary>
    Der,
}

public enum Product
{
    Cp,
    Summer,
    Winter,
    Annual,
    ExtendedSummer,
    Limited,
    BaseGeneration,
    BaseDrEe,
}

/// <summary>Whether MW are committed through the auctions or to a Fixed Resource Requirement plan. In the order of their names.</summary>
public enum Basis
{
    Frr,
    Rpm,
}

/// <summary>The market's terms as files and events spell them: <c>limited_duration</c>, <c>rating_test</c>.</summary>
public static class Terms
{
    public static string Name<T>(this T term)
        where T : struct, Enum => SpellingOf<T>.Terms.Names[Unsafe.BitCast<T, int>(term)];

    public static T To<T>(this string name)
        where T : struct, Enum => Unsafe.BitCast<int, T>(SpellingOf<T>.Terms.Values[name]);

    public static bool IsInForce(this Product product, DateOnly day) =>
        product switch
        {
            Product.Summer => Seasons.Of(day) == Season.Summer,
            Product.Winter => Seasons.Of(day) == Season.Winter,
            _ => true,
        };

    extension(ResourceType type)
    {
        public bool IsGenerator => type.IsTested || type == ResourceType.Variable;

        /// <summary>Attachment DD 7.1(a): variable resources take no rating or operational test.</summary>
        public bool IsTested =>
            type
                is ResourceType.Unlimited
                    or ResourceType.LimitedDuration
                    or ResourceType.Combination
                    or ResourceType.HydroStorage;

        /// <summary>Our reading: a DER aggregation is replaced and relieved as a demand resource is.</summary>
        public bool IsLikeDemand => type is ResourceType.Demand or ResourceType.Der;

        public bool ReducesLoad => type.IsLikeDemand || type == ResourceType.EnergyEfficiency;
    }

    private static class SpellingOf<T>
    {
        public static readonly Spelling Terms = new(typeof(T));
    }

    /// <summary>By number, since a dictionary for each enum would have to be compiled at every start.</summary>
    private sealed class Spelling
    {
        public Spelling(Type terms)
        {
            foreach (var number in (int[])Enum.GetValuesAsUnderlyingType(terms))
            {
                Values[Names[number] = JsonNamingPolicy.SnakeCaseLower.ConvertName(Enum.GetName(terms, number)!)] =
                    number;
            }
        }

        public Dictionary<int, string> Names { get; } = [];

        public Dictionary<string, int> Values { get; } = [];
    }
}
