using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>Manual 18, 9.1.7: on each day, a DER aggregation is short by its commitment less its best test x f.</summary>
public sealed class DerTest(Position position, IReadOnlyList<TestedRegistration> registrations)
{
    public Position Position => position;

    /// <summary>The rows of the best test that can be worked out, of which the earlier wins a tie. Null where none can.</summary>
    public List<MeasuredTest>? Best { get; } =
        registrations
            .SelectMany(one => one.Tests)
            .GroupBy(row => row.Test.Day)
            .Where(test => test.All(row => row.ReductionMw is not null))
            .OrderBy(test => test.Key)
            .MaxBy(test => test.Sum(row => row.ReductionMw))
            ?.ToList();

    /// <summary>A test is the sum of the registrations' rows of one date.</summary>
    public decimal? BestMw => Best?.Sum(row => row.ReductionMw);

    private MeasuredTest? Unmeasured =>
        registrations.SelectMany(one => one.Tests).FirstOrDefault(row => row.ReductionMw is null);

    public List<Holding> CommittedOn(DateOnly day) =>
        [
            .. position.Holdings.Where(holding =>
                holding.Days.Contains(day) && (holding.Undecided || holding.CommitmentMw.Exceeds(0))
            ),
        ];

    /// <summary>Our reading: sellers share the resource's shortfall by their commitments.</summary>
    public Assessment Assess()
    {
        var assessment = new Assessment { Position = position };
        var gaps = new GapLog();
        var year = new DeliveryYear(position.Year);
        foreach (var days in year.Days.Cut(position.Holdings.Select(holding => holding.Days.Span)))
        {
            var holdings = CommittedOn(days.Start);
            var committedMw = holdings.Sum(holding => holding.CommitmentMw);
            var shortfallMw = holdings.Count == 0 ? 0 : ShortfallMw(holdings, days, gaps);
            foreach (var holding in shortfallMw == 0 ? [] : holdings)
            {
                assessment.Shortfalls.Add(
                    new Shortfall
                    {
                        Charge = Charge.DerTest.Name(),
                        Seller = holding.Seller,
                        Days = days,
                        Basis = Basis.Rpm.Name(),
                        Mw = shortfallMw is { } mw ? mw * (holding.CommitmentMw / committedMw) : (decimal?)null,
                    }
                );
            }
        }

        assessment.Gaps.Add(gaps.ToList());
        return assessment;
    }

    private decimal? ShortfallMw(List<Holding> holdings, DateSpan days, GapLog gaps)
    {
        var withheld = Withheld.FromSeller("", position.Resource, days, Charge.DerTest.Kind());
        if (position.Factor.Final is not { } factor || holdings.Exists(holding => holding.Undecided))
        {
            foreach (var gap in position.Gaps.Where(gap => gap.Days.Overlaps(days)))
            {
                gaps.Add(GapCause.Of(gap), gap.Days, withheld);
            }

            return null;
        }

        var shortfallMw = holdings.Sum(holding => holding.CommitmentMw).ExcessOver((BestMw ?? 0) * factor.Number);

        // A test that cannot be worked out could only be a better one, so it matters only where the rest fall short.
        if (shortfallMw == 0 || (Best is not null && Unmeasured is null))
        {
            return shortfallMw;
        }

        gaps.Add(WhatIsMissing(), days, withheld);
        return null;
    }

    private GapCause WhatIsMissing()
    {
        if (Unmeasured is { } row)
        {
            var message = $"The reduction of {row.Test.Registration} on {row.Test.Day:O} cannot be worked out.";
            return GapCause.OfResource(position.Resource, "meter_data", $"{message} Supply {row.Lacks}.");
        }

        var year = new DeliveryYear(position.Year);
        return registrations.Count == 0
            ? DemandResource.NoRegistration(position)
            : GapCause.OfResource(
                position.Resource,
                "load_test",
                $"It has no test for {year}. Supply one in load_tests."
            );
    }
}
