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

        var kinds = folded
            .GroupBy(one => one.Charge, one => one.Days)
            .OrderBy(kind => kind.Key, StringComparer.Ordinal);
        return new Wholeness
        {
            State = SomeWithheld,
            Withheld = { folded },
            Notice =
                $"These amounts are not whole. Withheld for missing or conflicting data: {string.Join("; ", kinds.Select(InWords))}.",
        };
    }

    /// <summary>The same, where more may be withheld than is known.</summary>
    public Wholeness Unchecked(string cause) =>
        new(this) { State = Unknown, Notice = $"{Notice} It is not known whether more is withheld: {cause}".Trim() };

    private static string InWords(IGrouping<string, DateSpan> kind)
    {
        var runs = Timeline.Runs(kind);
        var named = runs.Take(MostRunsNamed).Select(days => days == Spans.Always ? "any day" : days.ToString());
        var more = runs.Count > MostRunsNamed ? " and later days" : "";
        return $"{LineKinds.Named(kind.Key).Label} ({string.Join(", ", named)}{more})";
    }
}
