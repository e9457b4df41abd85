using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Sense;

/// <summary>What a check of sense saw in a column, and its guess at the cause.</summary>
/// <param name="Check">One of the constants here.</param>
public sealed record Slip(string Check, string Column, string Seen, string LikelyCause)
{
    public const string Range = "range";
    public const string Scale = "scale";
    public const string Repeat = "repeat";
    public const string Name = "name";
    public const string Unused = "unused";
    public const string Rule = "rule";

    public string LikelyValue { get; init; } = "";

    /// <summary>The days that the row was probably meant for. A close of those should show the warning too.</summary>
    public DateSpan? LikelyDays { get; init; }

    /// <summary>A last sentence, without its full stop.</summary>
    public string Advice { get; init; } = "";

    /// <summary>The sellers whose names or figures the warning draws on, so that no other party is shown it.</summary>
    public IEnumerable<string> Sellers { get; init; } = [];

    public IEnumerable<string> Lses { get; init; } = [];

    public Problem At(Source fact, DateSpan? days)
    {
        if (days is { } own && LikelyDays is { } meant)
        {
            days = StoredRow.Spanning(own, meant);
        }

        var value = LikelyValue.Length > 0 ? $". Likely value: {LikelyValue}" : "";
        var advice = Advice.Length > 0 ? $". {Advice}" : "";
        var problem = Problem.At(fact, Column, $"{Seen}. Likely cause: {LikelyCause}{value}{advice}", days);
        problem.Check = Check;
        problem.LikelyCause = LikelyCause;
        problem.LikelyValue = LikelyValue;
        problem.TellsOfSellers.Add(Sellers.Distinct().Order(StringComparer.Ordinal));
        problem.TellsOfLses.Add(Lses.Distinct().Order(StringComparer.Ordinal));
        return problem.AsWarning();
    }
}
