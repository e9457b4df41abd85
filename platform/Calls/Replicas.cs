using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Grpc.Net.Client;

namespace Capsettle.Platform.Calls;

/// <summary>
/// The replicas of one service, and whose turn it is. The gRPC client's own balancer knows only whether a connection
/// can be made, and the kernel makes one even for a frozen process. So each replica is asked whether it is ready.
/// </summary>
internal sealed class Replicas : IDisposable
{
    /// <summary>The header of a readiness reply that gives the build's version of the rules.</summary>
    public const string RulesHeader = "Capsettle-Rules-Version";

    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ProbeLimit = TimeSpan.FromSeconds(5);

    private readonly IReadOnlyList<Uri> names;
    private readonly Func<Uri, GrpcChannel> connect;
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = ProbeLimit };
    private readonly CancellationTokenSource stop = new();
    private readonly Task firstLookup;
    private volatile Member[] members = [];
    private int calls;

    /// <param name="names">Addresses, or names that each resolve to one or more.</param>
    public Replicas(IReadOnlyList<Uri> names, Func<Uri, GrpcChannel> connect)
    {
        this.names = names;
        this.connect = connect;
        firstLookup = LookUpAsync();
        _ = WatchAsync(stop.Token);
    }

    /// <summary>
    /// The next of those that are ready and have the newest rules. With none ready it is the next of those that
    /// answer at all, which can say what is wrong. Null if the names resolve to nothing.
    /// </summary>
    public async ValueTask<Member?> NextAsync()
    {
        await firstLookup;
        var best = members.GroupBy(member => member.Rank).MaxBy(alike => alike.Key)?.ToList();
        return best?[(Interlocked.Increment(ref calls) & int.MaxValue) % best.Count];
    }

    public void Dispose()
    {
        stop.Cancel();
        http.Dispose();
        Array.ForEach(members, member => member.Channel.Dispose());
    }

    private async Task WatchAsync(CancellationToken stopped)
    {
        await firstLookup;
        var sinceLookup = Stopwatch.StartNew();
        while (true)
        {
            // A lone replica gets every call whatever its state. Each probe runs by itself, so none waits for another.
            foreach (var member in members.Length > 1 ? members : [])
            {
                if (member.Probe.IsCompleted)
                {
                    member.Probe = ProbeAsync(member);
                }
            }

            await Task.Delay(ProbeInterval, stopped);
            if (
                sinceLookup.Elapsed >= RemoteCalls.LookupInterval
                || Array.TrueForAll(members, member => member.State <= Health.Unreachable)
            )
            {
                await LookUpAsync();
                sinceLookup.Restart();
            }
        }
    }

    private async Task LookUpAsync()
    {
        var found = (await Task.WhenAll(names.Select(AddressesOfAsync)))
            .SelectMany(addresses => addresses)
            .Distinct()
            .ToList();
        if (found.Count == 0)
        {
            return;
        }

        var before = members;
        members =
        [
            .. found.Select(address =>
                Array.Find(before, member => member.Address == address) ?? new Member(address, connect(address))
            ),
        ];
        foreach (var gone in before.Except(members))
        {
            _ = RetireAsync(gone);
        }
    }

    /// <summary>A pod that is stopping leaves the name's addresses before it has finished its calls.</summary>
    private async Task RetireAsync(Member gone)
    {
        await Task.Delay(RemoteCalls.Deadline, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        gone.Channel.Dispose();
    }

    private static async Task<IEnumerable<Uri>> AddressesOfAsync(Uri name)
    {
        try
        {
            var addresses = await Dns.GetHostAddressesAsync(name.DnsSafeHost);
            return addresses.Select(address => new Uri($"http://{new IPEndPoint(address, name.Port)}"));
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            // A headless service with no ready pod has no address.
            return [];
        }
    }

    private async Task ProbeAsync(Member member)
    {
        try
        {
            using var reply = await http.GetAsync(new Uri(member.Address, "/healthz/ready"));
            var header = reply.Headers.TryGetValues(RulesHeader, out var values) ? values.First() : "";
            member.RulesVersion = int.TryParse(header, out var version) ? version : 0;
            member.State = reply.IsSuccessStatusCode ? Health.Ready : Health.NotReady;
        }
        catch (HttpRequestException)
        {
            // It may be stopping, so the calls in hand are left to end.
            member.State = Health.Unreachable;
        }
        catch (TaskCanceledException)
        {
            member.State = Health.Silent;
            if (Array.Exists(members, other => other.State == Health.Ready))
            {
                member.AbandonCalls();
            }
        }
    }

    /// <summary>From worst to best.</summary>
    internal enum Health
    {
        Silent,
        Unreachable,
        Unknown,
        NotReady,
        Ready,
    }

    internal sealed class Member(Uri address, GrpcChannel channel)
    {
        private TaskCompletionSource abandoned = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Uri Address => address;

        public GrpcChannel Channel => channel;

        public Health State { get; set; } = Health.Unknown;

        public int RulesVersion { get; set; }

        public Task Probe { get; set; } = Task.CompletedTask;

        /// <summary>Completes when the calls now in hand are to be given up, and made to another replica.</summary>
        public Task Abandoned => abandoned.Task;

        public (Health, int) Rank => (State, State >= Health.NotReady ? RulesVersion : 0);

        public void AbandonCalls() =>
            Interlocked.Exchange(ref abandoned, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }
}
