using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Platform.Explaining;

/// <summary>
/// The calls behind explanations, comparisons and what-ifs, which every service answers alike. None of them commits.
/// </summary>
public sealed class WorkingsApi(Node node) : WorkingsService.WorkingsServiceBase
{
    public override Task<Answers> Explain(Questions request, ServerCallContext context) =>
        node.ViewAsync(request.Market, request.Entry, books => ExplainAsync(books, request), context.CancellationToken);

    public override Task<StandingEntries> ReadStanding(ReadStandingRequest request, ServerCallContext context) =>
        node.ViewAsync(
            request.Market,
            request.Entry,
            books => StandingAsync(books, request),
            context.CancellationToken
        );

    public override Task<Rehearsal> Rehearse(RehearseRequest request, ServerCallContext context) =>
        node.ViewAsync(
            request.Market,
            request.Entry,
            books => RehearseAsync(books, request),
            context.CancellationToken
        );

    private static async Task<StandingEntries> StandingAsync(MarketBooks books, ReadStandingRequest request)
    {
        var standing = new StandingEntries();
        foreach (var kind in request.Kinds)
        {
            var selection = new Selection(kind, request.Days?.Span ?? Spans.Always)
            {
                KeyPrefix = request.KeyPrefix,
                NamesOnly = request.NamesOnly,
            };
            var entries = await books.StandingAsync(selection);
            var bodies = entries.ConvertAll(entry => entry.Body);
            standing.Facts.Add(bodies.OfType<Fact>().Where(fact => !fact.Withdrawn));
            standing.Results.Add(
                bodies.OfType<Result>().Where(result => result.StateCase != Result.StateOneofCase.None)
            );
        }

        return standing;
    }

    private static async Task<Rehearsal> RehearseAsync(MarketBooks books, RehearseRequest request)
    {
        var rehearsed = await RehearsedBooks.OfAsync(books, request);
        var rehearsal = new Rehearsal { Facts = { rehearsed.Differences } };
        foreach (var (after, _, before) in rehearsed.Results)
        {
            rehearsal.After.Add((Result)after.Body!);
            rehearsal.Before.Add(before?.Body as Result ?? new Result { Kind = after.Kind, Key = after.Key });
        }

        if (request.Audit && await FaultsAsync(rehearsed) is { Count: > 0 } faults)
        {
            rehearsal.Problems.Add(faults.Except(await FaultsAsync(books)));
        }

        return rehearsal;

        async Task<List<Problem>> FaultsAsync(MarketBooks side)
        {
            var years = rehearsed.YearsAffected;
            var read = years.Count > LoadedBooks.MostYears ? side.InPassing : side;
            return (await read.ProblemsAsync(years, withSlips: false)).FindAll(problem => !problem.Warning);
        }
    }

    private async Task<Answers> ExplainAsync(MarketBooks books, Questions request)
    {
        var byYear = await books.ReadAsync(null, (Book common) => request.Questions_.ToLookup(common.YearOf));
        var answers = new Answers();
        foreach (var questions in byYear)
        {
            answers.MergeFrom(
                await books.ReadAsync(questions.Key, (Book book) =>
                    new Working(node.Name, book, request.OwnOnly).Answer(questions)
                )
            );
        }

        return answers;
    }
}
