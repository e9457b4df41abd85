using System.Collections.Concurrent;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>A seller's stake in a resource on one day and at one level of commitment, as <see cref="StakedDays"/> gives it.</summary>
/// <param name="Limit">The stop-loss for that day's intervals.</param>
internal sealed record Stake(
    decimal CommittedMw,
    decimal CommittedIcapMw,
    decimal RpmMw,
    decimal Share,
    decimal IcapMw,
    Money Limit
)
{
    /// <summary>What all the owners own together, since a reading is of the whole resource.</summary>
    public double WholeIcapMw { get; init; }
}

/// <summary>A seller's exposure set against a study, with all that its simulated years share. Lists by resource are in the exposure's order.</summary>
internal sealed class SellerModel
{
    private static readonly EmergencyStretch RtoWide = new() { IsRtoWide = true };

    private readonly Product[] products;
    private readonly ConcurrentDictionary<DateOnly, Stake[]?[]> stakesByDay = [];
    private readonly ConcurrentDictionary<(DateOnly Day, int ClockHour), Stake[]?[]> stakesByHour = [];

    public SellerModel(StudyModel model, SellerTerms terms)
    {
        Terms = terms;
        Exposure = Exposure.Parser.ParseFrom(terms.Exposure);
        Year = new DeliveryYear(Exposure.Year);
        Matches = Matching.Of(model, Exposure);
        Rates = [.. Exposure.Resources.Select(resource => resource.Rate.Number)];
        Performers = [.. Exposure.Resources.Select(resource => resource.Type.To<ResourceType>().AssessedAs())];
        products = [.. Exposure.Resources.Select(resource => resource.Product.To<Product>())];
        NettedTogether =
        [
            .. Enumerable
                .Range(0, Resources)
                .Where(place => Performers[place] is Performer.Demand or Performer.PriceResponsiveDemand)
                .GroupBy(place => Performers[place], (_, places) => places.ToArray()),
        ];
    }

    public SellerTerms Terms { get; }

    public Exposure Exposure { get; }

    public DeliveryYear Year { get; }

    public Match?[] Matches { get; }

    public decimal[] Rates { get; }

    public Performer[] Performers { get; }

    /// <summary>The places of the seller's demand resources, and apart from them those of its price responsive demand.</summary>
    public int[][] NettedTogether { get; }

    public int Resources => Rates.Length;

    /// <summary>The number of levels of commitment. The first is the commitment as it stands.</summary>
    public int Levels => Exposure.Resources[0].Levels.Count;

    /// <summary>The start of a clock hour of a day. One that the clocks skip is taken as the next.</summary>
    public static TimeMark StartOf(DateOnly day, int clockHour)
    {
        // A day on which the clocks go forward reaches each hour one sooner.
        var start = TimeMark.StartOf(day) + (Math.Max(0, clockHour - 1) * TimeMark.InAnHour);
        while (start.Clock.Hour < clockHour)
        {
            start += TimeMark.InAnHour;
        }

        return start;
    }

    /// <summary>A study's day takes the case's by month and day, and 29 February takes the 28th's.</summary>
    public DateOnly CaseDayOf(DateOnly studyDay)
    {
        var calendarYear = studyDay.Month >= Year.FirstDay.Month ? Year.StartYear : Year.StartYear + 1;
        return new DateOnly(calendarYear, studyDay.Month, studyDay is { Month: 2, Day: 29 } ? 28 : studyDay.Day);
    }

    /// <summary>By resource and level: the stakes that an RTO-wide emergency in that hour assesses. Null for any other resource.</summary>
    public Stake[]?[] AssessedAt(DateOnly day, int clockHour) =>
        stakesByHour.GetOrAdd(
            (day, clockHour),
            static (key, seller) => seller.FindAssessed(key.Day, key.ClockHour),
            this
        );

    private Stake[]?[] FindAssessed(DateOnly day, int clockHour)
    {
        var start = StartOf(day, clockHour);
        var ofDay = stakesByDay.GetOrAdd(day, _ => [.. Exposure.Resources.Select(resource => StakesOn(day, resource))]);
        return
        [
            .. ofDay.Select((stakes, i) => RtoWide.Assesses(Performers[i], products[i], "", "", start) ? stakes : null),
        ];
    }

    private Stake[]? StakesOn(DateOnly day, ExposedResource resource)
    {
        var month = (day.Month + 12 - Year.FirstDay.Month) % 12;
        var stakes = new Stake[resource.Levels.Count];
        foreach (var (i, level) in resource.Levels.Index())
        {
            if (level.Stakes.FirstOrDefault(run => run.Days.Contains(day)) is not { } staked)
            {
                return null;
            }

            var limit = new Money(level.LimitCents[month]);
            stakes[i] = new Stake(
                staked.CommittedMw,
                staked.CommittedIcapMw,
                staked.RpmMw,
                staked.Share,
                staked.IcapMw,
                limit
            )
            {
                WholeIcapMw = (double)staked.WholeIcapMw.Number,
            };
        }

        return stakes;
    }
}
