using System.Data.Common;
using System.Reflection;
using Capsettle.Platform.Books;
using DbUp.Builder;

namespace Capsettle.Platform.Storage;

/// <summary>When entries were recorded, in Unix milliseconds, and by whom.</summary>
public readonly record struct Stamp(long At, string By);

/// <summary>What differs between SQLite and PostgreSQL.</summary>
public abstract class Database : IAsyncDisposable
{
    /// <summary>Whether other processes write here too.</summary>
    public abstract bool IsShared { get; }

    /// <summary>
    /// Whether it outlasts the process. One that does not serves a single run, so no book is let go and the journal is
    /// catalogued only if something asks for the past.
    /// </summary>
    public abstract bool IsDurable { get; }

    /// <summary>An SQL condition: whether the column key is in the list @keys, which <see cref="ListOf"/> makes.</summary>
    internal abstract string KeyIsAmongSql { get; }

    /// <summary>Creates or upgrades a service's tables, from the platform's scripts and the service's own.</summary>
    public abstract Task MigrateAsync(string service, Assembly ownScripts, CancellationToken cancel);

    public abstract Task<Session> OpenAsync(string service, CancellationToken cancel);

    /// <summary>Throws unless the service could store something now. It stores nothing.</summary>
    public async Task CheckWritableAsync(string service, CancellationToken cancel)
    {
        await using var session = await OpenAsync(service, cancel);
        await session.BeginAsync();
        await session.ExecuteAsync("update $.head set seq = 0 where false");
    }

    public abstract ValueTask DisposeAsync();

    /// <summary>An SQL condition: whether a row of the commits table was copied here from a dump.</summary>
    internal abstract string IsRestoredSql(string commit);

    internal abstract object ListOf(IEnumerable<string> keys);

    /// <summary>Inserts in bulk. A row has a text, a long or a null for each of the table's columns.</summary>
    internal abstract Task InsertAsync(Session session, string table, IEnumerable<object?[]> rows);

    /// <summary>Appends to the journal in bulk, after its entry <paramref name="seq"/>.</summary>
    internal abstract Task AppendAsync(
        Session session,
        string market,
        long seq,
        IReadOnlyList<Entry> entries,
        Stamp stamp
    );

    private protected static void Upgrade(
        UpgradeEngineBuilder builder,
        string dialect,
        string prefix,
        Assembly ownScripts
    )
    {
        var result = builder
            .WithScriptsEmbeddedInAssemblies([typeof(Database).Assembly, ownScripts], name =>
                name.Contains($".Migrations.{dialect}.", StringComparison.Ordinal)
            )
            .WithVariable("prefix", prefix)
            .WithTransactionPerScript()
            .LogToNowhere()
            .Build()
            .PerformUpgrade();
        if (!result.Successful)
        {
            throw result.Error as DbException
                ?? (Exception)
                    new InvalidOperationException($"Migration {result.ErrorScript?.Name} failed.", result.Error);
        }
    }
}
