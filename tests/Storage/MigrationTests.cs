using System.Diagnostics;
using System.IO.Compression;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Gateway.Api;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;
using Google.Protobuf;
using Microsoft.Extensions.Logging.Abstractions;
using Npgsql;

namespace Capsettle.Tests.Storage;

/// <summary>A store of release 0.1.0 is catalogued in batches. One whose process dies half-way loses nothing.</summary>
[Collection(nameof(Deployment))]
public class MigrationTests(Deployment deployment)
{
    // With these added, allocation's journal takes two batches.
    private const int AddedLses = 30;

    private static readonly DeliveryYear AddedYear = new(2030);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_SQLite_file_whose_migration_is_killed_half_way_gives_the_same_statements_and_explanations()
    {
        await using var stored = new StoredServices();
        File.WriteAllBytes(stored.File, Unpack("sqlite.db.gz"));
        await using (var database = new SqliteDatabase(stored.File))
        {
            await AddObligationsAsync(database, bytes => $"x'{bytes}'");

            // The second batch writes 30 MB, which shows in the log that it has begun, and then never ends.
            await MigrateAsync(database);
            await SqlAsync(
                database,
                """
                create table ballast (body blob);
                create trigger stall before update on $.summaries begin
                  insert into ballast values (zeroblob(30000000));
                  select count(*) from (with recursive endless(n) as (select 1 union all select n + 1 from endless) select n from endless);
                end
                """
            );
        }

        string[] serve =
        [
            Path.Combine(Host.Built, "capsettle.dll"),
            "serve",
            "--database",
            stored.File,
            "--listen",
            "127.0.0.1:0",
        ];
        using (var process = Process.Start(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", serve))
        {
            try
            {
                await Tools.EventuallyAsync(
                    () => Task.FromResult(new FileInfo($"{stored.File}-wal") is { Exists: true, Length: > 20_000_000 }),
                    "the second batch has begun"
                );
            }
            finally
            {
                process.Kill();
                await process.WaitForExitAsync(Cancel);
            }
        }

        await using (var database = new SqliteDatabase(stored.File))
        {
            await AssertHalfWayAsync(database);
            await SqlAsync(database, "drop trigger stall");
        }

        await stored.RestartAsync();
        await AssertWholeAsync(stored.Market, "sqlite");
    }

    [Fact]
    public async Task A_PostgreSQL_store_whose_migration_is_killed_half_way_gives_the_same_statements_and_explanations()
    {
        const string Name = "killed_migration";
        await (await deployment.ReadyAsync()).SqlAsync($"create database {Name}");
        await deployment.SqlAsync(System.Text.Encoding.UTF8.GetString(Unpack("postgres.sql.gz")), database: Name);
        await using var database = new PostgresDatabase(deployment.Postgres(database: Name));
        await AddObligationsAsync(database, bytes => $"'\\x{bytes}'");

        // The second batch loses its connection once it has written its rows, as it would if its process died.
        var doomed = await MigrateAsync(database);
        await SqlAsync(
            database,
            """
            create function die() returns trigger language plpgsql as
              'begin perform pg_terminate_backend(pg_backend_pid()); perform pg_sleep(60); return new; end';
            create trigger die before update on $.summaries for each row execute function die()
            """
        );
        await Assert.ThrowsAnyAsync<NpgsqlException>(() =>
            doomed[Services.Allocation].ReadAsync(Markets.Live, books => Task.FromResult(books.Seq), Cancel)
        );
        await AssertHalfWayAsync(database);
        await SqlAsync(database, "drop trigger die on $.summaries");

        var nodes = await MigrateAsync(database);
        await AssertWholeAsync(
            new MarketClient(FrontDoor.Local(nodes[Services.Allocation].Peers), Markets.Live, Cancel),
            "postgres"
        );
    }

    private static string PathOf(string file) => Repo.File("tests", "Compatibility", "Stored", "0.1.0", file);

    private static byte[] Unpack(string file)
    {
        using var packed = new GZipStream(File.OpenRead(PathOf(file)), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        packed.CopyTo(bytes);
        return bytes.ToArray();
    }

    /// <summary>Makes the tables, and gives services that have read nothing yet. No parcel is under way, so no bus is needed.</summary>
    private static async Task<Dictionary<string, Node>> MigrateAsync(Database database)
    {
        var nodes = new Dictionary<string, Node>();
        var peers = new Peers(service => nodes[service].CallLocally());
        var surroundings = new Surroundings(
            Cache.None,
            TimeProvider.System,
            NullLogger.Instance,
            peers,
            HasBroker: false
        );
        foreach (var service in Embedded.Modules)
        {
            nodes[service.Name] = new Node(service, database, surroundings);
            await nodes[service.Name].MigrateAsync(Cancel);
        }

        return nodes;
    }

    private static async Task<long> SqlAsync(Database database, string sql)
    {
        await using var session = await database.OpenAsync(Services.Allocation, Cancel);
        return await session.ScalarAsync<long>(sql);
    }

    private static IEnumerable<Fact> AddedObligations() =>
        from lse in Enumerable.Range(1, AddedLses)
        from day in AddedYear.Days.EachDay()
        select YearTests.Obligation($"ADDED{lse}", day.ToText(), day.ToText(), $"{lse}", revision: 1);

    /// <summary>Adds a year of daily obligations just as release 0.1.0 stores them, a row to a fact.</summary>
    private static async Task AddObligationsAsync(Database database, Func<string, string> blobOf)
    {
        var seq = await SqlAsync(database, "select seq from $.head");
        var rows = AddedObligations()
            .Select(
                (fact, place) =>
                    $"('live', {seq + place + 1}, 'obligations', '{FactTable.Of(fact)!.KeyOf(fact)}', 1, {blobOf(Convert.ToHexString(fact.ToByteArray()))}, 0, '')"
            )
            .ToList();
        await SqlAsync(
            database,
            $"insert into $.journal values {string.Join(',', rows)}; update $.head set seq = seq + {rows.Count}"
        );
    }

    private static async Task AssertHalfWayAsync(Database database)
    {
        var catalogued = await SqlAsync(database, "select seq from $.summaries");
        Assert.InRange(catalogued, 1, await SqlAsync(database, "select seq - 1 from $.head"));
        Assert.Equal(catalogued, await SqlAsync(database, "select max(seq) from $.catalogue"));
    }

    private static async Task AssertWholeAsync(MarketClient market, string store)
    {
        var issued = File.ReadLines(PathOf($"{store}.statements.jsonl")).Select(Statement.Parser.ParseJson).ToList();
        Assert.Equal(issued, await market.StatementsAsync());
        Assert.Equal(ClosePeriodResponse.Unchanged, (await market.CloseAsync("2027-06")).Status);

        // Each version of the corrected test's bill is explained by the revision that stood at its close.
        var versions = issued.FindAll(statement =>
            statement.Lines.Any(line => line.Resource == "PEAKER" && line.Charge == "rating_test")
        );
        Assert.Equal([1, 2], versions.Select(statement => (int)statement.Version).Distinct());
        foreach (var statement in versions)
        {
            var line = statement.Lines.First(line => line.Resource == "PEAKER" && line.Charge == "rating_test");
            var request = new ExplainChargeRequest
            {
                Date = line.Start,
                Charge = line.Charge,
                Seller = line.Seller,
                Resource = line.Resource,
                Basis = line.Basis,
                Statement = statement.Number,
            };
            var steps = (await market.Insight.ExplainChargeAsync(request, market.Options)).Steps;
            Assert.Equal(line.Amount, steps[0].Value);
            Assert.DoesNotContain(steps, step => step.Note.StartsWith("The close used", StringComparison.Ordinal));
            var tests = steps.SelectMany(step => step.Facts).Where(fact => fact.Table == "rating_tests");
            Assert.Equal(statement.Version, tests.Max(fact => fact.Revision));
        }

        foreach (var statement in issued.Where(statement => statement.Credits.Count > 0))
        {
            var credit = statement.Credits[0];
            var request = new ExplainCreditRequest
            {
                Date = credit.Start,
                Charge = credit.Charge,
                Lse = statement.Party,
                Statement = statement.Number,
            };
            Assert.Equal(
                credit.Amount,
                (await market.Insight.ExplainCreditAsync(request, market.Options)).Steps[0].Value
            );
        }

        Assert.All(await market.SubmitAsync(AddedObligations()), outcome =>
            Assert.Equal(Outcome.AlreadyHad, outcome.Status)
        );
    }
}
