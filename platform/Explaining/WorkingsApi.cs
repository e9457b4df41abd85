using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Platform.Explaining;

/// <summary>
/// The calls behind explanations, comparisons and what-ifs, which every service answers alike. None of them commits.
/// </summary>
public sealed class WorkingsApi(Node node) : WorkingsService.WorkingsServiceBase
{
    public override Task<Answers> Explain(Questions request, ServerCallContext context) =>
        node.ViewAsync(
            request.Market,
            request.Entry,
            book => new Working(node.Name, book, request.OwnOnly).Answer(request.Questions_),
            context.CancellationToken
        );

    public override Task<StandingEntries> ReadStanding(ReadStandingRequest request, ServerCallContext context) =>
        node.ViewAsync(
            request.Market,
            request.Entry,
            book =>
            {
                var bodies = request
                    .Kinds.SelectMany(book.Standing)
                    .Where(entry => entry.Key.StartsWith(request.KeyPrefix, StringComparison.Ordinal))
                    .Select(entry => entry.Body)
                    .ToList();
                return new StandingEntries
                {
                    Facts = { bodies.OfType<Fact>().Where(fact => !fact.Withdrawn) },
                    Results =
                    {
                        bodies.OfType<Result>().Where(result => result.StateCase != Result.StateOneofCase.None),
                    },
                };
            },
            context.CancellationToken
        );

    public override Task<Rehearsal> Rehearse(RehearseRequest request, ServerCallContext context) =>
        node.ViewAsync(
            request.Market,
            request.Entry,
            book =>
            {
                var (inputs, differences) = book.InputsFor(request);
                var (after, problems) = book.Rehearse(inputs, changed =>
                    (changed, request.Audit ? book.FindProblems().Where(problem => !problem.Warning).ToList() : [])
                );
                return new Rehearsal
                {
                    After = { after },
                    Before =
                    {
                        after.Select(result =>
                            book.Current(result.Kind, result.Key)?.Body as Result
                            ?? new Result { Kind = result.Kind, Key = result.Key }
                        ),
                    },
                    Facts = { differences },
                    Problems = { problems.Count == 0 ? [] : problems.Except(book.FindProblems()) },
                };
            },
            context.CancellationToken
        );
}
