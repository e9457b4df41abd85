namespace Capsettle.Files.Tables;

/// <summary>A problem in the user's files, and its place.</summary>
public sealed record Finding(string File, int? Line, string? Column, string Message)
{
    /// <summary>The table of facts, where a service found the problem.</summary>
    public string Table { get; init; } = "";

    /// <summary>The check of sense that found it, if one did.</summary>
    public string Check { get; init; } = "";

    public string LikelyCause { get; init; } = "";

    public string LikelyValue { get; init; } = "";

    public override string ToString() =>
        $"{File}{(Line is null ? "" : $", line {Line}")}{(Column is null ? "" : $", column {Column}")}: {Message}";
}

/// <summary>Collects every problem, from any thread, so that the user can mend them all in one go.</summary>
public sealed class Findings
{
    private readonly Listed errors = new("errors");
    private readonly Listed warnings = new("warnings");

    /// <summary>Whether a warning counts as an error.</summary>
    public bool IsStrict { get; init; }

    public IReadOnlyList<Finding> Errors => errors.Sorted();

    public IReadOnlyList<Finding> Warnings => warnings.Sorted();

    public void Error(Finding finding) => errors.Add(finding);

    public void Warn(Finding finding) => (IsStrict ? errors : warnings).Add(finding);

    /// <summary>A file can have a fault on each of millions of lines, so only its first are kept.</summary>
    private sealed class Listed(string name)
    {
        private readonly Lock gate = new();
        private readonly HashSet<Finding> kept = [];
        private readonly Dictionary<string, int> countsByFile = [];

        public void Add(Finding finding)
        {
            lock (gate)
            {
                var count = countsByFile.GetValueOrDefault(finding.File);
                if (count >= Limits.FindingsListedPerFile || kept.Add(finding))
                {
                    countsByFile[finding.File] = count + 1;
                }
            }
        }

        public Finding[] Sorted()
        {
            lock (gate)
            {
                if (kept.Count == 0)
                {
                    return [];
                }

                var totals = countsByFile
                    .Where(file => file.Value > Limits.FindingsListedPerFile)
                    .Select(file => new Finding(
                        file.Key,
                        null,
                        null,
                        $"it has {file.Value:N0} {name}. The first {Limits.FindingsListedPerFile:N0} are listed."
                    ));
                return
                [
                    .. kept.Concat(totals)
                        .OrderBy(f => f.File, StringComparer.Ordinal)
                        .ThenBy(f => f.Line)
                        .ThenBy(f => f.Column, StringComparer.Ordinal)
                        .ThenBy(f => f.Message, StringComparer.Ordinal),
                ];
            }
        }
    }
}
