namespace Capsettle.Elcc.Engine;

/// <summary>Why a study cannot be run. <paramref name="Key"/> names the row of <paramref name="Table"/>, where one is to blame.</summary>
public sealed record StudyProblem(string Table, string? Key, string? Column, string Message)
{
    /// <summary>The table name under which a problem with the study's settings is reported.</summary>
    public const string Settings = "study";

    /// <summary>The table of a case under which a resource that the study does not match is reported.</summary>
    public const string CaseResources = "resources";

    public override string ToString() =>
        $"{string.Join(", ", new[] { Table, Key, Column }.OfType<string>())}: {Message}";
}

public sealed class StudyException(params IReadOnlyList<StudyProblem> problems)
    : Exception(string.Join(Environment.NewLine, problems))
{
    public IReadOnlyList<StudyProblem> Problems { get; } = problems;

    public static void ThrowIfAny(IEnumerable<StudyProblem> problems)
    {
        if (problems.ToList() is [_, ..] found)
        {
            throw new StudyException(found);
        }
    }
}
