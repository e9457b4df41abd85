using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// The start of a read or a commit: finds where a market's journal ends, records any sign of a rewind, and catalogues
/// what an earlier release wrote. The caller holds the market's lock in this process.
/// </summary>
internal sealed class Opening(Node node, MarketState state, Session session)
{
    private readonly Journal journal = new(node.Database, session, state.Market);

    public Task<(Replica Replica, Head Head)> ForReadAsync() => OpenAsync(staysLocked: false);

    /// <summary>Leaves the session in a transaction in which no other replica can write to the market.</summary>
    public Task<(Replica Replica, Head Head)> ForCommitAsync() => OpenAsync(staysLocked: true);

    private async Task<(Replica, Head)> OpenAsync(bool staysLocked)
    {
        while (true)
        {
            if (staysLocked)
            {
                await journal.LockAsync();
            }

            var head = await journal.HeadAsync(state.Seen);
            if (state.NewEvidenceOfRewind(head) is { } evidence)
            {
                // The evidence is stored, so that every replica knows it and no restart forgets it.
                node.Log.Rewound(state.Market, evidence);
                await journal.RecordRewindAsync(head.Last.Recovery, evidence);
            }
            else
            {
                state.RequireUsable(head);
                var isCurrent = head.Catalogued == head.Seq || (!node.Database.IsDurable && state.Replica is not null);
                if (isCurrent)
                {
                    return (state.CatchUp(node, head), head);
                }

                await CatalogueBatchAsync(isLocked: staysLocked);
            }

            // Either is committed by itself, since the change that follows may be refused.
            if (session.Transaction is not null)
            {
                await session.CommitAsync();
            }
        }
    }

    private async Task CatalogueBatchAsync(bool isLocked)
    {
        if (!isLocked)
        {
            await journal.LockAsync();
        }

        var head = await journal.HeadAsync(state.Seen);
        state.RequireUsable(head);
        if (head.Catalogued > head.Seq)
        {
            // The journal was put back without its catalogue.
            await journal.ClearCatalogueAsync();
        }

        try
        {
            await new Cataloguer(node.Database, session, state.Market).CatchUpAsync(head.Seq);
        }
        catch (Exception error) when (Node.MeansUnreadable(error))
        {
            throw node.Unreadable(state.Market, error);
        }
    }
}
