using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Storage;
using Microsoft.Extensions.Logging;

namespace Capsettle.Platform.Nodes;

/// <summary>What a node is given by its host. Without a broker there is nobody to publish outside events to.</summary>
public sealed record Surroundings(Cache Cache, TimeProvider Clock, ILogger Log, Peers Peers, bool HasBroker)
{
    /// <summary>One for all the services of a process.</summary>
    public BookBudget BookBudget { get; } = new();
}
