using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Google.Protobuf;

namespace Capsettle.Elcc.Jobs;

/// <summary>The SQL of one market's studies.</summary>
/// <param name="now">In Unix milliseconds; leases are judged by it.</param>
internal sealed class StudyStore(Session session, string market, long now)
{
    public const string Unfinished = "state in ('queued', 'running')";

    public static StudyStore In(Change change) => new(change.Session, change.Market, change.Stamp.At);

    public static async Task<T> ReadAsync<T>(
        Node node,
        string market,
        Func<StudyStore, Task<T>> read,
        CancellationToken cancel
    )
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        return await read(
            new StudyStore(session, MarketNamed(market), node.Clock.GetUtcNow().ToUnixTimeMilliseconds())
        );
    }

    public static string MarketNamed(string name) =>
        Markets.IsValid(name)
            ? Markets.OrLive(name)
            : throw Refusal.Invalid("market: a name has at most 60 lower-case letters, digits and hyphens.");

    public static string CheckId(string id) =>
        id.Length > 0 && Markets.IsValid(id)
            ? id
            : throw Refusal.Invalid("id: a study's id has from 1 to 60 lower-case letters, digits and hyphens.");

    /// <summary>Ends a study and tells of it, unless it has ended already.</summary>
    public static async Task<StudyJob> EndAsync(
        Change change,
        string id,
        string state,
        string cause,
        StudyReport? report = null
    )
    {
        var values = new
        {
            market = change.Market,
            id = CheckId(id),
            state,
            cause,
            at = change.Stamp.At,
            report = report?.ToByteArray() ?? [],
        };
        if (
            await change.Session.ExecuteAsync(
                $"update $.studies set state = @state, cause = @cause, ended_at = @at where market = @market and id = @id and {Unfinished}",
                values
            ) == 0
        )
        {
            return await In(change).JobAsync(id);
        }

        await change.Session.ExecuteAsync(
            """
            update $.study_bodies set report = @report where market = @market and id = @id;
            delete from $.study_chunks where market = @market and id = @id;
            update $.study_workers set lease_until = 0 where market = @market and id = @id and lease_until > @at
            """,
            values
        );
        var job = await In(change).JobAsync(id);
        change.Announce($"study.{state}", job);
        return job;
    }

    /// <summary>Of the request that started it; null if there is no such study.</summary>
    public Task<string?> DigestAsync(string id) =>
        session.ScalarAsync<string>(
            "select digest from $.studies where market = @market and id = @id",
            new { market, id }
        );

    /// <summary>Those of one seller's risk or, with a blank, those of no seller.</summary>
    public Task<long> CountUnfinishedAsync(string seller) =>
        session.ScalarAsync<long>(
            $"select count(*) from $.studies where market = @market and seller = @seller and {Unfinished}",
            new { market, seller }
        );

    /// <summary>Needs the market's lock, which keeps the numbers apart.</summary>
    public Task AddAsync(StartStudyRequest request, string digest, byte[] input, string by) =>
        session.ExecuteAsync(
            """
            insert into $.studies (market, id, number, kind, name, seller, digest, state, started_at, started_by)
            select @market, @id, coalesce(max(number), 0) + 1, @kind, @name, @seller, @digest, 'queued', @now, @by from $.studies where market = @market;
            insert into $.study_bodies (market, id, input) values (@market, @id, @input)
            """,
            new
            {
                market,
                id = request.Id,
                kind = request.Kind,
                name = request.Name,
                seller = request.Seller,
                digest,
                now,
                by,
                input,
            }
        );

    /// <param name="seller">If given, only a study of its risk is found.</param>
    public async Task<StudyJob> JobAsync(string id, string seller = "") =>
        await ListAsync(long.MaxValue, 1, seller, CheckId(id)) is [var (_, job)]
            ? job
            : throw Refusal.NotFound($"Market '{market}' has no study '{id}'.");

    /// <summary>The newest first, from below a number.</summary>
    public async Task<List<(long Number, StudyJob Job)>> ListAsync(long below, int size, string seller, string id = "")
    {
        const string Chosen =
            "from $.studies where market = @market and number < @below and @id in ('', id) and @seller in ('', seller) order by number desc limit @size";
        var values = new
        {
            market,
            below,
            size,
            id,
            seller,
        };
        var rows = await session.QueryAsync<Row>(
            $"select number, id, kind, name, seller, state, stage, pass, chunks_done as ChunksDone, cause, started_at as StartedAt, started_by as StartedBy, ended_at as EndedAt {Chosen}",
            values
        );
        var workers = (
            await session.QueryAsync<(string Id, string Name, long Until, long Chunks)>(
                $"select id, worker, lease_until, chunks from $.study_workers where market = @market and id in (select id {Chosen}) order by worker",
                values
            )
        ).ToLookup(worker => worker.Id);
        var postings = (
            await session.QueryAsync<(string Id, long Version)>(
                "select study, version from $.postings where market = @market order by version",
                values
            )
        ).ToLookup(posting => posting.Id);
        return rows.ConvertAll(row =>
            (
                row.Number,
                new StudyJob
                {
                    Market = market,
                    Id = row.Id,
                    Kind = row.Kind,
                    Name = row.Name,
                    Seller = row.Seller,
                    State = row.State,
                    Stage = row.State == StudyJob.Done ? "" : row.Stage,
                    Pass = (int)row.Pass,
                    PassDone = row.State == StudyJob.Done ? 1 : (double)row.ChunksDone / Round.Chunks,
                    Cause = row.Cause,
                    StartedAt = CloudEvent.Timestamp(row.StartedAt),
                    StartedBy = row.StartedBy,
                    EndedAt = row.EndedAt == 0 ? "" : CloudEvent.Timestamp(row.EndedAt),
                    Postings = { postings[row.Id].Select(posting => (int)posting.Version) },
                    Workers =
                    {
                        workers[row.Id]
                            .Select(worker => new StudyWorker
                            {
                                Name = worker.Name,
                                State =
                                    worker.Until == 0 ? "left"
                                    : worker.Until > now ? "working"
                                    : "lost",
                                Chunks = (int)worker.Chunks,
                            }),
                    },
                }
            )
        );
    }

    public async Task<StudyOrder> OrderAsync(string id) =>
        StudyJson.Read<StudyOrder>(
            StudyPack.Expand(
                new MemoryStream(
                    (
                        await session.ScalarAsync<byte[]>(
                            "select input from $.study_bodies where market = @market and id = @id",
                            new { market, id }
                        )
                    )!
                )
            )
        );

    public async Task<StudyReport> ReportAsync(string id, string seller = "")
    {
        var job = await JobAsync(id, seller);
        var report =
            job.State == StudyJob.Done
                ? StudyReport.Parser.ParseFrom(
                    await session.ScalarAsync<byte[]>(
                        "select report from $.study_bodies where market = @market and id = @id",
                        new { market, id }
                    )
                )
                : throw Refusal.NotNow($"Study '{id}' has no result: its state is {job.State}. {job.Cause}".TrimEnd());
        report.Study = job;
        return report;
    }

    /// <summary>The outlook that deadlines and submissions are judged against: the last one posted, or else the last one started that still stands.</summary>
    public async Task<(string Id, StudyOrder Order)> OfRecordAsync() =>
        await session.ScalarAsync<string>(
            """
            select s.id from $.studies s left join $.postings p on p.market = s.market and p.study = s.id
            where s.market = @market and s.kind = 'outlook' and s.state not in ('failed', 'cancelled') order by coalesce(p.version, 0) desc, s.number desc limit 1
            """,
            new { market }
        )
            is { } id
            ? (id, await OrderAsync(id))
            : throw Refusal.NotNow(
                $"Market '{market}' has no outlook, so its ELCC Resources are not known. Start one first."
            );

    private sealed record Row(
        long Number,
        string Id,
        string Kind,
        string Name,
        string Seller,
        string State,
        string Stage,
        long Pass,
        long ChunksDone,
        string Cause,
        long StartedAt,
        string StartedBy,
        long EndedAt
    );
}
