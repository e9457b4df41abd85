using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class Wholeness
{
    /// <summary>The values of <see cref="State"/>.</summary>
    public const string Whole = "whole",
        SomeWithheld = "withheld",
        Unknown = "unknown";

    private const int MostRunsNamed = 3;

    public bool IsWhole => State == Whole;

    /// <summary>Each entry must name its kind, as those that a <see cref="WithheldFilter"/> gives do.</summary>
    public static Wholeness Of(IEnumerable<Withheld> withheld)
    {
        var folded = Contracts.Withheld.Fold(withheld);
        if (folded.Count == 0)
        {
            return new Wholeness { State = Whole };
        }

        return new Wholeness
        {
            State = SomeWithheld,
            Withheld = { folded },
            Notice = string.Join(' ', SentencesOn(folded)),
        };
    }

    /// <summary>The same, where more may be withheld than is known.</summary>
    public Wholeness Unchecked(string cause) =>
        new(this) { State = Unknown, Notice = $"{Notice} It is not known whether more is withheld: {cause}".Trim() };

    private static IEnumerable<string> SentencesOn(List<Withheld> withheld)
    {
        yield return "These amounts are not whole.";
        if (withheld.Exists(one => one.NotSettled))
        {
            yield return OwnSeller.WhyNotSettled;
        }

        var kinds = withheld
            .Where(one => !one.NotSettled)
            .GroupBy(one => one.Charge, one => one.Days)
            .OrderBy(kind => kind.Key, StringComparer.Ordinal)
            .ToList();
        if (kinds.Count > 0)
        {
            yield return $"Withheld for missing or conflicting data: {string.Join("; ", kinds.Select(InWords))}.";
        }
    }

    private static string InWords(IGrouping<string, DateSpan> kind)
    {
        var runs = Timeline.Runs(kind);
        var named = runs.Take(MostRunsNamed).Select(days => days == Spans.Always ? "any day" : days.ToString());
        var more = runs.Count > MostRunsNamed ? " and later days" : "";
        return $"{LineKinds.Named(kind.Key).Label} ({string.Join(", ", named)}{more})";
    }
}
