using System.Diagnostics;
using Capsettle.Contracts;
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
            await node.CommitAsync(
                parcel.Market,
                parcel.Sender,
                change => Task.FromResult(Unpack(parcel, change)),
                cancel
            );
            Telemetry.Counters?.Parcel(isApplied: true);
        }
        catch (RpcException dropped) when (dropped.StatusCode == StatusCode.NotFound)
        {
            // The market was deleted while this parcel was on its way.
        }
        catch (Exception error) when (!Outage.IsCauseOf(error) && Markets.IsValid(parcel.Market))
        {
            Telemetry.Counters?.Parcel(isApplied: false);
            Activity.Current?.SetStatus(ActivityStatusCode.Error, error.Message);
            node.Log.ParcelFailed(error, parcel.Number, parcel.Sender, parcel.Market);
            node.States.Of(parcel.Market).Failure = new ParcelFailure(parcel.Sender, parcel.Number, error.Message);
            node.SignalCommit();
            throw;
        }
    }

    /// <summary>The parcels that the node has sent and applied in a market, and any that it failed to apply.</summary>
    internal static async Task<Progress> ProgressAsync(this Node node, string market, CancellationToken cancel)
    {
        var progress = await node.ReadAsync(
            market,
            replica => replica.NeedsFullRecompute ? null : Report(replica),
            cancel
        );
        if (progress is not null)
        {
            return progress;
        }

        // The first commit after a start recomputes everything and may send parcels, which the report must count.
        await node.CommitAsync(market, node.Name, _ => Task.FromResult(true), cancel);
        return await node.ReadAsync(market, Report, cancel);

        Progress Report(Replica replica)
        {
            var report = replica.Channels.Report(node.Name, replica.Seq);
            if (node.States.Of(market).Failure is { } failure && !replica.Channels.Has(failure.Sender, failure.Number))
            {
                report.Failure =
                    $"{node.Name} could not apply parcel {failure.Number} from {failure.Sender}: {failure.Cause}";
            }

            return report;
        }
    }

    /// <summary>Records a parcel's number and results. False for a parcel that was applied before.</summary>
    private static bool Unpack(Parcel parcel, Change change)
    {
        if (change.Replica.Channels.Has(parcel.Sender, parcel.Number))
        {
            return false;
        }

        change.Record(new Entry(Entry.Received, parcel.Sender, parcel.Number, null));
        foreach (var result in parcel.Results)
        {
            change.Record(Entry.Of(result));
        }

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
