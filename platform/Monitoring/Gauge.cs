namespace Capsettle.Platform.Monitoring;

/// <summary>
/// A level that has to be asked for, from a database, the broker or another service. <paramref name="Label"/> tells its
/// readings apart.
/// </summary>
public sealed record Gauge(string Name, string Unit, string Description, string? Label = null)
{
    public Reading At(long value, string? labelled = null) => new(this, value, labelled);
}

public sealed record Reading(Gauge Gauge, long Value, string? Labelled);

/// <summary>Takes readings that succeed or fail together. Probes run only while their host exports metrics.</summary>
public delegate Task<IEnumerable<Reading>> Probe(CancellationToken cancel);
