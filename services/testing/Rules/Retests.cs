using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>Manual 18, 8.7: which retests count, among one seller's registrations in one zone.</summary>
public sealed class Retests
{
    private const decimal OneRetestFrom = 0.25m;
    private const int DaysToRequest = 45;

    private static readonly TimeSpan ElectionNotice = TimeSpan.FromHours(48);

    private readonly List<TestedRegistration> tested = [];
    private readonly HashSet<string> failed = [];
    private readonly string? unknown;

    /// <param name="resources">The seller's committed demand resources in the zone, with their first tests standing.</param>
    public Retests(IEnumerable<DemandResource> resources)
    {
        foreach (
            var (resource, one) in resources.SelectMany(
                resource => resource.Registrations.Where(one => !one.Registration.Waived),
                (resource, one) => (resource, one)
            )
        )
        {
            tested.Add(one);
            var position = resource.ComplianceMw(one);
            unknown ??= position is null ? one.Registration.Id : null;
            if (position?.Exceeds(0) == true)
            {
                failed.Add(one.Registration.Id);
            }
        }

        var failedMw = tested
            .Where(one => failed.Contains(one.Registration.Id))
            .Sum(one => one.Registration.NominatedMw);
        AllowsOnlyOne = !(OneRetestFrom * tested.Sum(one => one.Registration.NominatedMw)).Exceeds(failedMw);
    }

    /// <summary>Whether 25% or more of the nominated MW failed. Then there is one retest, on request, and no election.</summary>
    public bool AllowsOnlyOne { get; }

    /// <summary>Our reading: the latest valid retest stands.</summary>
    public TestedRegistration Decide(TestedRegistration one)
    {
        if (one.Tests.Count < 2 || one.Registration.Waived)
        {
            return one;
        }

        if (unknown is not null)
        {
            return one with
            {
                Doubt =
                    $"Its retest cannot be judged until the first result of {unknown} is known. Supply what the other gaps ask for.",
            };
        }

        var (first, standing, notes) = (one.Tests[0], one.Tests[0], new List<RetestNote>());
        foreach (var retest in one.Tests.Skip(1))
        {
            var test = retest.Test;
            if (WhyInvalid(one, test, isSecond: standing != first) is { } cause)
            {
                notes.Add(new(test, "date", $"this retest does not count: {cause}"));
                continue;
            }

            if (AllowsOnlyOne && test.Requested is null && test.Day > LastDayToRequest(first.Test))
            {
                return one with
                {
                    Doubt =
                        $"Its retest of {test.Day:O} counts only if it was requested by {LastDayToRequest(first.Test):O}. Supply requested in load_tests.",
                };
            }

            var whyNotElected = WhyNotElected(test);
            notes.AddRange(
                whyNotElected is null ? [] : [new(test, "elected", $"the first result is not kept: {whyNotElected}")]
            );
            standing = test.Elected is not null && whyNotElected is null ? first : retest;
        }

        return one with
        {
            Standing = standing,
            Notes = notes,
        };
    }

    /// <summary>Before the 46th day after the test.</summary>
    private static DateOnly LastDayToRequest(LoadTest first) => first.Day.AddDays(DaysToRequest);

    private static bool IsInSeason(DateOnly test, DateOnly retest) =>
        Seasons.Of(test) == Seasons.Of(retest) || (test.Month, retest.Month) is (3, 5);

    private string? WhyInvalid(TestedRegistration one, LoadTest retest, bool isSecond)
    {
        var (registration, first) = (one.Registration, one.Tests[0].Test);
        var affiliates =
            registration.Affiliates.Length == 0
                ? [one]
                : tested.FindAll(other => other.Registration.Affiliates == registration.Affiliates);
        return !affiliates.Exists(other => failed.Contains(other.Registration.Id))
                ? $"neither {registration.Id} nor an affiliate failed the first test"
            : !IsInSeason(first.Day, retest.Day) ? $"it is not in the season of the test on {first.Day:O}"
            : affiliates.Find(other => other.Tests.All(test => test.Test.Day != retest.Day)) is { } absent
                ? $"its affiliate {absent.Registration.Id} was not retested that day"
            : AllowsOnlyOne && isSecond
                ? "25% or more of the seller's MW in the zone failed, so there is only one retest"
            : AllowsOnlyOne && retest.Requested > LastDayToRequest(first)
                ? $"25% or more of the seller's MW in the zone failed, so it had to be requested by {LastDayToRequest(first):O}"
            : null;
    }

    private string? WhyNotElected(LoadTest retest) =>
        retest.Elected is not { } elected ? null
        : AllowsOnlyOne ? "25% or more of the seller's MW in the zone failed"
        : retest.Start - elected.Instant < ElectionNotice ? "the election came less than 48 hours before the retest"
        : null;
}
