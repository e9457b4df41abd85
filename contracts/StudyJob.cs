namespace Capsettle.Contracts;

public partial class StudyJob
{
    public const string Adequacy = "adequacy",
        Elcc = "elcc",
        Outlook = "outlook",
        Risk = "risk";

    public const string Queued = "queued",
        Running = "running",
        Done = "done",
        Failed = "failed",
        Cancelled = "cancelled";

    public bool HasEnded => State is not (Queued or Running);

    public static string NewId() => Guid.NewGuid().ToString("N")[..12];
}
