namespace Capsettle.Contracts;

public partial class Verdict
{
    public const string Approved = "approved",
        Accepted = "accepted",
        Rejected = "rejected",
        Waiting = "waiting";

    /// <summary>An approval names the revision that was judged, so a request that is corrected later is judged again.</summary>
    public Fact Approval(string origin) =>
        new()
        {
            Origin = origin,
            Approvals = new ApprovalFact { Id = Id, RequestRevision = $"{Revision}" },
        };
}
