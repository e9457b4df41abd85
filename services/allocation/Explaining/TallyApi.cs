using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Explaining;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Allocation.Explaining;

/// <summary>What allocation derives when asked: as the book stands, as it stood, or as a rehearsal would leave it.</summary>
public sealed class TallyApi(Node node) : TallyService.TallyServiceBase
{
    public override Task<Tallies> TallyCredits(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, book => Count(book, request));

    public override Task<FoundGaps> FindGaps(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, book => new FoundGaps
        {
            Gaps = { new Credits(book, request.Spans.FirstOrDefault()?.Days.Span ?? Spans.Always).Gaps() },
        });

    public override Task<DaysWithoutShare> FindDaysWithoutShare(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, book => new DaysWithoutShare
        {
            Days = { book.DaysWithoutShare(request.Lse, Spans.Always).Select(days => (Days)days) },
        });

    private static Tallies Count(AllocationBook book, TallyRequest request)
    {
        var tallies = new Tallies();
        var gaps = new GapLog();
        foreach (var span in request.Spans)
        {
            var credits = new Credits(book, span.Days.Span);
            credits.ReportUncredited(total => span.Charge.Admits(total.Kind.Name), gaps);
            var shared = credits.Totals.Where(total => total.Shares is not null && span.Charge.Admits(total.Kind.Name));
            tallies.Tallies_.Add(AddUp(shared, request.Lse));
        }

        tallies.Gaps.Add(gaps.ToList());
        return tallies;
    }

    private static LseTotals AddUp(IEnumerable<SharedTotal> totals, string onlyLse)
    {
        var credited = new Dictionary<string, Money>();

        // Days with the same total and the same obligations split alike.
        foreach (var (alike, days) in totals.CountBy(total => (total.Total, Shares: total.Shares!)))
        {
            foreach (
                var (lse, amount) in alike
                    .Shares.Lses.Zip(alike.Shares.Split(alike.Total))
                    .Where(credit => onlyLse.Admits(credit.First))
            )
            {
                credited[lse] = credited.GetValueOrDefault(lse) + (amount * days);
            }
        }

        return new LseTotals
        {
            Credits = { credited.Select(credit => new Credit { Lse = credit.Key, Amount = credit.Value.ToString() }) },
        };
    }

    private Task<T> ViewAsync<T>(TallyRequest request, ServerCallContext context, Func<AllocationBook, T> read) =>
        node.ViewAsync(
            request.View.Market,
            request.View.Entry,
            book => book.Rehearse(book.InputsFor(request.View).Inputs, _ => read((AllocationBook)book)),
            context.CancellationToken
        );
}
