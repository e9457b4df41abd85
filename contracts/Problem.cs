using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class Problem
{
    public static Problem At(Source fact, string column, string message, DateSpan? days = null) =>
        new()
        {
            Table = fact.Table,
            Key = fact.Key,
            Origin = fact.Origin,
            Column = column,
            Message = message,
            Start = days?.Start.ToText() ?? "",
            End = days?.End.ToText() ?? "",
        };

    public static Problem Unknown(Source fact, string column, string name, string table, DateSpan? days = null)
    {
        var problem = At(fact, column, $"'{name}' is not in {table}; add it there, or correct the name", days);
        problem.AwaitsTable = table;
        problem.Awaits = name;
        return problem;
    }

    public static Problem UnknownLda(Source fact, string column, string name)
    {
        var problem = At(fact, column, $"'{name}' is not a known LDA or zone");
        problem.AwaitsTable = "ldas";
        problem.Awaits = name;
        return problem;
    }

    public Problem AsWarning()
    {
        Warning = true;
        return this;
    }

    /// <summary>Says whose money it puts in doubt. A problem that does not say puts all money of its days in doubt.</summary>
    public Problem Withholding(params IEnumerable<Withheld> withheld)
    {
        Withholds.Add(withheld);
        WithholdsNothing = Withholds.Count == 0;
        return this;
    }

    /// <summary>A running market cannot refuse a fact for what has yet to arrive, so it shows as a gap.</summary>
    public Gap AsGap()
    {
        var gap = new Gap
        {
            Subject = $"{Table} {Key}",
            Missing = AwaitsTable.Length > 0 ? AwaitsTable : "correction",
            Start = Start,
            End = End,
            Message = $"{Column}: {Message}",
            Table = Table,
            Key = Key,
        };
        return gap.Withholding(
            Withheld.WithShares(Withholds.Count > 0 || WithholdsNothing ? Withholds : gap.WithheldLines)
        );
    }
}
