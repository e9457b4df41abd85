using Capsettle.Contracts;
using Capsettle.Gateway.Amqp;
using Capsettle.Gateway.Failures;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Coordination;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Monitoring;

namespace Capsettle.Gateway;

/// <summary>Readings of the live market that no one service can take.</summary>
internal static class MarketProbes
{
    private static readonly Gauge Lag = new(
        "capsettle.lag",
        "{parcel}",
        "Parcels sent to a service that it has not applied.",
        "receiver"
    );
    private static readonly Gauge Applied = new(
        "capsettle.applied",
        "{parcel}",
        "Parcels that a service has applied with none missing before them.",
        "receiver"
    );
    private static readonly Gauge Gaps = new(
        "capsettle.gaps",
        "{gap}",
        "What the market lacks: the rows of `capsettle gaps`."
    );
    private static readonly Gauge Doubted = new(
        "capsettle.doubts",
        "{doubt}",
        "Reasons for which no period can be closed: a journal that was rewound, or rules that differ.",
        "kind"
    );
    private static readonly Gauge Waiting = new(
        "capsettle.queue.messages",
        "{message}",
        "Messages that wait in the facts queue or an error queue.",
        "queue"
    );

    public static Probe OfLag(Peers peers) =>
        async cancel =>
        {
            var services = await ProgressAsync(peers, cancel);
            return services.SelectMany(receiver =>
                new[]
                {
                    Lag.At(receiver.LagBehind(services), receiver.Service),
                    Applied.At(receiver.Applied.Values.Sum(), receiver.Service),
                }
            );
        };

    public static Probe OfDoubts(Peers peers) =>
        async cancel =>
        {
            var services = await peers.ProgressAsync(Markets.Live, Services.All, cancel, withOutbox: true);
            var doubts = await peers.DoubtsAsync(Markets.Live, services, cancel);
            string[] kinds = [Doubt.Rewound, Doubt.MixedRules];
            return kinds.Select(kind => Doubted.At(doubts.Count(doubt => doubt.Kind == kind), kind));
        };

    /// <summary>Finding gaps has every service go through its facts, so they are counted again only after a change.</summary>
    public static Probe OfGaps(Peers peers)
    {
        var countedAt = Array.Empty<long>();
        var count = 0;
        return async cancel =>
        {
            var versions = Array.ConvertAll(await ProgressAsync(peers, cancel), progress => progress.Version);
            if (!versions.SequenceEqual(countedAt))
            {
                var missing = await Page.AllAsync(
                    new ListRequest(),
                    async page => await peers.Allocation.ListGapsAsync(page, cancellationToken: cancel),
                    reply => (reply.Gaps, reply.NextPageToken)
                );
                count = Gap.Join(missing, await peers.FaultsAsync(Markets.Live, cancel)).Count();
                countedAt = versions;
            }

            return [Gaps.At(count)];
        };
    }

    public static Probe OfFactsQueue(Broker broker) =>
        async cancel => [Waiting.At((await QueueCount.OfAsync(broker, Broker.Facts, cancel)).Waiting, Broker.Facts)];

    public static Probe OfErrors(FailedMessages errors) =>
        async cancel =>
        {
            var totals = (await errors.ListAsync(new ErrorsRequest { PageSize = 1 }, cancel)).Totals;
            return BrokerErrors.Queues.Select(queue =>
                Waiting.At(totals.GetValueOrDefault(queue), Broker.ErrorsOf(queue))
            );
        };

    private static Task<Progress[]> ProgressAsync(Peers peers, CancellationToken cancel) =>
        peers.ProgressAsync(Markets.Live, Services.All, cancel);
}
