namespace Capsettle.Contracts;

public partial class Verdict
{
    public const string Approved = "approved",
        Accepted = "accepted",
        Rejected = "rejected",
        Waiting = "waiting";
}
