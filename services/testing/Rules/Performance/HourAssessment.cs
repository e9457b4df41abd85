using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf.Collections;

namespace Capsettle.Testing.Rules.Performance;

/// <summary>The readings of one clock hour, from whichever table has them.</summary>
public interface IHourReadings
{
    /// <summary>Null where the resource has none, or has two.</summary>
    Reading? At(RosteredResource resource, TimeMark interval);

    /// <summary>What to supply or correct, where there is no reading.</summary>
    GapCause WhyNone(RosteredResource resource, TimeMark interval);
}

/// <summary>The facts of one clock hour of an emergency. Rows are in order of start, and of two that overlap the earlier counts.</summary>
public sealed record HourFacts(
    TimeMark Start,
    EmergencyDay Emergency,
    IHourReadings Readings,
    IReadOnlyList<NetImport> Imports,
    IReadOnlyList<PostedInterval> Posted
)
{
    public PostedInterval? PostedAt(TimeMark interval) => Posted.FirstOrDefault(row => row.Span.Contains(interval));

    /// <summary>The rows that count in an interval.</summary>
    public IEnumerable<NetImport> ImportsAt(EmergencyStretch stretch, TimeMark interval) =>
        Imports.Where(row => stretch.IsRtoWide && row.Span.Contains(interval)).DistinctBy(row => row.Party);

    public IntervalFacts At(EmergencyStretch stretch, TimeMark interval, IReadOnlyList<RosteredResource> assessed) =>
        new(assessed, resource => Readings.At(resource, interval))
        {
            NetImportsMw = ImportsAt(stretch, interval).ToDictionary(row => row.Party, row => row.Mw),
            PostedRatio = PostedAt(interval)?.BalancingRatio,
            IsWholeMarket = Emergency.OwnSeller.Length == 0,
        };
}

/// <summary>Assesses each interval of a clock hour, and writes the lines in columns, with the gaps that withhold any.</summary>
public sealed class HourAssessment
{
    private readonly Roster roster;
    private readonly IntervalAssessment lines;
    private readonly HourFacts facts;
    private readonly AssessedHour hour;
    private readonly HourGaps gaps = new();

    // By place in the roster. Until the hour is whole, its columns name an account by that place too.
    private readonly bool[] isAssessed;

    // The columns of the interval in hand.
    private readonly long[] accounts;
    private readonly long[] expected;
    private readonly long[] actual;
    private readonly long[] shortfall;

    // By seller. Null where a gap hides it.
    private readonly SortedDictionary<string, decimal?> frrShortfallMw = new(StringComparer.Ordinal);

    private HourAssessment(Roster roster, IntervalAssessment lines, HourFacts facts)
    {
        this.roster = roster;
        this.lines = lines;
        this.facts = facts;
        hour = new AssessedHour { Mark = facts.Start.Number, OwnSeller = facts.Emergency.OwnSeller };
        isAssessed = new bool[roster.Stakes.Count];
        accounts = new long[roster.Stakes.Count];
        expected = new long[roster.Stakes.Count];
        actual = new long[roster.Stakes.Count];
        shortfall = new long[roster.Stakes.Count];
    }

    /// <param name="lines">An assessment of the same roster, which is written over.</param>
    public static AssessedHour Of(Roster roster, IntervalAssessment lines, HourFacts facts) =>
        new HourAssessment(roster, lines, facts).Run();

    private static void Renumber(RepeatedField<int> places, int[] accounts)
    {
        for (var i = 0; i < places.Count; i++)
        {
            places[i] = accounts[places[i]];
        }
    }

    private AssessedHour Run()
    {
        var physical = roster.Stakes.Where(stake => stake.IsPhysical).GroupBy(stake => stake.Party).ToList();
        foreach (var stretch in facts.Emergency.Stretches)
        {
            if (stretch.Span.Intersect(MarkSpan.HourOf(facts.Start)) is not { } span)
            {
                continue;
            }

            var assessed = roster.AssessedIn(stretch, span.Start);

            foreach (var interval in span.EachInterval())
            {
                lines.Assess(facts.At(stretch, interval, assessed));
                hour.Intervals.Add(Written(interval));
                physical.ForEach(AddFrrShortfall);
            }
        }

        hour.Gaps.Add(gaps.ToList());
        hour.FrrShortfalls.Add(
            frrShortfallMw.Select(seller => new FrrShortfall { Seller = seller.Key, Mw = seller.Value?.ToText() ?? "" })
        );
        NameAccounts();
        return hour;
    }

    private AssessedInterval Written(TimeMark interval)
    {
        var posted = facts.PostedAt(interval);
        var written = new AssessedInterval
        {
            Mark = interval.Number,
            BalancingRatio = lines.BalancingRatio?.ToText() ?? "",
            IsRatioPosted = posted is not null,
            BonusRate = posted?.BonusRate?.ToText() ?? "",
        };
        var count = 0;
        foreach (var stake in roster.Stakes)
        {
            ref readonly var line = ref lines[stake];
            isAssessed[stake.Place] |= line.State != LineState.NotAssessed;
            if (line.State == LineState.Known)
            {
                accounts[count] = stake.Place;
                expected[count] = Columns.OfShownMw(line.ExpectedMw);
                actual[count] = Columns.OfShownMw(line.ActualMw);
                shortfall[count] = Columns.OfExactMw(line.ShortfallMw);
                count++;
            }
            else if (line.IsWithheld)
            {
                var most = line.MostShortfallMw is { } mw ? Columns.OfExactMw(mw) : Columns.Unknown;
                written.Withheld.Add(stake.Place);
                written.MostShortfall.Add(most);
                ReportGap(stake, interval, mayBeShort: most != 0);
            }
        }

        written.AccountColumn = WholeNumbers.Column(accounts.AsSpan(0, count));
        written.ExpectedColumn = WholeNumbers.Column(expected.AsSpan(0, count));
        written.ActualColumn = WholeNumbers.Column(actual.AsSpan(0, count));
        written.ShortfallColumn = WholeNumbers.Column(shortfall.AsSpan(0, count));
        return written;
    }

    /// <summary>Manual 18, 11.8.7: an entity's FRR shortfall less its FRR bonus, floored at zero in each interval.</summary>
    private void AddFrrShortfall(IGrouping<string, Stake> seller)
    {
        var isHidden = seller.Any(stake => lines[stake].IsWithheld && stake.CommittedMw != stake.Holding!.CommitmentMw);
        decimal? netMw = isHidden ? null : Math.Max(0, seller.Sum(stake => lines[stake].FrrShortfallMw));
        frrShortfallMw[seller.Key] = frrShortfallMw.GetValueOrDefault(seller.Key, 0) + netMw;
    }

    private void ReportGap(Stake stake, TimeMark interval, bool mayBeShort)
    {
        var culprit = lines[stake].State == LineState.LacksNetting ? WithheldBeside(stake) : stake;
        switch (lines[culprit].State)
        {
            case LineState.LacksReading:
                Report(facts.Readings.WhyNone(culprit.Resource!, interval), interval);
                break;
            case LineState.LacksRatio:
                Report(MissingRatio(), interval);
                break;
            default:
                MissingFromPosition(culprit.Resource!).ForEach(cause => Report(cause, when: null));
                break;
        }

        void Report(GapCause cause, TimeMark? when) =>
            gaps.Add(cause, when, stake.Place, mayBeShort, withholdsCredit: true);
    }

    /// <summary>The first stake that this one is netted against, and that lacks something of its own.</summary>
    private Stake WithheldBeside(Stake stake) =>
        roster
            .NettedTogether.First(netted => netted[0].Party == stake.Party && netted.Contains(stake))
            .First(other => lines[other].State is LineState.LacksReading or LineState.LacksPosition);

    /// <summary>Any party may be shown this gap, so it does not say whose data is missing.</summary>
    private GapCause MissingRatio() =>
        new(
            "the Balancing Ratio",
            "balancing_ratio",
            facts.Emergency.OwnSeller.Length > 0
                ? "One seller's own facts cannot give the ratio. Supply PJM's in posted_intervals."
                : "Other gaps hide a part of the ratio. Supply what they ask for, or PJM's ratio in posted_intervals."
        );

    /// <summary>The position reports what it lacks, except that a factor of 0 is no gap to it.</summary>
    private List<GapCause> MissingFromPosition(RosteredResource resource)
    {
        var causes = resource.Position.Gaps.Where(gap => gap.Days.Contains(roster.Day)).Select(GapCause.Of).ToList();
        if (causes.Count == 0)
        {
            var message = "Its UCAP factor is 0, so no reduction can meet its commitment. Correct one or the other.";
            causes.Add(GapCause.OfResource(resource.Position.Resource, "factor", message));
        }

        return causes;
    }

    /// <summary>Lists the stakes that were assessed, and has the columns name each by its place in that list.</summary>
    private void NameAccounts()
    {
        var places = new int[roster.Stakes.Count];
        foreach (var stake in roster.Stakes.Where(stake => isAssessed[stake.Place]))
        {
            places[stake.Place] = hour.Accounts.Count;
            hour.Accounts.Add(new PerformanceAccount { Party = stake.Party, Resource = stake.ResourceId });
        }

        foreach (var interval in hour.Intervals)
        {
            interval.AccountColumn = WholeNumbers.Column([.. interval.Accounts.Select(place => (long)places[place])]);
            Renumber(interval.Withheld, places);
        }

        foreach (var gap in hour.Gaps)
        {
            Renumber(gap.ChargesOf, places);
            Renumber(gap.CreditsOf, places);
        }
    }
}
