using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>One payer's line on each of two sides, over days on which neither changes. One side may have none.</summary>
public sealed record LinePair(DateSpan Days, ChargeLine? Before, ChargeLine? After)
{
    public ChargeLine Either => After ?? Before!;

    public static string[] PayerOf(ChargeLine line) =>
        [line.Charge, line.Seller, line.Resource, line.Zone, line.Product, line.Basis, line.Row];

    /// <summary>Each payer's pairs by date, with the payers in order.</summary>
    public static IEnumerable<List<LinePair>> ByPayer(IEnumerable<ChargeLine> before, IEnumerable<ChargeLine> after) =>
        from sides in before
            .Select(line => (Line: line, IsAfter: false))
            .Concat(after.Select(line => (Line: line, IsAfter: true)))
            .GroupBy(one =>
                (
                    one.Line.Charge,
                    one.Line.Seller,
                    one.Line.Resource,
                    one.Line.Zone,
                    one.Line.Product,
                    one.Line.Basis,
                    one.Line.Row
                )
            )
            .InOrder(alike => PayerOf(alike.First().Line))
        let lines = sides.Select(one => (one.Line, one.IsAfter, Days: one.Line.Span())).ToList()
        select (
            from run in Timeline.Runs(lines.Select(one => one.Days))
            from days in run.Cut(lines.Select(one => one.Days))
            select new LinePair(
                days,
                lines.Find(one => !one.IsAfter && one.Days.Overlaps(days)).Line,
                lines.Find(one => one.IsAfter && one.Days.Overlaps(days)).Line
            )
        ).ToList();
}
