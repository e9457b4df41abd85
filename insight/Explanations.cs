using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>Finds what a request for an explanation names, or says why it is not there.</summary>
internal static class Explanations
{
    private const int MostListed = 5;

    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainChargeRequest request)
    {
        var (day, isLoadTest) = (
            Names.Day("date", request.Date),
            Names.Choice<Charge>("charge", request.Charge) == Charge.LoadTest
        );
        _ = request.Basis.Length == 0 ? default : Names.Choice<Basis>("basis", request.Basis);
        var (zone, product) = (LdaTree.Spell(request.Zone), request.Product);
        if (isLoadTest && request.Resource.Length > 0)
        {
            // A load test line has no resource, but one of its resources says which zone is meant.
            await view.RequireAsync("resource", "resources", request.Resource);
            var resource = (await view.FactsAsync("resources", request.Resource))[0].Resources;
            zone =
                zone.Length > 0 ? zone
                : resource.Zone.Length > 0 ? resource.Zone
                : resource.Lda;
        }

        var bills = await view.BillsAsync($"{Keys.Of(isLoadTest ? request.Seller : request.Resource)}|");
        var own = bills
            .SelectMany(bill => bill.Bill.Lines, (bill, line) => (bill.Version, Line: line))
            .Where(one => one.Line.Seller == request.Seller && (one.Line.Resource.Length == 0) == isLoadTest)
            .ToList();
        var found = own.FindAll(one =>
            one.Line.Charge == request.Charge
            && one.Line.Span().Contains(day)
            && request.Basis.Admits(one.Line.Basis)
            && (!isLoadTest || (zone.Admits(one.Line.Zone) && product.Admits(one.Line.Product)))
        );
        if (found.Count == 0)
        {
            await view.RequireSellerAsync(request.Seller);
            await (isLoadTest ? Task.CompletedTask : view.RequireAsync("resource", "resources", request.Resource));
            throw Refusal.NotFound(
                NoLine(
                    request,
                    day,
                    own.ConvertAll(one => one.Line),
                    own.Count > 0 || !request.OwnOnly ? bills.SelectMany(bill => bill.Bill.Gaps) : []
                )
            );
        }

        if (isLoadTest && found.Count > 1)
        {
            throw Refusal.Invalid(
                $"zone: {request.Seller} has {found.Count} load_test lines that day. Give the zone and product of one: {string.Join(", ", found.Select(one => $"{one.Line.Zone} {one.Line.Product}"))}."
            );
        }

        var (version, line) = found.MaxBy(one => one.Line.Basis == Basis.Rpm.Name());
        view.RequireOnStatement(
            "seller",
            request.Seller,
            view.Statement?.Lines.Any(billed => billed.Charge == request.Charge && billed.Span().Contains(day))
        );
        var subject =
            $"{line.Charge} of {line.Seller} {(isLoadTest ? $"in {line.Zone} ({line.Product})" : $"on {line.Resource} ({line.Basis})")}, {request.Date}";
        var explanation = await Inquiry.RunAsync(
            view,
            subject,
            new Question(Question.About(line, day)) { Version = version },
            request.OwnOnly
        );
        explanation.Line = new ChargeLine(line) { Start = request.Date, End = request.Date };
        if (found.Count > 1)
        {
            explanation.Steps[0].Note =
                $"{line.Seller} also has a line that day on the basis frr, of ${found.Single(one => one.Line != line).Line.Amount}.";
        }

        return explanation;
    }

    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainCreditRequest request)
    {
        var day = Names.Day("date", request.Date);
        Names.Choice<Charge>("charge", request.Charge);
        await view.RequireAsync("lse", "obligations", request.Lse);
        view.RequireOnStatement(
            "lse",
            request.Lse,
            view.Statement?.Credits.Any(credit =>
                credit.Charge == request.Charge && new DateSpan(day, day).Meets(credit.Start, credit.End)
            )
        );
        var question = new Question
        {
            Service = Services.Allocation,
            Topic = Question.Credit,
            Day = request.Date,
            Charge = request.Charge,
            Lse = request.Lse,
        };
        return await Inquiry.RunAsync(
            view,
            $"{request.Charge} credit of {request.Lse}, {request.Date}",
            question,
            request.OwnOnly
        );
    }

    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainVerdictRequest request)
    {
        var verdicts = await view.ListAsync(
            view.Peers.Commitments.ListVerdictsAsync,
            new ListRequest { Seller = request.Seller },
            reply => (reply.Verdicts, reply.NextPageToken)
        );
        Names.Require("id", request.Id, verdicts.Select(verdict => verdict.Id));
        return await Inquiry.RunAsync(
            view,
            $"verdict on request {request.Id}",
            new Question
            {
                Service = Services.Commitments,
                Topic = Question.Verdict,
                Request = request.Id,
            },
            ownOnly: false
        );
    }

    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainAccreditationRequest request)
    {
        if (request.Seller.Length > 0)
        {
            Names.Require(
                "resource",
                request.Resource,
                (await view.PositionsAsync(request.Seller))
                    .Where(row => row.IcapMw.Length > 0)
                    .Select(row => row.Resource)
            );
        }

        await view.RequireAsync("resource", "resources", request.Resource);
        var years = (await view.ReadAsync(Services.Elcc, $"{Keys.Of(request.Resource)}|", "factor"))
            .Results.Select(result => new DeliveryYear(result.Factor.Year))
            .Order()
            .ToList();
        var known =
            years.Count == 0 ? "Nobody owns any of it in any year." : $"It is held in {string.Join(", ", years)}.";
        var year =
            request.DeliveryYear.Length == 0 && years is [var only] ? only
            : !DeliveryYear.TryParse(request.DeliveryYear, out var asked)
                ? throw Refusal.Invalid(
                    $"delivery_year: one such as 2026/2027 is needed for {request.Resource}. {known}"
                )
            : years.Contains(asked) ? asked
            : throw Refusal.NotFound($"delivery_year: {asked} was not found for {request.Resource}. {known}");
        var givesIcap =
            (await view.FactsAsync("accreditation", request.Resource, year.ToString(), "final"))
            is [{ Accreditation.IcapMw.Length: > 0 }];
        var question = new Question
        {
            Service = givesIcap ? Services.Elcc : Services.Commitments,
            Topic = Question.AccreditedUcap,
            Resource = request.Resource,
            Seller = request.Seller,
            Day = year.FirstDay.ToText(),
        };
        return await Inquiry.RunAsync(view, $"Accredited UCAP of {request.Resource}, {year}", question, ownOnly: false);
    }

    private static void RequireOnStatement(this MarketView view, string role, string party, bool? hasIt)
    {
        if (view.Statement is { } statement && (statement.Role != role || statement.Party != party || hasIt != true))
        {
            throw Refusal.NotFound($"statement: number {statement.Number} has no such line of {party}'s.");
        }
    }

    private static string NoLine(
        ExplainChargeRequest request,
        DateOnly day,
        List<ChargeLine> lines,
        IEnumerable<Gap> gaps
    )
    {
        var nearest = lines
            .GroupBy(line => line.Charge)
            .SelectMany(
                alike => Timeline.Runs(alike.Select(line => line.Span())),
                (alike, days) => (Charge: alike.Key, Days: days)
            )
            .OrderBy(run =>
                Math.Max(0, Math.Max(run.Days.Start.DayNumber - day.DayNumber, day.DayNumber - run.Days.End.DayNumber))
            )
            .Take(MostListed)
            .Select(run => $"{run.Charge} {run.Days}")
            .ToList();
        var withheld = gaps.Where(gap => new DateSpan(day, day).Meets(gap.Start, gap.End))
            .Take(MostListed)
            .Select(gap =>
                request.OwnOnly
                    ? $" A gap may withhold it: {gap.Missing}."
                    : $" A gap may withhold it: {gap.Subject}: {gap.Message}"
            );
        return $"A {request.Charge} line {(request.Basis.Length > 0 ? $"({request.Basis}) " : "")}of {request.Seller}{(request.Resource.Length > 0 ? $" on {request.Resource}" : "")} was not found for {request.Date}."
            + string.Concat(withheld)
            + (
                nearest.Count > 0
                    ? $" The nearest: {string.Join("; ", nearest)}."
                    : " It has no such charge on any day."
            );
    }
}
