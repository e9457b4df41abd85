using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>Finds the line or credit that a request for an explanation names, or says why it is not there.</summary>
internal static class AmountExplanations
{
    private const int MostListed = 5;

    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainChargeRequest request)
    {
        if (LineKinds.Find(request.Charge) is { Billed: BillingCycle.Instalments } inInstalments)
        {
            return await view.ExplainPerformanceAsync(request, inInstalments);
        }

        if (request.Month.Length + request.Time.Length > 0)
        {
            var field = request.Month.Length > 0 ? "month" : "time";
            throw Refusal.Invalid($"{field}: it goes only with a kind that is billed in instalments. Give a date.");
        }

        var day = Names.Day("date", request.Date);
        var kind = Names.DailyKind("charge", request.Charge);
        if (kind.IsDerived())
        {
            return await view.ExplainDerivedAsync(request);
        }

        if (request.Basis.Length > 0)
        {
            Names.Choice<Basis>("basis", request.Basis);
        }

        var isByZone = kind.Subject != LineSubject.Resource;
        var asked = await view.LinesAskedForAsync(request, kind, day);
        view.RefuseIfCarriedOver(asked);
        var bills = await view.BillsAsync($"{Keys.Of(isByZone ? request.Seller : request.Resource)}|");
        var own = bills
            .SelectMany(bill => bill.Bill.Lines, (bill, line) => (bill.Version, Line: line))
            .Where(one => one.Line.Seller == request.Seller && LineKinds.Named(one.Line.Charge).Subject == kind.Subject)
            .ToList();
        var found = own.FindAll(one => IsAmong(one.Line, asked) && request.Basis.Admits(one.Line.Basis));
        var gaps = await view.GapsAsync(asked.Days);
        if (found.Count == 0)
        {
            await view.RequireSellerAsync(request.Seller);
            if (!isByZone)
            {
                await view.RequireAsync("resource", "resources", request.Resource);
            }

            var line = NameOfLine(request);
            RefuseIfWithheld($"The {line} for {request.Date}", gaps.FindAll(asked.IsTouchedBy), request.OwnOnly);
            throw Refusal.NotFound(
                $"A {line} was not found for {request.Date}. {Nearest(own.Select(one => one.Line), day)}"
            );
        }

        if (isByZone && found.Count > 1)
        {
            var choices = string.Join(", ", found.Select(one => $"{one.Line.Zone} {one.Line.Product}".TrimEnd()));
            throw Refusal.Invalid(
                $"zone: {request.Seller} has {found.Count} {kind.Name} lines that day. "
                    + $"Give the zone and product of one: {choices}."
            );
        }

        view.RequireOnStatement(
            PartyRole.Seller,
            request.Seller,
            view.Statement?.Lines.Any(billed => IsAmong(billed, asked))
        );
        var (version, chosen) = found.MaxBy(one => one.Line.Basis == Basis.Rpm.Name());
        var question = new Question(Question.About(chosen, day)) { Version = version };
        var subject = $"{chosen.Charge} of {question.Payer()}{(isByZone ? "" : $" ({chosen.Basis})")}, {request.Date}";
        var explanation = await Inquiry.RunAsync(view, subject, question, request.OwnOnly);
        explanation.Line = new ChargeLine(chosen) { Start = request.Date, End = request.Date };
        explanation.Wholeness = Wholeness.Of(WithheldFilter.Of(explanation.Line).Behind(gaps));
        if (found.Count > 1)
        {
            var other = found.Single(one => one.Line != chosen).Line;
            explanation.Steps[0].Note =
                $"{chosen.Seller} also has a line that day on the basis frr, of ${other.Amount}.";
        }

        return explanation;
    }

    public static async Task<Explanation> ExplainAsync(this MarketView view, ExplainCreditRequest request)
    {
        var day = Names.Day("date", request.Date);
        var kind = Names.DailyKind("charge", request.Charge);
        if (kind.IsMarketLine)
        {
            return await view.ExplainDerivedAsync(request);
        }

        if (!kind.IsSharedByLses)
        {
            throw Refusal.Invalid($"charge: the LSEs have no share of {kind.Name}.");
        }

        var asked = await view.CreditsOfAsync(request.Lse) with { Kinds = [kind], Days = new DateSpan(day, day) };
        view.RefuseIfCarriedOver(asked);
        var gaps = (await view.GapsAsync(asked.Days)).FindAll(asked.IsTouchedBy);
        var subject = $"{request.Charge} credit of {request.Lse}";
        if (gaps.Count == 0 || !request.OwnOnly)
        {
            // A caller who acts for the LSE knows that it exists, though its obligations may be what is missing.
            await view.RequireAsync("lse", "obligations", request.Lse);
        }

        if (gaps.Count > 0 && !await view.HasCreditAsync(request.Lse, kind, asked.Days))
        {
            RefuseIfWithheld($"The {subject} for {request.Date}", gaps, request.OwnOnly);
        }

        var isOnStatement = view.Statement?.Credits.Any(credit =>
            credit.Charge == kind.Name && asked.Days.Meets(credit.Start, credit.End)
        );
        view.RequireOnStatement(PartyRole.Lse, request.Lse, isOnStatement);
        var question = new Question
        {
            Service = Services.Allocation,
            Topic = Question.Credit,
            Day = request.Date,
            Charge = request.Charge,
            Lse = request.Lse,
        };
        var explanation = await Inquiry.RunAsync(view, $"{subject}, {request.Date}", question, request.OwnOnly);
        explanation.Wholeness = Wholeness.Of(asked.Behind(gaps));
        return explanation;
    }

    private static async Task<bool> HasCreditAsync(this MarketView view, string lse, LineKind kind, DateSpan day) =>
        (await view.TallyAsync([new TallySpan { Charge = kind.Name, Days = day }], lse)).Tallies_[0].Credits.Count > 0;

    private static async Task<WithheldFilter> LinesAskedForAsync(
        this MarketView view,
        ExplainChargeRequest request,
        LineKind kind,
        DateOnly day
    )
    {
        var asked = new WithheldFilter(PartyRole.Seller, request.Seller)
        {
            Kinds = [kind],
            Days = new DateSpan(day, day),
        };
        if (kind.Subject == LineSubject.Resource)
        {
            return asked with { Resource = request.Resource };
        }

        var zone = LdaTree.Spell(request.Zone);
        if (request.Resource.Length > 0)
        {
            // Such a line has no resource, but one of its resources says which zone is meant.
            await view.RequireAsync("resource", "resources", request.Resource);
            var resource = (await view.FactsAsync("resources", request.Resource))[0].Resources;
            zone = new[] { zone, resource.Zone, resource.Lda }.First(name => name.Length > 0);
        }

        return asked with
        {
            Zone = zone,
            Product = request.Product,
        };
    }

    private static bool IsAmong(ChargeLine line, WithheldFilter asked) =>
        asked.Kinds.Any(kind => kind.Name == line.Charge)
        && line.Span().Overlaps(asked.Days)
        && asked.Zone.Admits(line.Zone)
        && asked.Product.Admits(line.Product);

    public static void RequireOnStatement(this MarketView view, PartyRole role, string party, bool? hasIt)
    {
        if (
            view.Statement is { } statement
            && (statement.Role != role.Name() || statement.Party != party || hasIt != true)
        )
        {
            throw Refusal.NotFound($"statement: number {statement.Number} has no such line of {party}'s.");
        }
    }

    /// <summary>The facts as they stood at that close do not give such an amount. Those of the earlier close do.</summary>
    public static void RefuseIfCarriedOver(this MarketView view, WithheldFilter asked)
    {
        if (
            view.Statement is { } statement
            && statement.Party == asked.Party
            && asked.Among(statement.CarriedOver).Any()
        )
        {
            throw Refusal.NotFound(
                $"statement: number {statement.Number} carries this amount over, as some of what is behind it is withheld. "
                    + "Explain it as of an earlier close."
            );
        }
    }

    /// <summary>An amount that is withheld has no steps to show, and must not be taken for one that is not owed.</summary>
    public static void RefuseIfWithheld(string amount, List<Gap> gaps, bool ownOnly)
    {
        if (gaps.Count == 0)
        {
            return;
        }

        var causes = gaps.InOrder(Gap.Columns).Take(MostListed).Select(gap => $"{gap.Subject}: {gap.Message}");
        var why = ownOnly ? "Some data is missing or conflicts: see your gaps." : string.Join(' ', causes);
        throw Refusal.NotFound($"{amount} is withheld, so it is not known to be zero. {why}");
    }

    private static string NameOfLine(ExplainChargeRequest request)
    {
        var basis = request.Basis.Length > 0 ? $"({request.Basis}) " : "";
        var resource = request.Resource.Length > 0 ? $" on {request.Resource}" : "";
        return $"{request.Charge} line {basis}of {request.Seller}{resource}";
    }

    private static string Nearest(IEnumerable<ChargeLine> lines, DateOnly day)
    {
        var nearest = lines
            .GroupBy(line => line.Charge, line => line.Span())
            .SelectMany(Timeline.Runs, (alike, days) => (Charge: alike.Key, Days: days))
            .OrderBy(run =>
                Math.Max(0, Math.Max(run.Days.Start.DayNumber - day.DayNumber, day.DayNumber - run.Days.End.DayNumber))
            )
            .Take(MostListed)
            .Select(run => $"{run.Charge} {run.Days}")
            .ToList();
        return nearest.Count > 0 ? $"The nearest: {string.Join("; ", nearest)}." : "It has no such charge on any day.";
    }
}
