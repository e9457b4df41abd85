using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Coordination;

/// <summary>Holds the services' progress against one another, to find what forbids a close.</summary>
public static class ReasonsNotToClose
{
    /// <summary>The doubts that some services' progress shows. They are asked again before one is believed.</summary>
    public static async Task<List<Doubt>> DoubtsAsync(
        this Peers peers,
        string market,
        IReadOnlyList<Progress> services,
        CancellationToken cancel
    )
    {
        if (Of(services, services).Count == 0)
        {
            return [];
        }

        // A receiver that answered after its sender may simply have applied a newer parcel.
        var later = await peers.ProgressAsync(market, services.Select(progress => progress.Service), cancel);
        return Of(services, later);
    }

    public static Task<Progress[]> ProgressAsync(
        this Peers peers,
        string market,
        IEnumerable<string> services,
        CancellationToken cancel,
        bool withOutbox = false
    )
    {
        var request = new GetProgressRequest { Market = market, WithOutbox = withOutbox };
        return Task.WhenAll(
            services.Select(service =>
                peers.Node(service).GetProgressAsync(request, cancellationToken: cancel).ResponseAsync
            )
        );
    }

    /// <summary>Each of <paramref name="later"/> was read after all of <paramref name="earlier"/>.</summary>
    internal static List<Doubt> Of(IReadOnlyList<Progress> earlier, IReadOnlyList<Progress> later)
    {
        var doubts = new List<Doubt>();
        foreach (var service in later)
        {
            if (EvidenceOfRewind(service, earlier) is { } evidence)
            {
                doubts.Add(
                    new Doubt
                    {
                        Kind = Doubt.Rewound,
                        Service = service.Service,
                        Message = evidence,
                    }
                );
            }

            var newest = later.MaxBy(other => other.RulesVersion)!;
            if (service.RulesVersion < newest.RulesVersion)
            {
                var message =
                    $"{service.Service} works under rules version {service.RulesVersion}, and {newest.Service} under {newest.RulesVersion}.";
                doubts.Add(
                    new Doubt
                    {
                        Kind = Doubt.MixedRules,
                        Service = service.Service,
                        Message = message,
                    }
                );
            }
        }

        return doubts;
    }

    /// <summary>
    /// A parcel leaves the outbox only once it was applied, so a receiver that lacks it has gone back. The sender must
    /// have answered first.
    /// </summary>
    internal static string? EvidenceOfLostPrunedParcel(Progress sender, Progress receiver)
    {
        var isLost =
            sender.Recovery == receiver.Recovery
            && receiver.Applied.GetValueOrDefault(sender.Service) < sender.Pruned.GetValueOrDefault(receiver.Service);
        return isLost ? $"{receiver.Service} has lost a parcel that {sender.Service} can no longer send again." : null;
    }

    private static string? EvidenceOfRewind(Progress service, IReadOnlyList<Progress> earlier)
    {
        if (service.Rewound.Length > 0)
        {
            return service.Rewound;
        }

        if (earlier.Any(other => other.Recovery > service.Recovery))
        {
            return $"{service.Service} has not had the latest recovery.";
        }

        if (
            earlier.Select(sender => EvidenceOfLostPrunedParcel(sender, service)).OfType<string>().FirstOrDefault() is
            { } lost
        )
        {
            return lost;
        }

        var receiver = earlier.FirstOrDefault(other =>
            other.Recovery == service.Recovery && HasLostParcel(other, service)
        );
        return receiver is null
            ? null
            : $"{receiver.Service} has applied a parcel that the journal of {service.Service} no longer has.";
    }

    private static bool HasLostParcel(Progress receiver, Progress sender)
    {
        if (!receiver.LastApplied.TryGetValue(sender.Service, out var applied))
        {
            return false;
        }

        var lastSent = sender.Sent.GetValueOrDefault(receiver.Service);
        var lastSentId = sender.LastSent.GetValueOrDefault(receiver.Service)?.Id ?? 0;
        return applied.Number > lastSent
            || (applied.Number == lastSent && Channels.AreDifferent(applied.Id, lastSentId));
    }
}
