namespace Capsettle.Contracts;

public partial class Doubt
{
    /// <summary>The services' journals are not of one history.</summary>
    public const string Rewound = "rewound";

    /// <summary>The services' results were made under different versions of the rules.</summary>
    public const string MixedRules = "mixed_rules";

    /// <summary>What is wrong, and what to do about it.</summary>
    public static string Describe(IReadOnlyCollection<Doubt> doubts)
    {
        // A recovery needs every service to be of one release, so the upgrade comes first.
        var remedy = doubts.Any(doubt => doubt.Kind == MixedRules) ? "Finish the upgrade." : "Run 'capsettle recover'.";
        return $"{string.Join(' ', doubts.Select(doubt => doubt.Message))} {remedy}";
    }
}
