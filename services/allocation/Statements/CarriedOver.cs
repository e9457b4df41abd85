using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Statements;

/// <summary>
/// What was billed and is now withheld stays billed. A gap says that an amount is not known, not that it was wrong, so a
/// close over gaps must not move it.
/// </summary>
/// <remarks>
/// Missing data leaves no line, and the issued one fills the hole. A faulty fact leaves lines that may be wrong, and the
/// issued ones stand in their place. A fault that every earlier close of the period also had freezes nothing: what was
/// issued is no surer than what stands, and corrections must still get through.
/// </remarks>
internal sealed class CarriedOver
{
    private readonly List<Statement> issued;
    private readonly ILookup<string, Withheld> missing;
    private readonly ILookup<string, Withheld> frozen;
    private readonly List<Withheld> frozenShares;

    public CarriedOver(List<Statement> issued, List<Gap> gaps, List<Closing> closings)
    {
        this.issued = issued;
        var causesAtEachClose = closings.ConvertAll(closing => closing.Withheld.Select(gap => gap.Cause()).ToHashSet());

        // A closing that a rewind took may not have had the fault.
        if (closings.Count > 0 && closings.Count < closings[^1].Version)
        {
            causesAtEachClose.Add([]);
        }

        var newFaults = gaps.FindAll(gap =>
            gap.Table.Length > 0 && !causesAtEachClose.TrueForAll(causes => causes.Contains(gap.Cause()))
        );
        missing = ByParty(gaps.Where(gap => gap.Table.Length == 0));
        frozen = ByParty(newFaults);

        // Where a fault is in the sellers' lines, the LSEs share whatever those come to.
        var ofObligations = newFaults.Where(gap => gap.Withholds.All(withheld => withheld.PartyRole == PartyRole.Lse));
        frozenShares = Withheld.Fold(ofObligations.SelectMany(gap => gap.Withholds));
    }

    public Carried<ChargeLine> Lines(List<ChargeLine> current) =>
        Carry(
            current,
            issued.SelectMany(statement => statement.Lines),
            WithheldFilter.Of,
            line => Keys.Of(line.Charge, line.Seller, line.Resource, line.Zone, line.Product, line.Basis, line.Row),
            (line, days) => new ChargeLine(line) { Start = days.Start.ToText(), End = days.End.ToText() }
        );

    /// <summary>The LSEs' market lines. Their credits follow what the sellers' statements carry.</summary>
    public Carried<LseLine> LseLines(List<LseLine> current) =>
        Carry(
            current,
            from statement in issued
            from credit in statement.Credits
            where LineKinds.Named(credit.Charge).IsMarketLine
            select new LseLine(statement.Party, credit),
            line => line.Amounts,
            line => Keys.Of(line.Payer),
            (line, days) => line.On(days)
        );

    public Carried<Forfeit> Forfeits(List<Forfeit> current) =>
        Carry(
            current,
            issued.SelectMany(statement => statement.Forfeits),
            forfeit => new WithheldFilter(PartyRole.Seller, forfeit.Seller)
            {
                Kinds = [LineKinds.ReliefForfeit],
                Resource = forfeit.Resource,
                Days = Spans.Between(forfeit.Start, forfeit.End),
            },
            forfeit => forfeit.Relief,
            (forfeit, days) => new Forfeit(forfeit) { Start = days.Start.ToText(), End = days.End.ToText() }
        );

    /// <summary>Whether a new fault in the obligations puts a day's shares in doubt.</summary>
    public bool FreezesShares(LineKind kind, DateOnly day) =>
        frozenShares.Exists(withheld => withheld.Kinds.Contains(kind) && withheld.Days.Contains(day));

    /// <summary>Each LSE's issued credit, for a day and kind whose shares are not known.</summary>
    public IEnumerable<(string Lse, Money Amount)> Credits(LineKind kind, DateOnly day) =>
        from statement in issued
        from credit in statement.Credits
        where credit.Charge == kind.Name && Spans.Between(credit.Start, credit.End).Contains(day)
        select (statement.Party, Money.Parse(credit.Amount));

    private static ILookup<string, Withheld> ByParty(IEnumerable<Gap> gaps) =>
        Withheld.Fold(gaps.SelectMany(gap => gap.Withholds)).ToLookup(withheld => withheld.Party);

    private static List<DateSpan> DaysIn(ILookup<string, Withheld> withheld, WithheldFilter line) =>
        Timeline.Runs(line.Among(withheld[line.Party].Concat(withheld[""])).Select(one => one.Days));

    private Carried<T> Carry<T>(
        List<T> current,
        IEnumerable<T> before,
        Func<T, WithheldFilter> amountsOf,
        Func<T, string> payerOf,
        Func<T, DateSpan, T> on
    )
    {
        if (missing.Count + frozen.Count == 0)
        {
            return new Carried<T>(current, [], []);
        }

        var carried = new Carried<T>([], [], []);
        foreach (var line in current)
        {
            var amounts = amountsOf(line);
            var frozenDays = DaysIn(frozen, amounts);
            carried.Standing.AddRange(amounts.Days.Except(frozenDays).Select(days => on(line, days)));
            carried.SetAside.AddRange(frozenDays.Select(days => on(line, days)));
        }

        var standingDays = carried.Standing.ToLookup(payerOf, line => amountsOf(line).Days);
        foreach (var line in before)
        {
            var amounts = amountsOf(line);
            var withheldDays = Timeline.Runs([.. DaysIn(missing, amounts), .. DaysIn(frozen, amounts)]);
            carried.Kept.AddRange(
                withheldDays.SelectMany(days => days.Except(standingDays[payerOf(line)])).Select(days => on(line, days))
            );
        }

        return carried;
    }
}

/// <param name="Standing">The market's lines that are billed.</param>
/// <param name="SetAside">The market's lines that are not billed, because a new fault puts them in doubt.</param>
/// <param name="Kept">The issued lines that stay billed.</param>
internal sealed record Carried<T>(List<T> Standing, List<T> SetAside, List<T> Kept);
