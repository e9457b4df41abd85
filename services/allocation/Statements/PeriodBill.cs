using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;

namespace Capsettle.Allocation.Statements;

/// <summary>What closing a period would issue, as the book stands. A close, its preview and the search for out-of-date periods all ask this.</summary>
internal sealed class PeriodBill
{
    private readonly BillingPeriod period;
    private readonly Credits credits;
    private readonly List<Withheld> withheld;

    private PeriodBill(
        BillingPeriod period,
        Credits credits,
        List<Gap> gaps,
        List<Closing> closings,
        List<Statement> issued,
        ILookup<string, Instalment> instalments
    )
    {
        this.period = period;
        this.credits = credits;
        Gaps = gaps;
        LastClosing = closings.LastOrDefault();
        withheld = Withheld.Fold(gaps.SelectMany(gap => gap.Withholds));
        Drafts = Statements.Drafts.Of(period, credits, new CarriedOver(issued, gaps, closings));
        Statements.Drafts.AddInstalments(Drafts, instalments, credits.OwnSeller);
        Changed = Versions.Changed(Drafts, issued, WholenessOf);
    }

    public List<Gap> Gaps { get; }

    public Closing? LastClosing { get; }

    /// <summary>Every party's statement, changed or not.</summary>
    public List<Statement> Drafts { get; }

    /// <summary>The statements to issue.</summary>
    public List<Statement> Changed { get; }

    /// <summary>Whether the closing that stands says all that a new one would.</summary>
    public bool IsUpToDate =>
        Changed.Count == 0
        && WasOneSellers == (credits.OwnSeller is not null)
        && LastClosing?.Withheld.Select(gap => gap.Cause()).SequenceEqual(Gaps.Select(gap => gap.Cause())) == true;

    private bool WasOneSellers => LastClosing?.WhyNoCredits.Length > 0;

    public static BillingPeriod PeriodNamed(string name) =>
        BillingPeriod.Parse(name)
        ?? throw Refusal.Invalid($"period: '{name}' is neither a week such as 2026-W27 nor a month such as 2026-07.");

    public static async Task<PeriodBill> OfAsync(
        BillingPeriod period,
        Credits credits,
        List<Problem> problems,
        StatementStore store
    )
    {
        await OwnSellerClose.RefuseIfOthersWereBilledAsync(credits.OwnSeller, store);
        var closings = await store.ClosingsAsync(period.Name);
        var gaps = GapsOf(period, credits, Gap.Join([], problems));
        var instalments = await DueInstalments.OfAsync(period, credits, gaps, store);
        return new PeriodBill(period, credits, gaps, closings, await store.LatestAsync(period.Name), instalments);
    }

    /// <summary>The gaps that hold a period up, each with just what it withholds from that bill.</summary>
    public static List<Gap> GapsOf(BillingPeriod period, Credits credits, IEnumerable<Gap> problems)
    {
        var gaps = credits.Gaps(period).Concat(problems).Where(period.IsHeldUpBy);
        var onThisBill = gaps.Select(gap => gap.Withholding(Withheld.Fold(period.WithheldBy(gap))));
        var own = credits.OwnSeller;
        return [.. onThisBill.Where(gap => own is null || own.IsTouchedBy(gap)).InOrder(Gap.Columns)];
    }

    /// <summary>The services' warnings about the period's days, and any sudden fall in the obligations that it shares by.</summary>
    public async Task<List<Problem>> WarningsAsync(MarketBooks books, List<Problem> problems)
    {
        var sharedDays = Timeline.Runs(
            credits
                .Totals.Where(total => period.Bills(total.Kind, total.Day))
                .Select(total => new DateSpan(total.Day, total.Day))
        );
        var emergencies = credits
            .Hours.Select(hour => hour.Day)
            .Where(day => period.Bills(LineKinds.NonPerformance, day));
        List<DateSpan> days = [period.Reach, .. emergencies.Distinct().Select(day => new DateSpan(day, day))];
        var falls = new List<Problem>();
        foreach (var year in sharedDays.SelectMany(days => days.Years()).Distinct())
        {
            falls.AddRange(await books.ReadAsync(year, (AllocationBook book) => book.FindSuddenFalls()));
        }

        return
        [
            .. falls.Where(fall => sharedDays.Exists(days => days.Meets(fall.Start, fall.End))),
            .. problems.Where(problem =>
                problem.Warning && days.Exists(some => some.Meets(problem.Start, problem.End))
            ),
        ];
    }

    public PendingBill AsPending()
    {
        var statements = Changed.Select(one => new PendingStatement
        {
            Role = one.Role,
            Party = one.Party,
            Total = one.Total,
            BilledBefore = one.BilledBefore,
            Difference = one.Difference,
            Partial = !one.Wholeness.IsWhole,
        });
        return new PendingBill { Period = period.Name, Closing = LastClosing?.Version ?? 0 }.With(statements, withheld);
    }

    private Wholeness WholenessOf(Statement statement)
    {
        if (withheld.Count == 0)
        {
            return Wholeness.Of([]);
        }

        var own =
            statement.Role == PartyRole.Lse.Name()
                ? credits.LookedAtBy(statement.Party)
                : new WithheldFilter(PartyRole.Seller, statement.Party);
        return Wholeness.Of((own with { Kinds = LineKinds.All }).Among(withheld));
    }
}
