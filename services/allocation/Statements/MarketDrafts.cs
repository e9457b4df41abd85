using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation.Statements;

/// <summary>A line on an LSE's statement, with the LSE.</summary>
internal sealed record LseLine(string Lse, CreditLine Line)
{
    public DateSpan Days => Spans.Between(Line.Start, Line.End);

    public WithheldFilter Amounts =>
        new(PartyRole.Lse, Lse)
        {
            Kinds = [LineKinds.Named(Line.Charge)],
            Days = Days,
            Zone = Line.Zone,
        };

    public string[] Payer => [Lse, Line.Charge, Line.Zone, Line.Row];

    public LseLine On(DateSpan days) =>
        this with
        {
            Line = new CreditLine(Line) { Start = days.StartText(), End = days.EndText() },
        };
}

/// <summary>The market lines that a period's statements carry.</summary>
internal static class MarketDrafts
{
    /// <summary>Folded again, so that a fact which only cuts a stretch in two issues no new statement.</summary>
    public static IEnumerable<ChargeLine> OfSellers(BillingPeriod period, Credits credits) =>
        Drafts.Folded(
            from one in In(period, credits, PartyRole.Seller)
            from stretch in one.Line.In(one.Days)
            select one.Line.AsCharge(stretch)
        );

    /// <summary>The LSEs' lines in few messages, for a digest.</summary>
    public static IEnumerable<MarketLine> Packed(BillingPeriod period, Credits credits) =>
        In(period, credits, PartyRole.Lse)
            .Where(one => one.Line.In(one.Days).Any())
            .Select(one => one.Line.AsPacked(one.Days))
            .InOrder(row => [row.Line, row.Party, row.Subject, row.Start]);

    /// <summary>Adds to the LSEs' credits their own lines. An LSE that has no credit gets a statement too.</summary>
    public static List<Statement> AddTo(
        IEnumerable<Statement> ofLses,
        BillingPeriod period,
        Credits credits,
        CarriedOver carried
    )
    {
        var drafts = ofLses.ToList();
        var current =
            from one in In(period, credits, PartyRole.Lse)
            from stretch in one.Line.In(one.Days)
            select new LseLine(one.Line.Party, one.Line.AsCredit(stretch));
        var lines = carried.LseLines([.. current]);
        var keptOf = lines.Kept.ToLookup(line => line.Lse);
        var draftOf = drafts.ToDictionary(draft => draft.Party);
        foreach (var own in lines.Standing.Concat(lines.Kept).GroupBy(line => line.Lse))
        {
            if (!draftOf.TryGetValue(own.Key, out var draft))
            {
                draft = new Statement { Role = PartyRole.Lse.Name(), Party = own.Key };
                drafts.Add(draft);
            }

            draft.Credits.Add(Folded(own));
            draft.CarriedOver.Add(Withheld.Fold(keptOf[own.Key].Select(AsWithheld)));
        }

        return drafts;
    }

    private static IEnumerable<(PartyLine Line, DateSpan Days)> In(
        BillingPeriod period,
        Credits credits,
        PartyRole role
    ) =>
        from line in credits.MarketLines
        where line.Role == role && period.Carried.ContainsKey(line.Kind.Name)
        select (line, period.Carried[line.Kind.Name]);

    /// <summary>A line that is carried over in part then reads as it was issued. None runs into the next delivery year.</summary>
    private static IEnumerable<CreditLine> Folded(IEnumerable<LseLine> lines) =>
        from line in lines.InOrder(line => [line.Line.Charge, line.Line.Zone, line.Line.Row, line.Line.Start])
        group (line.Days, line.On(Spans.Always)) by DeliveryYear.Of(line.Days.Start) into year
        from run in Timeline.Fold(year)
        select run.Value.On(run.Days).Line;

    private static Withheld AsWithheld(LseLine line) =>
        MarketLines.InZone(line.Lse, line.Line.Zone, line.Days, LineKinds.Named(line.Line.Charge));
}
