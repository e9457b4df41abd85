using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>Manual 18, 8.7: which retests count, among one seller's registrations in one zone.</summary>
public sealed class Retests
{
    private const decimal OneRetestFrom = 0.25m;
    private const int DaysToRequest = 45;
    private const string TooMuchFailed = "25% or more of the seller's MW in the zone failed";

    private static readonly TimeSpan ElectionNotice = TimeSpan.FromHours(48);

    private readonly List<TestedRegistration> allTested = [];

    /// <summary>The ids of the registrations that failed their first test.</summary>
    private readonly HashSet<string> failed = [];

    /// <summary>A registration whose first result a gap hides. While there is one, no retest can be judged.</summary>
    private readonly string? unknown;

    /// <param name="resources">
    /// The seller's committed demand resources in the zone, with their first tests standing.
    /// </param>
    public Retests(IEnumerable<DemandResource> resources)
    {
        foreach (var resource in resources)
        {
            foreach (var tested in resource.Registrations.Where(each => !each.Registration.Waived))
            {
                allTested.Add(tested);
                if (resource.ComplianceMw(tested) is not { } complianceMw)
                {
                    unknown ??= tested.Registration.Id;
                }
                else if (complianceMw.Exceeds(0))
                {
                    failed.Add(tested.Registration.Id);
                }
            }
        }

        var testedMw = allTested.Sum(each => each.Registration.NominatedMw);
        var failedMw = allTested.Where(HasFailed).Sum(each => each.Registration.NominatedMw);
        AllowsOnlyOne = failedMw.IsAtLeast(OneRetestFrom * testedMw);
    }

    /// <summary>
    /// Whether 25% or more of the nominated MW failed. Then there is one retest, on request, and no election.
    /// </summary>
    public bool AllowsOnlyOne { get; }

    /// <summary>Decides which of a registration's tests stands. Our reading: it is the latest valid retest.</summary>
    public TestedRegistration Decide(TestedRegistration tested)
    {
        if (tested.Tests.Count < 2 || tested.Registration.Waived)
        {
            return tested;
        }

        if (unknown is not null)
        {
            var doubt = $"Its retest cannot be judged until the first result of {unknown} is known.";
            return tested with { Doubt = $"{doubt} Supply what the other gaps ask for." };
        }

        var first = tested.Tests[0];
        var deadline = LastDayToRequest(first.Test);
        var standing = first;
        var notes = new List<RetestNote>();
        foreach (var measured in tested.Tests.Skip(1))
        {
            var retest = measured.Test;
            if (WhyInvalid(tested, retest, isSecond: standing != first) is { } cause)
            {
                notes.Add(new(retest, "date", $"this retest does not count: {cause}"));
                continue;
            }

            // A retest that was held by the deadline must have been requested by then.
            var needsRequestDate = AllowsOnlyOne && retest.Day > deadline;
            if (needsRequestDate && retest.Requested is null)
            {
                var doubt = $"Its retest of {retest.Day:O} counts only if it was requested by {deadline:O}.";
                return tested with { Doubt = $"{doubt} Supply requested in load_tests." };
            }

            var keepsFirstResult = retest.Elected is not null;
            if (retest.Elected is { } elected && WhyElectionFails(retest, elected) is { } objection)
            {
                notes.Add(new(retest, "elected", $"the first result is not kept: {objection}"));
                keepsFirstResult = false;
            }

            standing = keepsFirstResult ? first : measured;
        }

        return tested with
        {
            Standing = standing,
            Notes = notes,
        };
    }

    /// <summary>The one retest must be requested before the 46th day after the first test.</summary>
    private static DateOnly LastDayToRequest(LoadTest first) => first.Day.AddDays(DaysToRequest);

    private static bool IsInSeason(DateOnly test, DateOnly retest)
    {
        var isMayAfterMarch = test.Month == 3 && retest.Month == 5;
        return Seasons.Of(test) == Seasons.Of(retest) || isMayAfterMarch;
    }

    private bool HasFailed(TestedRegistration tested) => failed.Contains(tested.Registration.Id);

    /// <summary>A registration and the others of its affiliate group.</summary>
    private List<TestedRegistration> WithAffiliates(TestedRegistration tested)
    {
        var group = tested.Registration.Affiliates;
        return group.Length == 0 ? [tested] : allTested.FindAll(other => other.Registration.Affiliates == group);
    }

    /// <summary>The first rule that a retest breaks, or null if it counts.</summary>
    private string? WhyInvalid(TestedRegistration tested, LoadTest retest, bool isSecond)
    {
        var affiliates = WithAffiliates(tested);
        if (!affiliates.Exists(HasFailed))
        {
            return $"neither {tested.Registration.Id} nor an affiliate failed the first test";
        }

        var first = tested.Tests[0].Test;
        if (!IsInSeason(first.Day, retest.Day))
        {
            return $"it is not in the season of the test on {first.Day:O}";
        }

        var absent = affiliates.Find(affiliate => affiliate.Tests.All(test => test.Test.Day != retest.Day));
        if (absent is not null)
        {
            return $"its affiliate {absent.Registration.Id} was not retested that day";
        }

        if (!AllowsOnlyOne)
        {
            return null;
        }

        if (isSecond)
        {
            return $"{TooMuchFailed}, so there is only one retest";
        }

        var deadline = LastDayToRequest(first);
        return retest.Requested > deadline ? $"{TooMuchFailed}, so it had to be requested by {deadline:O}" : null;
    }

    /// <summary>Why the seller's election to keep the first result has no effect, or null if it holds.</summary>
    private string? WhyElectionFails(LoadTest retest, EasternTime elected)
    {
        if (AllowsOnlyOne)
        {
            return TooMuchFailed;
        }

        var notice = retest.Start - elected.Instant;
        return notice < ElectionNotice ? "the election came less than 48 hours before the retest" : null;
    }
}
