using Capsettle.Contracts;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Cases;

/// <summary>
/// The facts of a case folder that are sound by themselves. What is wrong with the others has gone to the findings.
/// </summary>
public sealed class Case
{
    // A hint costs a pass over every name, so a case with thousands of unknown names gets only the first few.
    private const int MostHints = 50;

    private readonly HashSet<string> unreadTables = [];
    private readonly HashSet<(string Table, string Cell)> refusedCells = [];
    private readonly List<TableFacts> series = [];
    private int hints;

    private Case(Findings findings) => Findings = findings;

    public Findings Findings { get; }

    /// <summary>
    /// The facts of every table but the dense series, for a flag to change. Resources come last: until then nothing
    /// can be worked out, so nothing is worked out twice.
    /// </summary>
    public List<Fact> Listed { get; } = [];

    /// <summary>The dense tables.</summary>
    public IReadOnlyList<TableFacts> Series => series;

    /// <summary>Every fact. Those of a series are made as they are read, since there may be millions.</summary>
    public IEnumerable<Fact> Facts =>
        SeriesOf(owner => owner != Services.Allocation)
            .Concat(Listed)
            .Concat(SeriesOf(owner => owner == Services.Allocation));

    public int Count => Listed.Count + series.Sum(table => table.Count);

    public bool HasObligations => series.Exists(table => table is { Schema.Name: "obligations", Count: > 0 });

    public static Case Read(
        InputPath path,
        ReadOptions options,
        Findings findings,
        IReadOnlyList<TableSchema>? only = null
    )
    {
        var read = new Case(findings);
        var tables = TableFolder.Read(path, only ?? CaseSchema.Tables, options, findings);
        if (tables.Count == 0 && findings.Errors.Count == 0)
        {
            findings.Error(new Finding(path.Text, null, null, "it holds no table of a case, such as resources.csv."));
        }

        var present = FactTable.All.Where(schema => tables.ContainsKey(schema.Name)).ToList();
        var parts = new TableFacts[present.Count];
        Parallel.For(0, parts.Length, i => parts[i] = new TableFacts(present[i], tables[present[i].Name], findings));
        foreach (
            var part in parts.OrderBy(part =>
                part.Schema.Name == "resources" ? 2
                : part.Schema.Rule.Owner == Services.Commitments ? 1
                : 0
            )
        )
        {
            if (part.Schema.Rule.Dense)
            {
                read.series.Add(part);
            }
            else
            {
                read.Listed.AddRange(part.Sound);
            }

            read.refusedCells.UnionWith(part.RefusedNames.Select(name => (part.Schema.Name, name)));
        }

        read.unreadTables.UnionWith(tables.Where(table => table.Value.Unreadable).Select(table => table.Key));
        return read;
    }

    /// <summary>Drops the dense tables, once they have been sent and reported on.</summary>
    public void ForgetSeries() => series.Clear();

    /// <summary>Adds the faults for which a service refused a fact, if it did.</summary>
    public void Report(Fact fact, Outcome outcome)
    {
        if (outcome.Faults.Count > 0)
        {
            Report(
                outcome.Faults.Select(fault => new Problem
                {
                    Origin = fact.Origin,
                    Column = fault.Field,
                    Message = fault.Cause,
                })
            );
        }
    }

    /// <summary>Adds what the services found, less what only follows from a row that was already refused.</summary>
    public void Report(IEnumerable<Problem> problems)
    {
        foreach (var problem in problems.Where(problem => !FollowsFromRefusal(problem)))
        {
            var hint =
                NearestName.Of(problem.Awaits, NamesIn(problem.AwaitsTable)) is { } nearest && nearest != problem.Awaits
                    ? $" Did you mean {nearest}?"
                    : "";
            var finding = TableFacts.At(problem.Origin, problem.Column, $"{problem.Message}.{hint}") with
            {
                Table = problem.Table,
                Check = problem.Check,
                LikelyCause = problem.LikelyCause,
                LikelyValue = problem.LikelyValue,
            };
            if (problem.Warning)
            {
                Findings.Warn(finding);
            }
            else
            {
                Findings.Error(finding);
            }
        }
    }

    private IEnumerable<Fact> SeriesOf(Func<string, bool> isOwner) =>
        series.Where(table => isOwner(table.Schema.Rule.Owner)).SelectMany(table => table.Sound);

    private IEnumerable<string> NamesIn(string table) =>
        table.Length == 0 || ++hints > MostHints ? []
        : table == "ldas"
            ? LdaTree
                .Of([.. Listed.Where(fact => fact.Ldas is not null).Select(fact => (fact.Ldas.Lda, fact.Ldas.Parent))])
                .Names
        : FactTable.Named(table) is { } schema
            ? (
                series.Find(one => one.Schema == schema)?.Sound ?? Listed.Where(fact => FactTable.Of(fact) == schema)
            ).Select(fact => schema.Columns[0].Get(schema.RowOf(fact)))
        : [];

    private bool FollowsFromRefusal(Problem problem) =>
        unreadTables.Contains(problem.AwaitsTable)
        || (problem.Check is "scale" or "unused" or "rule" && unreadTables.Count + refusedCells.Count > 0)
        || refusedCells.Contains((problem.AwaitsTable, problem.Awaits))
        || (
            problem is { Table: "transfers" or "relief", Column: "ucap_mw" }
            && (
                unreadTables.Contains("commitments")
                || refusedCells.Any(cell => cell.Table == "commitments" && problem.Message.Contains($" {cell.Cell} "))
            )
        );
}
