using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>Finds a line that allocation derives, for an explanation: a market line, or an FRR deficiency charge.</summary>
internal static class MarketLineExplanations
{
    public static bool IsDerived(this LineKind kind) => kind.IsMarketLine || kind == Charge.FrrDeficiency.Kind();

    public static async Task<Explanation> ExplainDerivedAsync(this MarketView view, ExplainChargeRequest request)
    {
        var asked = AskedFor(new(PartyRole.Seller, request.Seller), request.Charge, request.Date, request.Zone);
        asked = asked with { Resource = asked.Kinds[0].Subject == LineSubject.Resource ? request.Resource : "" };
        var found = (await view.DerivedLinesAsync(asked)).Lines;
        var lines = found
            .Where(line => asked.Resource.Admits(line.Resource))
            .Select(line => new ChargeLine(line) { Start = request.Date, End = request.Date });
        var (explanation, line) = await view.ExplainAsync(asked, lines, request.Row, request.OwnOnly);
        explanation.Line = line;
        return explanation;
    }

    public static async Task<Explanation> ExplainDerivedAsync(this MarketView view, ExplainCreditRequest request)
    {
        var asked = AskedFor(await view.CreditsOfAsync(request.Lse), request.Charge, request.Date, request.Zone);
        var lines = (await view.DerivedLinesAsync(asked)).LseLines.Select(Differences.AsLine);
        return (await view.ExplainAsync(asked, lines, request.Row, request.OwnOnly)).Explanation;
    }

    private static WithheldFilter AskedFor(WithheldFilter party, string charge, string date, string zone)
    {
        if (party.Party.Length == 0)
        {
            throw Refusal.Invalid($"{party.Role.Name()}: it is needed.");
        }

        var day = Names.Day("date", date);
        var kind = LineKinds.Named(charge);
        if (kind.DirectionFor(party.Role) is null)
        {
            throw Refusal.Invalid($"charge: no {party.Role.Name()} has a line of {kind.Name}.");
        }

        var isByZone = kind.Subject == LineSubject.Zone;
        return party with { Kinds = [kind], Days = new DateSpan(day, day), Zone = isByZone ? LdaTree.Spell(zone) : "" };
    }

    private static async Task<(Explanation Explanation, ChargeLine Line)> ExplainAsync(
        this MarketView view,
        WithheldFilter asked,
        IEnumerable<ChargeLine> ofTheDay,
        string row,
        bool ownOnly
    )
    {
        var kind = asked.Kinds[0];
        view.RefuseIfCarriedOver(asked);
        var gaps = (await view.GapsAsync(asked.Days)).FindAll(asked.IsTouchedBy);
        var found = ofTheDay.Where(line => row.Admits(line.Row) && asked.Zone.Admits(line.Zone)).ToList();
        var name = $"{kind.Name} line of {asked.Party}";
        if (found.Count == 0)
        {
            AmountExplanations.RefuseIfWithheld($"The {name} for {asked.Days}", gaps, ownOnly);
            var hint = kind.NeedsWholeBill ? " Only a year that asks for the whole bill has such lines." : "";
            throw Refusal.NotFound($"A {name} was not found for {asked.Days}.{hint}");
        }

        if (found is not [var line])
        {
            var field = kind.Subject == LineSubject.Zone ? "zone" : "row";
            var choices = string.Join(", ", found.Select(one => one.Zone + one.Row).Order(StringComparer.Ordinal));
            throw Refusal.Invalid(
                $"{field}: {asked.Party} has {found.Count} {kind.Name} lines that day. Give one of {choices}."
            );
        }

        view.RequireOnStatement(asked.Role, asked.Party, view.Statement?.Carries(line));
        var question = new Question
        {
            Service = Services.Allocation,
            Topic = Question.Line,
            Day = line.Start,
            Charge = kind.Name,
            Seller = asked.Role == PartyRole.Seller ? asked.Party : "",
            Lse = asked.Role == PartyRole.Lse ? asked.Party : "",
            Zone = line.Zone,
            Row = line.Row,
        };
        var about = line.Zone + line.Row is { Length: > 0 } subject ? $" for {subject}" : "";
        var explanation = await Inquiry.RunAsync(
            view,
            $"{kind.Name} of {asked.Party}{about}, {line.Start}",
            question,
            ownOnly
        );
        explanation.Wholeness = Wholeness.Of((asked with { Zone = line.Zone, Resource = line.Resource }).Behind(gaps));
        return (explanation, line);
    }

    private static bool Carries(this Statement statement, ChargeLine line) =>
        statement
            .Lines.Concat(statement.Credits.Select(Differences.AsLine))
            .Any(billed =>
                billed.Charge == line.Charge
                && billed.Zone == line.Zone
                && billed.Row == line.Row
                && billed.Span().Overlaps(line.Span())
            );
}
