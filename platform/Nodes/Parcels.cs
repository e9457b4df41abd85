using System.Diagnostics;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Grpc.Core;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// Applies the parcels that other services send to a node, and reports how far the node has got with them.
/// </summary>
public static class Parcels
{
    /// <summary>Returns once the parcel is committed, so that the bus may acknowledge it.</summary>
    public static async Task ReceiveAsync(this Node node, Parcel parcel, CancellationToken cancel)
    {
        TagTrace(parcel);
        try
        {
            await node.CommitAsync(parcel.Market, parcel.Sender, change => UnpackAsync(parcel, change), cancel);
            Telemetry.Counters?.Parcel(isApplied: true);
        }
        catch (RpcException dropped) when (dropped.StatusCode == StatusCode.NotFound)
        {
            // The market was deleted while this parcel was on its way.
        }
        catch (Exception error) when (ScratchRoom.IsRefusal(parcel.Market, error))
        {
            // Kept on the queue, it would hold up the parcels of the billed markets.
        }
        catch (Exception error)
            when (!Outage.IsCauseOf(error) && !CanBePassedOn(node, error) && Markets.IsValid(parcel.Market))
        {
            Telemetry.Counters?.Parcel(isApplied: false);
            Activity.Current?.SetStatus(ActivityStatusCode.Error, error.Message);
            node.Log.ParcelFailed(error, parcel.Number, parcel.Sender, parcel.Market);
            node.States.Of(parcel.Market).Failure = new ParcelFailure(
                parcel.Sender,
                parcel.Recovery,
                parcel.Number,
                error.Message
            );
            node.SignalCommit();
            throw;
        }
    }

    /// <summary>The parcels that the node has sent and applied in a market, and any that it failed to apply.</summary>
    internal static async Task<Progress> ProgressAsync(this Node node, string market, CancellationToken cancel)
    {
        while (true)
        {
            var progress = await node.LookAsync(
                market,
                replica => replica.NeedsFullRecompute ? null : node.Report(market, replica),
                cancel
            );
            if (progress is not null)
            {
                return progress;
            }

            // The first commit after an upgrade recomputes everything and may send parcels, which the report must count.
            await node.CommitAsync(market, node.Name, _ => Task.FromResult(true), cancel);
        }
    }

    /// <summary>The progress of a replica whose results were all made under this build's rules.</summary>
    internal static Progress Report(this Node node, string market, Replica replica)
    {
        var channels = replica.Channels;
        var report = channels.Report(node.Name, replica.Summary.Seq);
        report.RulesVersion = RulesVersion.Current;
        report.Release = Release.Name;
        report.Rewound = EvidenceOfRewind(node, replica);
        if (
            node.States.Of(market).Failure is { } failure
            && failure.Recovery >= channels.Recovery
            && !channels.Has(failure.Sender, failure.Number)
        )
        {
            report.Failure =
                $"{node.Name} could not apply parcel {failure.Number} from {failure.Sender}: {failure.Cause}";
        }

        return report;
    }

    /// <summary>Whether a parcel that met this error is for another replica to apply.</summary>
    internal static bool CanBePassedOn(Node node, Exception error) =>
        (error is UnfitReplicaException || Outage.IsOutOfMemory(error)) && node.Database.IsShared;

    private static string EvidenceOfRewind(Node node, Replica replica)
    {
        if (replica.Rewind.Length > 0)
        {
            return replica.Rewind;
        }

        if (replica.Channels.ForkedSender is { } sender)
        {
            return $"{node.Name} has applied parcels from two histories of {sender}.";
        }

        return replica.Channels.IsRecovering ? $"{node.Name} has begun a recovery that has not ended." : "";
    }

    /// <summary>
    /// Records a parcel's number and results. False for a parcel that was applied before, or that a recovery has made
    /// void.
    /// </summary>
    private static async Task<bool> UnpackAsync(Parcel parcel, Change change)
    {
        // Checked before anything is recorded, so that the refusal does not cost the books.
        var common = await change.OpenBooks.HoldAsync(Reach.CommonBook);
        if (parcel.Results.FirstOrDefault(result => !common.Keeps(result.Kind)) is { } unknown)
        {
            throw UnfitReplicaException.UnknownKind(unknown.Kind);
        }

        // A sender's first parcel of a recovery can come before the call that begins it here.
        change.BeginRecovery(parcel.Recovery);
        var channels = change.Replica.Channels;
        if (parcel.Recovery < channels.Recovery || channels.Has(parcel.Sender, parcel.Number))
        {
            return false;
        }

        change.Append(new Entry(Entry.Received, parcel.Sender, parcel.Number, parcel.Link ?? new ParcelLink()));
        await change.RecordAsync(parcel.Results);
        return true;
    }

    private static void TagTrace(Parcel parcel)
    {
        if (Activity.Current is not { } activity)
        {
            return;
        }

        var counts = parcel.Results.CountBy(result => result.Kind).Select(kind => $"{kind.Value} {kind.Key}");
        activity.SetTag("capsettle.market", parcel.Market);
        activity.SetTag("capsettle.sender", parcel.Sender);
        activity.SetTag("capsettle.parcel", parcel.Number);
        activity.SetTag("capsettle.results", string.Join(", ", counts));
    }
}
