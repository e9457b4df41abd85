using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules.Performance;

/// <summary>The terms on which one seller would be charged for a year's emergencies, for a study of its risk to price.</summary>
public sealed class Exposures(string seller, DeliveryYear year, PriceTable? prices, ParameterTable? parameters)
{
    /// <summary>The commitment as it stands comes first.</summary>
    private static readonly int[] CutPercents = [0, 10, 25, 50];

    private readonly List<string> lacks = [];

    /// <summary>What is missing for the resources so far. Their terms mean nothing unless it is empty.</summary>
    public IReadOnlyList<string> Lacks => lacks;

    /// <summary>An upgrade is assessed only when its own LDA is the whole area, and a simulated emergency is RTO-wide.</summary>
    public static bool IsExposed(Position position, string seller) =>
        position.Type.To<ResourceType>().AssessedAs() != Performer.TransmissionUpgrade
        && position.Holdings.Any(holding => holding.Seller == seller && holding.IsStake);

    public ExposedResource Of(Position position, string elccClass)
    {
        var rate = NonPerformanceRate.In(position.Lda, year, parameters);
        if (rate is null)
        {
            lacks.Add($"Net CONE for {year} is missing. Supply a row for {position.Lda} or the RTO in lda_parameters.");
        }

        return new ExposedResource
        {
            Resource = position.Resource,
            ElccClass = elccClass,
            Type = position.Type,
            Product = position.Product,
            Rate = rate ?? 0,
            Levels = { CutPercents.Select(percent => LevelOf(position, percent)) },
        };
    }

    /// <summary>The runs of days between any two changes of any owner's, in which the seller has a stake.</summary>
    private IEnumerable<StakedDays> StakesIn(Position position)
    {
        var factor = position.Factor.Final?.Number;
        var isGenerator = position.Type.To<ResourceType>().AssessedAs() == Performer.Generator;
        var spans = position.Holdings.Select(holding => holding.Days.Span);
        var changes = spans.SelectMany(span => new[] { span.Start, span.End.AddDays(1) }).Distinct().Order().ToList();
        foreach (var (start, next) in changes.Zip(changes.Skip(1)))
        {
            var stakes = position.Holdings.Where(holding => holding.Days.Contains(start) && holding.IsStake).ToList();
            if (stakes.Find(holding => holding.Seller == seller) is not { } own)
            {
                continue;
            }

            var icapOwedMw = isGenerator ? 0 : own.CommittedIcapMw(factor);
            if (
                own.CommittedMw(factor) is not { } owedMw
                || own.ShareAmong(stakes, factor) is not { } share
                || icapOwedMw is null
            )
            {
                lacks.Add($"A gap hides the ICAP, commitment or factor of {position.Resource} on {start.ToText()}.");
                yield break;
            }

            yield return new StakedDays
            {
                Days = new DateSpan(start, next.AddDays(-1)),
                CommittedMw = owedMw,
                CommittedIcapMw = icapOwedMw.Value,
                RpmMw = own.CommitmentMw,
                Share = share,
                IcapMw = own.IcapMw,
                WholeIcapMw = stakes.Sum(holding => holding.IcapMw),
            };
        }
    }

    private CommitmentLevel LevelOf(Position position, int cutPercent)
    {
        var cut = cutPercent / 100m;
        var lessened = position.Clone();
        var own = lessened.Holdings.Where(holding => holding.Seller == seller);
        foreach (var commitment in own.SelectMany(holding => holding.Commitments))
        {
            commitment.Mw = commitment.Mw.Number * (1 - cut);
        }

        var level = new CommitmentLevel { CutPercent = cutPercent, Stakes = { StakesIn(lessened) } };
        foreach (var month in BillMonth.In(year.Days))
        {
            var limit = StopLossLimit.Of(lessened, seller, month, prices, parameters);
            level.LimitCents.Add(limit.Amount.Least.Cents);
            if (limit is { Price: null, HighestMw: > 0 } && year.HasStopLossAtAuctionPrice)
            {
                lacks.Add(
                    $"The stop-loss for {year} needs a price in auction {StopLossLimit.BaseAuction} for {position.Lda} or an LDA around it."
                );
            }
        }

        if (CreditOf(position, cut) is { } credit)
        {
            level.CreditGivenUpCents = credit.Cents;
        }

        return level;
    }

    /// <summary>What a part of the commitment earns in the year, at each day's weighted price. Null where one is missing.</summary>
    private Money? CreditOf(Position position, decimal part)
    {
        var pricing = new Pricing(year, prices, clearedOnly: false, reportMissing: (_, _) => { });
        var total = default(Money);
        foreach (var holding in position.Holdings.Where(one => one.Seller == seller && one.CommitmentMw.Exceeds(0)))
        {
            var days = holding.Days.Span;
            if (holding.InForce.Count == 0 || pricing.WeightedPrice(holding.InForce, days) is not { } price)
            {
                return null;
            }

            total += Money.Of(part * holding.CommitmentMw, price) * days.Length;
        }

        return total;
    }
}
