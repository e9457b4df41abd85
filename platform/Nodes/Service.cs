using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Capsettle.Platform.Monitoring;
using Capsettle.Platform.Storage;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Capsettle.Platform.Nodes;

/// <summary>What a service gives the platform to host: its book and its API.</summary>
public abstract class Service(string name)
{
    public string Name => name;

    /// <summary>Whether this service calls other services, and so needs their addresses.</summary>
    public virtual bool CallsPeers => false;

    public abstract Book NewBook();

    /// <summary>Offers the API to callers in the same process.</summary>
    public abstract void Bind(ServiceBinderBase binder, Node node);

    /// <summary>Offers the API over gRPC.</summary>
    public abstract void Map(IEndpointRouteBuilder routes);

    /// <summary>Tells the outside world of a changed result, where it is of interest.</summary>
    public virtual void Announce(Result result, Change change) { }

    /// <summary>Long work of the service's own, which runs until its host stops.</summary>
    public virtual Task WorkAsync(Node node, CancellationToken stop) => Task.CompletedTask;

    /// <summary>Measures what only this service knows.</summary>
    public virtual IReadOnlyList<Func<Node, Probe>> Probes => [];

    /// <summary>
    /// Puts back what a rewind took from the service's own tables, as a recovery begins. A refusal stops the recovery.
    /// </summary>
    public virtual Task<RecoveryStepResponse> RecoverAsync(Change change, RecoverRequest request) =>
        Task.FromResult(new RecoveryStepResponse());

    /// <summary>Deletes a market's rows from the service's own tables.</summary>
    public virtual Task DropAsync(Session session, string market) => Task.CompletedTask;
}

public abstract class Service<TBook, TApi>(string name, Func<Node, TApi> newApi, Action<ServiceBinderBase, TApi> bind)
    : Service(name)
    where TBook : Book, new()
    where TApi : class
{
    public override Book NewBook() => new TBook();

    public override void Bind(ServiceBinderBase binder, Node node) => bind(binder, newApi(node));

    public override void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<TApi>();
}
