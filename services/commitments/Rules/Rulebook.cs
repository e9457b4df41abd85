using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// The options that follow Manual 18 in one year; without a year, in every year that has no choice of its own.
/// </summary>
public sealed record RuleChoice(Source Fact, DeliveryYear? Year, IReadOnlyList<RuleOption> Manual18)
{
    public static RuleChoice From(Source fact, RulesFact row)
    {
        (RuleOption Option, string Choice)[] cells =
        [
            (RuleOption.ReplacementPrice, row.ReplacementPrice),
            (RuleOption.OldEraRatingTest, row.OldEraRatingTest),
            (RuleOption.LoadTestShortfall, row.LoadTestShortfall),
            (RuleOption.RetroactiveReplacement, row.RetroactiveReplacement),
            (RuleOption.Location, row.Location),
            (RuleOption.EarlyReplacement, row.EarlyReplacement),
        ];
        return new(
            fact,
            row.DeliveryYear.Length == 0 ? null : DeliveryYear.Parse(row.DeliveryYear),
            [
                .. cells
                    .Where(cell => (cell.Choice.Length > 0 ? cell.Choice : row.Rules) == RuleSet.AllOfManual18)
                    .Select(cell => cell.Option),
            ]
        );
    }
}

public sealed record Area(Source Fact, string Lda, string Parent)
{
    public static Area From(Source fact, LdaFact row) => new(fact, row.Lda, row.Parent);
}

public sealed record Holiday(Source Fact, DateOnly Day)
{
    public static Holiday From(Source fact, HolidayFact row) => new(fact, row.Date.ToDate());
}

public sealed record Schedule(Source Fact, DeliveryYear Year, DateOnly? FactorLocked, DateOnly? ThirdAuction)
{
    public static Schedule From(Source fact, ScheduleFact row) =>
        new(
            fact,
            DeliveryYear.Parse(row.DeliveryYear),
            row.FactorLocked.ToOptionalDate(),
            row.ThirdAuction.ToOptionalDate()
        );
}

public sealed record ImportCapability(Source Fact, DeliveryYear Year, string Lda, decimal Mw)
{
    public static ImportCapability From(Source fact, ImportCapabilityFact row) =>
        new(fact, DeliveryYear.Parse(row.DeliveryYear), row.Lda, row.UcapMw.ToDecimal());
}

/// <summary>
/// The facts that bear on the whole market: the rules chosen, the LDA tree, the calendar and what PJM has posted.
/// </summary>
public sealed record Rulebook(
    LdaTree Tree,
    BusinessDays Calendar,
    IReadOnlyList<RuleChoice> Choices,
    IReadOnlyList<Schedule> Schedules,
    IReadOnlyList<ImportCapability> Imports
)
{
    public IReadOnlyList<RuleOption> OptionsOf(DeliveryYear year)
    {
        if (Choices.Count == 0)
        {
            return [];
        }

        var chosen = Choices.FirstOrDefault(choice => choice.Year == year)
            ?? Choices.FirstOrDefault(choice => choice.Year is null);
        return chosen?.Manual18 ?? [];
    }

    public bool Follows(DeliveryYear year, RuleOption option) => OptionsOf(year).Contains(option);

    /// <summary>
    /// Manual 18, formerly 8.9: a request is early if it comes before the 30 November that precedes its year. Under the
    /// early_replacement option, the cut-off is the day on which the final factor is locked.
    /// </summary>
    public DateOnly EarlyCutOff(DeliveryYear year)
    {
        if (Follows(year, RuleOption.EarlyReplacement) && ScheduleOf(year)?.FactorLocked is { } locked)
        {
            return locked;
        }

        return new DateOnly(year.StartYear - 1, 11, 30);
    }

    /// <summary>
    /// Whether a day is after the year's Third Incremental Auction. Null where the auction's date is needed and
    /// missing.
    /// </summary>
    public bool? IsAfterThirdAuction(DeliveryYear year, DateOnly day)
    {
        if (ScheduleOf(year)?.ThirdAuction is { } auction)
        {
            return day > auction;
        }

        // The auction is held after the factor is locked, and before the year begins.
        if (day >= year.FirstDay)
        {
            return true;
        }

        return day < EarlyCutOff(year) ? false : null;
    }

    /// <summary>
    /// Under the location option, the LDAs that MW enter on their way from an LDA around the replaced resource's.
    /// Otherwise none.
    /// </summary>
    public List<string> LdasEntered(DeliveryYear year, string source, string replaced) =>
        Follows(year, RuleOption.Location) && Tree.IsWithin(replaced, source)
            ? [.. Tree.Ancestry(replaced).TakeWhile(lda => lda != source)]
            : [];

    private Schedule? ScheduleOf(DeliveryYear year) => Schedules.FirstOrDefault(schedule => schedule.Year == year);
}
