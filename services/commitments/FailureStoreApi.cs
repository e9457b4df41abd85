using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Google.Protobuf;
using Grpc.Core;

namespace Capsettle.Commitments;

/// <summary>
/// Keeps the error queue for the gateway, which has no database. It is a table, because a broker hides a message from
/// other readers while one looks at it.
/// </summary>
public sealed class FailureStoreApi(Node node) : FailureStoreService.FailureStoreServiceBase
{
    private const int MostHolding = 20;
    private const string HoldsUpMarket = "hold > 0 and (markets = '' or markets like @named)";

    public override async Task<FailureStored> KeepFailure(KeptFailure request, ServerCallContext context)
    {
        var message = request.Message;
        await using var session = await OpenAsync(context);
        await session.ExecuteAsync(
            """
            insert into $.failures values (@Id, @Queue, @FailedAt, @markets, @hold, @summary, @whole)
            on conflict (id) do update set failed_at = @FailedAt, markets = @markets, hold = @hold, summary = @summary, whole = @whole
            """,
            new
            {
                message.Id,
                message.Queue,
                message.FailedAt,
                markets = string.Concat(message.Markets.Select(market => $" {market} ")),
                hold = HoldOf(message),
                summary = message.InBrief().ToByteArray(),
                whole = request.ToByteArray(),
            }
        );
        return new FailureStored();
    }

    public override async Task<ErrorsResponse> ListFailures(ErrorsRequest request, ServerCallContext context)
    {
        var size = Page.Size(request.PageSize, largest: Page.Usual);
        var (afterTime, afterId) = ParseToken(request.PageToken);
        await using var session = await OpenAsync(context);
        var rows = await session.QueryAsync<byte[]>(
            "select summary from $.failures where (failed_at, id) > (@afterTime, @afterId) order by failed_at, id limit @most",
            new
            {
                afterTime,
                afterId,
                most = size + 1,
            }
        );
        var page = rows.Take(size).Select(row => FailedMessage.Parser.ParseFrom(row)).ToList();
        return new ErrorsResponse
        {
            Messages = { page },
            NextPageToken = rows.Count > size ? $"{page[^1].FailedAt}_{page[^1].Id}" : "",
            Totals = { await TotalsAsync(session, "true", values: null) },
        };
    }

    public override async Task<ErrorsResponse> ListHoldingFailures(MarketRequest request, ServerCallContext context)
    {
        var values = new { named = $"% {Markets.OrLive(request.Market)} %" };
        await using var session = await OpenAsync(context);
        var rows = await session.QueryAsync<byte[]>(
            $"select summary from $.failures where {HoldsUpMarket} order by hold desc, failed_at, id limit {MostHolding}",
            values
        );
        return new ErrorsResponse
        {
            Messages = { rows.Select(row => FailedMessage.Parser.ParseFrom(row)) },
            Totals = { await TotalsAsync(session, HoldsUpMarket, values) },
        };
    }

    public override async Task<KeptFailure> GetFailure(ErrorsRequest request, ServerCallContext context)
    {
        await using var session = await OpenAsync(context);
        var whole = request.Id.All(char.IsAsciiHexDigit)
            ? await session.ScalarAsync<byte[]>("select whole from $.failures where id = @Id", new { request.Id })
            : null;
        return whole is null
            ? throw Refusal.NotFound($"No message in an error queue has the id {request.Id}.")
            : KeptFailure.Parser.ParseFrom(whole);
    }

    public override async Task<FailureStored> RemoveFailure(FailedMessage request, ServerCallContext context)
    {
        await using var session = await OpenAsync(context);
        await session.ExecuteAsync(
            "delete from $.failures where id = @Id and failed_at = @FailedAt",
            new { request.Id, request.FailedAt }
        );
        return new FailureStored();
    }

    private static int HoldOf(FailedMessage message) =>
        message switch
        {
            { Confirmed: false } => 0,
            { Unjudged: false } => 1,
            _ => 2,
        };

    /// <summary>A token is the time and the id of the last message of its page.</summary>
    private static (string Time, string Id) ParseToken(string token)
    {
        if (token.Length == 0)
        {
            return ("", "");
        }

        return token.Split('_') is [var time, var id] && !token.Any(char.IsControl)
            ? (time, id)
            : throw Refusal.Invalid("page_token: it is not one that this list gave.");
    }

    private static async Task<Dictionary<string, long>> TotalsAsync(Session session, string condition, object? values)
    {
        var totals = await session.QueryAsync<(string Queue, long Count)>(
            $"select queue, count(*) from $.failures where {condition} group by queue",
            values
        );
        return totals.ToDictionary();
    }

    private Task<Session> OpenAsync(ServerCallContext context) =>
        node.Database.OpenAsync(node.Name, context.CancellationToken);
}
