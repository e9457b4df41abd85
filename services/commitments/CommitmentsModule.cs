using Capsettle.Contracts;
using Capsettle.Platform.Nodes;

namespace Capsettle.Commitments;

public sealed class CommitmentsModule()
    : Service<CommitmentsBook, CommitmentsApi>(Services.Commitments, node => new(node), CommitmentsService.BindService)
{
    public override void Announce(Result result, Change change)
    {
        if (result.Verdict is { } verdict)
        {
            change.Announce("verdict", verdict);
        }
    }
}
