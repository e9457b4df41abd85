using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Sense;
using Capsettle.Testing.Rules;

namespace Capsettle.Testing;

/// <summary>Finds demand resources whose ICAP, commitment and registrations disagree, so that MW pay twice or not at all.</summary>
internal sealed class DemandWarnings(TestingBook book)
{
    // Nominations are rounded one by one, so their sum may miss the ICAP by a little.
    private const decimal Rounding = 0.01m;

    public List<Problem> Find()
    {
        var failedZones = book
            .ZoneAssessments.Where(assessment => !assessment.IsOfPrd && assessment.ShortfallMw?.Number > 0)
            .Select(assessment => Keys.Of(assessment.Seller, assessment.Zone, $"{assessment.Year}"))
            .ToHashSet();
        var warnings = new List<Problem?>();
        foreach (var any in book.Registrations.Rows.DistinctBy(row => Keys.Of(row.Resource, row.Year.StartYear)))
        {
            var position = book.PositionOf(any.Resource, any.Year.StartYear);
            if (position is null || position.Type != ResourceType.Demand.Name())
            {
                continue;
            }

            var registrations = book.RegistrationsOf(position.Resource, position.Year);
            var paysLoadTest = position.Holdings.Any(holding =>
                failedZones.Contains(Keys.Of(holding.Seller, position.Zone, $"{position.Year}"))
            );
            warnings.Add(UnderRegistered(position, registrations));
            warnings.Add(paysLoadTest ? ChargedTwice(position, registrations) : null);
        }

        return [.. warnings.OfType<Problem>()];
    }

    /// <summary>Manual 18, 8.2.2: a demand resource has only the MW that its registrations nominate.</summary>
    private static Problem? UnderRegistered(Position position, IReadOnlyList<Registration> registrations)
    {
        var year = new DeliveryYear(position.Year);
        var owners = position.Holdings.Where(holding => holding.Owned is not null).ToList();
        var stretches = year.Days.Cut(Nominations.Changes(registrations));
        var (days, icapMw, registeredMw) = stretches
            .Select(stretch =>
                (
                    Days: stretch,
                    IcapMw: Size.MostOnOneDay(owners.FindAll(holding => holding.Days.Span.Overlaps(stretch))),
                    RegisteredMw: Nominations.DailyValueMw(registrations, stretch.Start)
                )
            )
            .MaxBy(stretch => (stretch.IcapMw * (1 - Rounding)) - stretch.RegisteredMw);
        if (registeredMw.IsAtLeast(icapMw * (1 - Rounding)))
        {
            return null;
        }

        var first = registrations[0];
        var when = stretches.Count == 1 ? "" : $" for {days}";
        var seen =
            $"{position.Resource} has {icapMw.InWords()} MW of ICAP, but only {registeredMw.InWords()} MW are registered{when} "
            + "(Manual 18, 8.2.2), so its deficiency charge may be too low";
        var slip = new Slip(Slip.Rule, "nominated_mw", seen, "a missing registration, or the MW sold given as ICAP")
        {
            Advice = $"Register the rest, or lower icap_mw in capacity to {registeredMw.InWords()}",
            Sellers = position.Holdings.Select(holding => holding.Seller),
        };
        return slip.At(first.Fact, first.Year.Days);
    }

    /// <summary>The load test is held against the whole commitment, even the part that pays the deficiency charge.</summary>
    private Problem? ChargedTwice(Position position, IReadOnlyList<Registration> registrations)
    {
        var demand = book.DemandOf(position);
        var tested = demand.Registrations.Where(one => !one.Registration.Waived).ToList();
        var committedMw = demand.SummerAverages.Values.Sum();
        if (!demand.IsKnown || !committedMw.Exceeds(0) || tested.Exists(one => one.ReductionMw is null))
        {
            return null;
        }

        var factor = position.Factor.Final.Number;
        var deliveredPart = 1 - (SummerShortageMw(position, factor) / committedMw);
        var ofDelivered = tested.Sum(one =>
            (demand.ShareMw(one.Registration) * deliveredPart) - (one.ReductionMw!.Value * factor)
        );
        var twiceMw = tested.Sum(demand.ShortfallMw).ExcessOver(Math.Max(0, ofDelivered));
        if (!twiceMw.Exceeds(committedMw * Rounding))
        {
            return null;
        }

        var seen =
            $"at least {twiceMw.InWords()} MW of {position.Resource}'s UCAP pay both the deficiency and the load test charge";
        var slip = new Slip(Slip.Rule, "nominated_mw", seen, "more MW sold than the resource has")
        {
            Advice = position.Follows(RuleOption.LoadTestShortfall)
                ? "The load_test_shortfall option tests all that is nominated, and that is more than the ICAP"
                : "The load_test_shortfall option tests only the MW that are nominated",
            Sellers = position.Holdings.Select(holding => holding.Seller),
        };
        return slip.At(registrations[0].Fact, demand.Year.Days);
    }

    /// <summary>
    /// The mean shortage from 1 June to 30 September, the days of the commitment that is tested. What a fall in the
    /// class rating caused is left out: it strikes every resource alike, and says nothing of this one's rows.
    /// </summary>
    private static decimal SummerShortageMw(Position position, decimal factor)
    {
        var summer = new DeliveryYear(position.Year).JuneToSeptember();
        var soldAt = Math.Max(factor, position.Factor.Bra?.Number ?? factor);
        var mwDays = position.Holdings.Sum(holding =>
            holding.Days.Span.Intersect(summer) is { } days ? holding.ShortageMw(soldAt) * days.Length : 0
        );
        return mwDays / summer.Length;
    }
}
