using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Explaining;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Allocation.Explaining;

public sealed class TallyApi(Node node) : TallyService.TallyServiceBase
{
    public override Task<Tallies> TallyCredits(TallyRequest request, ServerCallContext context) =>
        node.ViewAsync(
            request.View.Market,
            request.View.Entry,
            book => book.Rehearse(book.InputsFor(request.View).Inputs, _ => Count((AllocationBook)book, request)),
            context.CancellationToken
        );

    private static Tallies Count(AllocationBook book, TallyRequest request)
    {
        var (tallies, gaps) = (new Tallies(), new GapLog());
        foreach (var span in request.Spans)
        {
            var credited = new Dictionary<string, Money>();

            // Days with the same total and the same obligations split alike.
            foreach (
                var alike in book
                    .Totals.In(span.Days.Span)
                    .Where(billed => span.Charge.Admits(billed.Charge.Name()))
                    .GroupBy(
                        billed =>
                            (billed.Total, Shares: book.AllocatorOf(DeliveryYear.Of(billed.Day)).SharesOn(billed.Day)),
                        billed => billed.Day
                    )
            )
            {
                if (alike.Key.Shares is not { } shares)
                {
                    alike.ToList().ForEach(day => book.AllocatorOf(DeliveryYear.Of(day)).ReportUncredited(day, gaps));
                    continue;
                }

                foreach (
                    var (lse, amount) in shares
                        .Lses.Zip(shares.Split(alike.Key.Total))
                        .Where(credit => request.Lse.Admits(credit.First))
                )
                {
                    credited[lse] = credited.GetValueOrDefault(lse) + (amount * alike.Count());
                }
            }

            tallies.Tallies_.Add(
                new LseTotals
                {
                    Credits =
                    {
                        credited.Select(credit => new Credit { Lse = credit.Key, Amount = credit.Value.ToString() }),
                    },
                }
            );
        }

        tallies.Gaps.Add(gaps.ToList());
        return tallies;
    }
}
