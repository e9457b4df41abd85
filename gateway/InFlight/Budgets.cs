using Capsettle.Gateway.Amqp;

namespace Capsettle.Gateway.InFlight;

/// <summary>How the gateway shares out its heap, which in a container is three quarters of the memory limit.</summary>
/// <param name="heap">The most bytes that the heap may hold.</param>
/// <param name="patience">How long work waits for room.</param>
internal sealed class Budgets(long heap, TimeSpan patience) : IDisposable
{
    /// <summary>Work on a body of this size takes no room, so large ones never hold up a read or a close.</summary>
    public const int SmallBody = 64 << 10;

    // What a parsed value costs besides its text: an object or a string, and its place in its parent.
    private const int BytesPerValue = 150;

    /// <summary>For the bodies of requests, from their arrival until there is room to work on them.</summary>
    public ByteBudget Receiving { get; } = new(heap / 8, patience);

    /// <summary>For all that is made from a body: its parsed form, the calls to the services, and the reply.</summary>
    public ByteBudget Working { get; } = new(heap / 3, patience);

    /// <summary>
    /// The broker counts messages and not bytes, and its client reads all that it is sent into buffers of its own. So
    /// each message is taken to be of the largest size.
    /// </summary>
    public ushort Prefetch { get; } = (ushort)Math.Clamp(heap / 4 / FactEvents.LargestMessage, 2, 32);

    /// <summary>A million for each 512 MiB of the memory limit.</summary>
    public long MostValues { get; } = Math.Max(1, heap / (384 << 20)) * 1_000_000;

    public static Budgets OfThisProcess() =>
        new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, TimeSpan.FromSeconds(30));

    /// <summary>Text doubles in size when it is parsed, and is written once more for the services.</summary>
    public static long ToWorkOnCall(Census body) => (3 * body.Bytes) + (BytesPerValue * body.Values);

    /// <summary>An event's text is also kept for the error queue, and its id comes back in the receipt.</summary>
    public static long ToWorkOnEvents(long bytes) => 16 * Math.Min(bytes, FactEvents.LargestMessage);

    public void Dispose()
    {
        Receiving.Dispose();
        Working.Dispose();
    }
}
