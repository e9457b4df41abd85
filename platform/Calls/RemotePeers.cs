using Capsettle.Platform.Access;

namespace Capsettle.Platform.Calls;

/// <summary>The other services, over the network.</summary>
public sealed class RemotePeers(Dictionary<string, string> addresses, ServiceKey? key) : IDisposable
{
    private readonly Dictionary<string, RemoteCalls> calls = addresses.ToDictionary(
        peer => peer.Key,
        peer => RemoteCalls.ToPeer(peer.Key, peer.Value, key)
    );

    public Peers Peers => new(service => calls[service].Invoker);

    public void Dispose()
    {
        foreach (var peer in calls.Values)
        {
            peer.Dispose();
        }
    }
}
