namespace Capsettle.Contracts;

/// <summary>The names of markets: separate sets of facts and results in one deployment.</summary>
public static class Markets
{
    public const string Live = "live";

    /// <summary>Only markets with this prefix can be deleted.</summary>
    public const string Scratch = "scratch-";

    public static string OrLive(string name) => name.Length == 0 ? Live : name;

    public static bool IsScratch(string name) => name.StartsWith(Scratch, StringComparison.Ordinal);

    public static bool IsValid(string name) =>
        name.Length <= 60
        && name.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter) || letter == '-');
}
