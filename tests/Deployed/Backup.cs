using Capsettle.Contracts;

namespace Capsettle.Tests.Deployed;

/// <summary>One market's rows at one moment. Putting them back leaves the markets of other tests alone.</summary>
internal sealed class Backup(Deployment deployment, string database, string market)
{
    private readonly string schema = $"backup_{Guid.NewGuid():N}";

    public static async Task<Backup> TakeAsync(Deployment deployment, string market, string database = "capsettle")
    {
        var backup = new Backup(deployment, database, market);
        await backup.CopyAsync();
        return backup;
    }

    /// <summary>As pg_restore does it: each row is written anew.</summary>
    public Task RestoreAsync(IEnumerable<string> services) => PutBackAsync(services, leavesTrace: true);

    /// <summary>
    /// As a failover or a disk's snapshot does it: nothing in the rows shows that later ones are gone.
    /// </summary>
    public Task RewindAsync(IEnumerable<string> services) => PutBackAsync(services, leavesTrace: false);

    private static string[] TablesOf(string service) =>
        [
            "journal",
            "catalogue",
            "summaries",
            "commits",
            "rewinds",
            "outbox",
            .. service == Services.Allocation ? ["statements", "closings"] : Array.Empty<string>(),
        ];

    private Task<object?> CopyAsync()
    {
        var copies =
            from service in Services.All
            from table in TablesOf(service).Append("head")
            select $"create table {schema}.{service}_{table} as select * from {service}.{table} where market = '{market}';";
        return RunAsync(
            $"begin isolation level repeatable read; create schema {schema}; {string.Concat(copies)} commit"
        );
    }

    private Task<object?> PutBackAsync(IEnumerable<string> services, bool leavesTrace)
    {
        var ours = $"where market = '{market}'";
        var sql = new List<string> { "begin" };
        foreach (var service in services)
        {
            // Taking the market's lock waits for the commit in hand.
            sql.Add($"select from {service}.head {ours} for update");
            foreach (var table in TablesOf(service))
            {
                sql.Add($"delete from {service}.{table} {ours}");
                sql.Add(
                    $"insert into {service}.{table} overriding system value select * from {schema}.{service}_{table}"
                );
            }

            var seq = $"(select coalesce(max(seq), 0) from {schema}.{service}_head)";
            sql.Add($"update {service}.head set seq = {seq} {ours} and seq <> {seq}");
            if (!leavesTrace)
            {
                sql.Add($"update {service}.commits set written_by = default {ours}");
            }
        }

        return RunAsync(string.Join(';', [.. sql, $"drop schema {schema} cascade", "commit"]));
    }

    private Task<object?> RunAsync(string sql) => deployment.SqlAsync(sql, database: database);
}
