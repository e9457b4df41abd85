using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Platform.Storage;
using Google.Protobuf;

namespace Capsettle.Elcc.Postings;

/// <summary>The SQL of one market's postings. None is ever updated.</summary>
internal sealed class PostingStore(Session session, string market)
{
    public async Task<List<Posting>> RecordsAsync() =>
        (
            await session.QueryAsync<string>(
                "select record from $.postings where market = @market order by version",
                new { market }
            )
        ).ConvertAll(StudyJson.Read<Posting>);

    /// <summary>One version, or all of them.</summary>
    public async Task<List<RatingPosting>> ListAsync(int? version = null) =>
        (
            await session.QueryAsync<byte[]>(
                "select body from $.postings where market = @market and version between @first and @last order by version",
                new
                {
                    market,
                    first = version ?? 1,
                    last = version ?? int.MaxValue,
                }
            )
        ).ConvertAll(body => RatingPosting.Parser.ParseFrom(body));

    public Task AddAsync(Posting record, RatingPosting posting) =>
        session.ExecuteAsync(
            "insert into $.postings values (@market, @Version, @Study, @record, @body)",
            new
            {
                market,
                posting.Version,
                posting.Study,
                record = StudyJson.Write(record),
                body = posting.ToByteArray(),
            }
        );
}
