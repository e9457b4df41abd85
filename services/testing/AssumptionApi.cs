using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Testing.Rules;
using Grpc.Core;

namespace Capsettle.Testing;

/// <summary>Says which of the missing tests are not yet due. Only a test whose absence is a gap is assumed.</summary>
public sealed class AssumptionApi(Node node) : AssumptionService.AssumptionServiceBase
{
    public override Task<FoundAssumptions> FindAssumptions(MonthEndRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            async books =>
            {
                var asOf = request.AsOf.ToDate();
                var toCome = new DateSpan(asOf, DateOnly.MaxValue);
                var years = MarketProblems.InYearsOf(request.Market, Spans.Between(request.Start, request.End)).Days();
                var found = years.Intersect(toCome) is { } days
                    ? await books.RowsAsync(days, (TestingBook book) => Of(book, asOf))
                    : [];
                return new FoundAssumptions
                {
                    Assumptions = { found.InOrder(one => [one.Subject, one.Due, one.Message]) },
                };
            },
            context.CancellationToken
        );

    private static IEnumerable<Assumption> Of(TestingBook book, DateOnly asOf)
    {
        foreach (
            var gaps in book
                .TestGaps.Where(gap => gap.Missing is "rating_test" or "load_test")
                .GroupBy(gap => gap.Resource)
        )
        {
            if (book.PositionOf(gaps.Key, book.Year!.Value.StartYear) is not { } position)
            {
                continue;
            }

            var assumptions = position.Type.To<ResourceType>().IsTested
                ? TestsNotDue.Of(book.UnitOf(position), gaps, asOf)
                : TestsNotDue.Of(position, book.MeasuredRegistrationsOf(position.Resource, position.Year), asOf);
            foreach (var assumption in assumptions)
            {
                yield return assumption;
            }
        }
    }
}
