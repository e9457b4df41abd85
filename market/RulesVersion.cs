namespace Capsettle.Market;

/// <summary>
/// Orders builds by their rules. It is recorded with each commit, and a build stores nothing in a market that a higher
/// version has written to. Release 0.1.0 records none, and counts as 0.
/// </summary>
public static class RulesVersion
{
    /// <summary>
    /// Raise it before deploying a build that can give another result for the same facts, or that stores a new kind of
    /// fact or result.
    /// </summary>
    public static int Current => 3;
}
