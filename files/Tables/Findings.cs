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
    private readonly Lock gate = new();
    private readonly List<Finding> errors = [];
    private readonly List<Finding> warnings = [];

    /// <summary>Whether a warning counts as an error.</summary>
    public bool IsStrict { get; init; }

    public IReadOnlyList<Finding> Errors => Sorted(errors);

    public IReadOnlyList<Finding> Warnings => Sorted(warnings);

    public void Error(Finding finding) => Add(errors, finding);

    public void Warn(Finding finding) => Add(IsStrict ? errors : warnings, finding);

    private void Add(List<Finding> list, Finding finding)
    {
        lock (gate)
        {
            list.Add(finding);
        }
    }

    private Finding[] Sorted(List<Finding> list)
    {
        lock (gate)
        {
            return list.Count == 0
                ? []
                :
                [
                    .. list.Distinct()
                        .OrderBy(f => f.File, StringComparer.Ordinal)
                        .ThenBy(f => f.Line)
                        .ThenBy(f => f.Column, StringComparer.Ordinal)
                        .ThenBy(f => f.Message, StringComparer.Ordinal),
                ];
        }
    }
}
