using Capsettle.Contracts;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Gateway.Access;

/// <summary>A caller that acts as a seller or an LSE in one call, with the roles that the method admits.</summary>
internal sealed record Party(
    Principal Caller,
    IReadOnlyList<string> Admitted,
    Peers Peers,
    string Market,
    CancellationToken Cancel
)
{
    public bool Is(string role, string name) => Admitted.Contains(role) && Caller.PartiesOf(role).Contains(name);

    /// <summary>Whether a problem's message draws on no other party's name or figures.</summary>
    public bool IsAllThatIsToldOf(Problem problem) =>
        problem.TellsOfSellers.All(seller => Is(Roles.Seller, seller))
        && problem.TellsOfLses.All(lse => Is(Roles.Lse, lse));

    public void RequireOwnNames(IMessage request)
    {
        foreach (var role in new[] { Roles.Seller, Roles.Lse })
        {
            if (request.Text(role) is { Length: > 0 } named && !Caller.PartiesOf(role).Contains(named))
            {
                throw Refusal.Forbidden($"{role}: {Caller.Name} does not act for it.");
            }
        }
    }

    /// <summary>Refuses one that is another party's.</summary>
    public async Task<Statement> StatementAsync(long number)
    {
        var request = new GetStatementRequest { Market = Market, Number = number };
        return RequireOwn(await Peers.Allocation.GetStatementAsync(request, cancellationToken: Cancel));
    }

    public Statement RequireOwn(Statement statement) =>
        Is(statement.Role, statement.Party)
            ? statement
            : throw Refusal.Forbidden($"Statement {statement.Number} is another party's.");

    /// <summary>Leaves the request naming a party of the caller's in its <c>seller</c> or <c>lse</c> field, and nobody else in either.</summary>
    public T Narrow<T>(T request)
        where T : IMessage
    {
        RequireOwnNames(request);
        var fields = Admitted.Where(role => request.Text(role) is not null).ToList();
        if (fields.Exists(role => request.Text(role) != ""))
        {
            return request;
        }

        var own = fields.SelectMany(Caller.PartiesOf, (role, name) => (Role: role, Name: name)).ToList();
        if (own is not [var only])
        {
            throw own.Count == 0
                ? Refusal.Forbidden("This call cannot be kept to one seller or LSE.")
                : Refusal.Invalid(
                    $"{string.Join(" or ", fields)}: name one of {string.Join(", ", own.Select(party => party.Name))}."
                );
        }

        request.Descriptor.FindFieldByName(only.Role).Accessor.SetValue(request, only.Name);
        return request;
    }
}

internal static class MessageFields
{
    /// <summary>Null where the message has no such field of text.</summary>
    public static string? Text(this IMessage message, string name) =>
        message.Descriptor.FindFieldByName(name) is { FieldType: FieldType.String, IsRepeated: false } field
            ? (string)field.Accessor.GetValue(message)
            : null;
}
