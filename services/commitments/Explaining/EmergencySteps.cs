using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Commitments.Explaining;

/// <summary>The facts that make an interval an emergency, and that set what it costs.</summary>
internal sealed class EmergencySteps(CommitmentsBook book, Working working)
{
    public Term Area(TimeMark interval)
    {
        var stretch = book.EmergencyOn(interval.Day)?.Stretches.FirstOrDefault(one => one.Span.Contains(interval))
            ?? throw Working.Gone();
        var rows = book.Emergencies.Rows.Where(row => row.Span.Contains(interval)).Select(row => row.Fact);
        return working.Finding(
            $"Area of the emergency at {interval}",
            string.Join(" and ", stretch.Areas),
            Words().Citing(rows.OrderBy(fact => fact.Key, StringComparer.Ordinal)),
            NonPerformance.Citation
        );
    }

    /// <summary>The Net CONE of an LDA, or of the RTO around it.</summary>
    public Term NetCone(string lda, bool ofRto)
    {
        var outward = book.Tree.Ancestry(lda).ToList();
        var asked = ofRto ? outward[^1] : lda;
        var row = outward
            .SkipWhile(area => area != asked)
            .SelectMany(area => book.Parameters.Rows.Where(one => one.Lda == area))
            .FirstOrDefault()
            ?? throw Working.Gone();
        return working.Step(
            $"Net CONE of {asked} for {book.Year}",
            "Net CONE",
            row.NetConeIcap,
            Working.Rate,
            Read(row.Fact, "net_cone_icap", row.NetConeIcap),
            note: row.Lda == asked
                ? ""
                : $"{asked} has no row of its own, so it takes that of {row.Lda}, the nearest LDA around it."
        );
    }
}
