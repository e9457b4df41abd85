namespace Capsettle.Contracts;

public partial class Outcome
{
    public const string Accepted = "accepted",
        AlreadyHad = "already_had",
        Refused = "refused";

    /// <summary>The largest whole number that every JSON reader holds exactly. A time in microseconds fits.</summary>
    public const long HighestRevision = (1L << 53) - 1;

    public Outcome Refuse(string field, string cause)
    {
        Status = Refused;
        Faults.Add(new Fault { Field = field, Cause = cause });
        return this;
    }
}
