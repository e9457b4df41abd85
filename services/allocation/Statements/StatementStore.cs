using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Google.Protobuf;

namespace Capsettle.Allocation.Statements;

/// <summary>The SQL of one market's statements and closings.</summary>
internal sealed class StatementStore(Session session, string market)
{
    /// <summary>For a read outside a commit.</summary>
    public static async Task<T> ReadAsync<T>(
        Node node,
        string market,
        Func<StatementStore, Task<T>> read,
        CancellationToken cancel
    )
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        return await read(new StatementStore(session, Markets.OrLive(market)));
    }

    /// <summary>The closing that stands for each period, in order of name.</summary>
    public async Task<List<Closing>> LastClosingsAsync()
    {
        const string Sql = """
            select body from $.closings as closing
            where market = @market
              and version = (select max(version) from $.closings where market = @market and period = closing.period)
            order by period
            """;
        return (await session.QueryAsync<byte[]>(Sql, new { market })).ConvertAll(ReadClosing);
    }

    /// <summary>Points each statement to its next version, where it has one.</summary>
    public async Task AddSuccessorsAsync(IReadOnlyList<Statement> statements)
    {
        if (statements.Count == 0)
        {
            return;
        }

        const string Sql = """
            select earlier.number, later.number from $.statements as earlier
            join $.statements as later on later.market = earlier.market and later.period = earlier.period
              and later.role = earlier.role and later.party = earlier.party and later.version = earlier.version + 1
            where earlier.market = @market and earlier.number between @first and @last
            """;
        var range = new
        {
            market,
            first = statements[0].Number,
            last = statements[^1].Number,
        };
        var successors = (await session.QueryAsync<(long Earlier, long Later)>(Sql, range)).ToDictionary();
        foreach (var statement in statements)
        {
            statement.SupersededBy = successors.GetValueOrDefault(statement.Number);
        }
    }

    public Task<long> LastNumberAsync() =>
        session.ScalarAsync<long>(
            "select coalesce(max(number), 0) from $.statements where market = @market",
            new { market }
        );

    public async Task<Statement?> GetAsync(long number) =>
        (
            await StatementsAsync(
                "select body from $.statements where market = @market and number = @number",
                new { market, number }
            )
        ).SingleOrDefault();

    public Task<List<Statement>> ListAsync(ListStatementsRequest filter, int size) =>
        StatementsAsync(
            """
            select body from $.statements
            where market = @market and number > @After and @Period in ('', period)
              and ((@Seller = '' and @Lse = '') or (role = 'seller' and party = @Seller) or (role = 'lse' and party = @Lse))
            order by number limit @size
            """,
            new
            {
                market,
                filter.After,
                filter.Period,
                filter.Seller,
                filter.Lse,
                size,
            }
        );

    /// <summary>Each party's last statement for a period.</summary>
    public Task<List<Statement>> LatestAsync(string period) =>
        StatementsAsync(
            "select body from $.statements where market = @market and number in (select max(number) from $.statements where market = @market and period = @period group by role, party)",
            new { market, period }
        );

    /// <summary>Whether any statement, of any period, has gone to a party other than this seller.</summary>
    public async Task<bool> HasOthersThanAsync(string seller) =>
        await session.ScalarAsync<long>(
            "select count(*) from $.statements where market = @market and not (role = 'seller' and party = @seller)",
            new { market, seller }
        ) > 0;

    /// <summary>A blank period gives all.</summary>
    public async Task<List<Closing>> ClosingsAsync(string period) =>
        (
            await session.QueryAsync<byte[]>(
                "select body from $.closings where market = @market and @period in ('', period) order by period, version",
                new { market, period }
            )
        ).ConvertAll(ReadClosing);

    public async Task AddAsync(Closing closing, IEnumerable<Statement> statements)
    {
        await session.ExecuteAsync(
            "insert into $.closings values (@market, @Period, @Version, @body)",
            new
            {
                market,
                closing.Period,
                closing.Version,
                body = closing.ToByteArray(),
            }
        );
        await AddAsync(statements);
    }

    public async Task AddAsync(IEnumerable<Statement> statements)
    {
        await session.ExecuteAsync(
            "insert into $.statements values (@Market, @Number, @Period, @Role, @Party, @Version, @body)",
            statements
                .Select(one => new
                {
                    one.Market,
                    one.Number,
                    one.Period,
                    one.Role,
                    one.Party,
                    one.Version,
                    body = one.ToByteArray(),
                })
                .ToList()
        );
    }

    public Task DropAsync() =>
        session.ExecuteAsync(
            "delete from $.statements where market = @market; delete from $.closings where market = @market",
            new { market }
        );

    /// <summary>Release 0.1.0 stored a closing's gaps without the mark that follows from them.</summary>
    private static Closing ReadClosing(byte[] body)
    {
        var closing = Closing.Parser.ParseFrom(body);
        closing.Partial = closing.Withheld.Count > 0;
        return closing;
    }

    private async Task<List<Statement>> StatementsAsync(string sql, object values) =>
        (await session.QueryAsync<byte[]>(sql, values)).ConvertAll(Statement.Parser.ParseFrom);
}
