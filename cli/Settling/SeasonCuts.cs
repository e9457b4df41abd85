using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Cli.Settling;

/// <summary>
/// In the result files, a seller with a summer or winter product on a resource in any year has its rows there cut at the
/// seasons' ends in every year. The services work on one year at a time, and so cut only that year's.
/// </summary>
/// <param name="listed">The days for which the rows were listed. A part that has none of them is left out.</param>
internal sealed class SeasonCuts(List<PositionRow> positions, DateSpan listed)
{
    private readonly HashSet<(string Resource, string Seller)> seasonal =
    [
        .. positions.Where(row => row.CutBySeason).Select(row => (row.Resource, row.Seller)),
    ];

    public List<PositionRow> Positions() => [.. positions.SelectMany(PartsOf)];

    public List<Forfeit> Forfeits(List<Forfeit> forfeits) =>
        [.. forfeits.SelectMany(PartsOf).InOrder(row => [row.Start, row.End, row.Seller, row.Resource, row.Relief])];

    private List<DateSpan> SeasonsOf(string start, string end)
    {
        var days = Spans.Between(start, end);
        return days.Cut([DeliveryYear.Of(days.Start).WinterMonths()]).FindAll(part => part.Overlaps(listed));
    }

    private List<PositionRow> PartsOf(PositionRow row) =>
        row.CutBySeason || !seasonal.Contains((row.Resource, row.Seller))
            ? [row]
            : SeasonsOf(row.Start, row.End)
                .ConvertAll(days => new PositionRow(row) { Start = days.Start.ToText(), End = days.End.ToText() });

    private List<Forfeit> PartsOf(Forfeit row) =>
        !seasonal.Contains((row.Resource, row.Seller))
            ? [row]
            : SeasonsOf(row.Start, row.End)
                .ConvertAll(days => new Forfeit(row)
                {
                    Start = days.Start.ToText(),
                    End = days.End.ToText(),
                    Total = $"{Money.Parse(row.Amount) * days.Length}",
                });
}
