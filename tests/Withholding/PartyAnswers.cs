using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Insight.Billing;
using Capsettle.Market;
using Capsettle.Tests.Insight;
using Grpc.Core;

namespace Capsettle.Tests.Withholding;

/// <summary>Asks, with one party's own credential, every route that shows it money.</summary>
internal sealed class PartyAnswers(MarketClient market, PartyRole role, string name, DeliveryYear year)
{
    /// <summary>The methods that are asked here or, for the operator's alone and those of an emergency, by a property test itself.</summary>
    /// <remarks>Market lines need a year with the whole bill, and <c>RunningMarketTests</c> asks for them.</remarks>
    public static readonly string[] Methods =
    [
        "Advise",
        "CompareMarkets",
        "CompareStatements",
        "ExplainCharge",
        "ExplainCredit",
        "GetChargeTotals",
        "GetCreditTotals",
        "GetMonthEnd",
        "GetStatement",
        "GetStatus",
        "ListBill",
        "ListCharges",
        "ListCredits",
        "ListForfeits",
        "ListMarketLines",
        "ListOutOfDate",
        "ListPerformanceLines",
        "ListPerformanceTotals",
        "ListPostedCredits",
        "ListStatements",
        "PreviewClose",
        "Reconcile",
        "WhatIf",
    ];

    // Both are chosen from the full case, and asked again after each removal.
    private List<(ChargeLine Line, string Day)> explained;
    private Fact change;

    public PartyRole Role => role;

    public string Name => name;

    public MarketClient Market => market;

    public async Task<List<Answer>> AskAsync(IReadOnlyList<string> periods, bool withAdvice)
    {
        List<Answer> answers = role == PartyRole.Seller ? await AsSellerAsync(withAdvice) : await AsLseAsync();
        answers.Add(await EmergencyPropertyTests.BillAsync(market, new ListRequest()));
        answers.Add(await ReconcileAsync());
        answers.Add(await MonthEndAsync());
        answers.Add(await WhatIfAsync());
        foreach (var (line, day) in explained)
        {
            answers.Add(await ExplainAsync(line, day));
        }

        foreach (var period in periods)
        {
            answers.AddRange(await StatementAsync(period));
        }

        return answers;
    }

    private static Answer OfTotals(Totals totals)
    {
        var answer = new Answer("totals", totals.Wholeness);
        answer.Add("in all", totals.Amount);
        totals.ByCharge.ToList().ForEach(kind => answer.Add(kind.Key, kind.Value, kind.Key));
        totals.Days.ToList().ForEach(row => Add(row, day: row.Name));
        totals.Parties.ToList().ForEach(row => Add(row));
        totals.Resources.ToList().ForEach(row => Add(row, resource: row.Name));
        return answer;

        void Add(Subtotal row, string day = "", string resource = "")
        {
            answer.Add($"row {row.Name}", row.Amount, row.Partial, "", day, resource);
            foreach (var (kind, amount) in row.ByCharge)
            {
                answer.Add($"row {row.Name} {kind}", amount, row.WithheldCharges.Contains(kind), kind, day, resource);
            }
        }
    }

    private async Task<List<Answer>> AsSellerAsync(bool withAdvice)
    {
        var all = new ListRequest { PageSize = 50_000 };
        var charges = await market.Charges.ListChargesAsync(all, market.Options);
        var lines = new Answer("charges", charges.Wholeness);
        foreach (var line in charges.Lines)
        {
            foreach (var day in Loaded.DaysOf(line.Start, line.End))
            {
                lines.Add(
                    $"{line.Charge} {line.Resource}{line.Zone} {line.Product} {line.Basis} {day}",
                    line.Amount,
                    line.Charge,
                    day,
                    line.Resource
                );
            }
        }

        var relieved = await market.Charges.ListForfeitsAsync(all, market.Options);
        var forfeits = new Answer("forfeits", relieved.Wholeness);
        foreach (var row in relieved.Forfeits)
        {
            Loaded
                .DaysOf(row.Start, row.End)
                .ToList()
                .ForEach(day => forfeits.Add($"{row.Relief} {day}", row.Amount, "relief_forfeit", day, row.Resource));
        }

        explained ??= [.. charges.Lines.DistinctBy(line => line.Charge).Take(2).Select(line => (line, line.End))];
        List<Answer> answers =
        [
            lines,
            forfeits,
            OfTotals(await market.Allocation.GetChargeTotalsAsync(all, market.Options)),
        ];
        if (withAdvice)
        {
            answers.Add(await AdviseAsync());
        }

        return answers;
    }

    private async Task<List<Answer>> AsLseAsync()
    {
        // A page is too short for a year, and the totals have every day.
        var july = new ListRequest { Start = $"{year.StartYear}-07-01", End = $"{year.StartYear}-08-31" };
        var listed = await market.Allocation.ListCreditsAsync(july, market.Options);
        var credits = new Answer("credits", listed.Wholeness);
        foreach (var day in listed.Days)
        {
            var value = $"{day.Credits.SingleOrDefault()?.Amount}";
            if (value != "")
            {
                credits.Add($"{day.Charge} {day.Date}", value, day.Partial, day.Charge, day.Date);
            }
        }

        explained ??=
        [
            .. listed
                .Days.Where(day => day.Credits.Count > 0)
                .Take(1)
                .Select(day => (new ChargeLine { Charge = day.Charge }, day.Date)),
        ];
        var totals = await market.Allocation.GetCreditTotalsAsync(new ListRequest(), market.Options);
        return [credits, OfTotals(totals), await PostedCreditsAsync()];
    }

    private async Task<Answer> PostedCreditsAsync()
    {
        var listed = await market.Allocation.ListPostedCreditsAsync(new ListRequest(), market.Options);
        var answer = new Answer("posted credits", listed.Wholeness);
        foreach (var credit in listed.Credits)
        {
            Assert.Equal(name, credit.Lse);
            answer.Add($"{credit.Charge} {credit.Date}", credit.Amount, credit.Charge, credit.Date);
        }

        return answer;
    }

    private async Task<Answer> ExplainAsync(ChargeLine line, string day)
    {
        try
        {
            var explanation =
                role == PartyRole.Lse
                    ? await market.Insight.ExplainCreditAsync(
                        new() { Date = day, Charge = line.Charge },
                        market.Options
                    )
                    : await market.Insight.ExplainChargeAsync(
                        new()
                        {
                            Date = day,
                            Charge = line.Charge,
                            Resource = line.Resource,
                            Zone = line.Zone,
                            Product = line.Product,
                            Basis = line.Basis,
                        },
                        market.Options
                    );
            var answer = new Answer("explanation", explanation.Wholeness);
            answer.Add($"{line.Charge} {day}", explanation.Steps[0].Value, line.Charge, day, line.Resource);
            return answer;
        }
        catch (RpcException refusal) when (refusal.StatusCode is StatusCode.NotFound or StatusCode.PermissionDenied)
        {
            // A seller may not ask about a resource that the market has lost, and is then shown no amount.
            var answer = new Answer("explanation", new Wholeness { State = Wholeness.SomeWithheld });
            var isMarked =
                refusal.StatusCode == StatusCode.PermissionDenied || refusal.Status.Detail.Contains("is withheld");
            answer.Add($"{line.Charge} {day}", refusal.Status.Detail, isMarked);
            return answer;
        }
    }

    private async Task<Answer> ReconcileAsync()
    {
        // Within this tolerance nothing differs, so no cause is tried.
        var request = new ReconcileRequest
        {
            Tolerance = "1000000000000",
            Billed =
            {
                new BilledAmount { Period = $"{year}", Amount = "0" },
            },
        };
        return await UnlessUnknownAsync("reconciliation", async () =>
        {
            var reconciliation = await market.Insight.ReconcileAsync(request, market.Options);
            var answer = new Answer("reconciliation", reconciliation.Wholeness);
            answer.Add("settled", reconciliation.Settled);
            return answer;
        });
    }

    /// <summary>Once the year is over every test is due, so nothing is assumed.</summary>
    private Task<Answer> MonthEndAsync() => UnlessUnknownAsync("month end", async () =>
        {
            var request = new MonthEndRequest { AsOf = $"{year.Next.FirstDay:O}" };
            var monthEnd = await market.Insight.GetMonthEndAsync(request, market.Options);
            var answer = new Answer("month end", monthEnd.Wholeness);
            foreach (var row in monthEnd.Rows)
            {
                var name = $"{row.Month} {row.Line}";
                var parts = $"{row.Billed} {row.Accrued} {row.Forecast}";
                answer.Add(name, parts, row.Partial, BillLine.All.First(line => line.Name == row.Line).Kind.Name);
            }

            return answer;
        });

    private Task<Answer> WhatIfAsync() => UnlessUnknownAsync("what-if", async () =>
        {
            var price = new PriceFact
            {
                DeliveryYear = $"{year}",
                Auction = "BRA",
                Lda = "MAAC",
                Price = "777",
                ClearedMw = "1000",
            };
            change ??= new Fact { Prices = price };
            var comparison = await market.Insight.WhatIfAsync(new WhatIfRequest { Facts = { change } }, market.Options);
            var answer = new Answer("what-if", comparison.Wholeness);
            answer.Add("in all", $"{comparison.ChargesDifference} {comparison.CreditsDifference}");
            comparison
                .Parties.ToList()
                .ForEach(party =>
                    answer.Add(party.Charge, $"{party.Before} {party.After}", party.Partial, party.Charge)
                );
            return answer;
        });

    private Task<Answer> AdviseAsync() => UnlessUnknownAsync("advice", async () =>
        {
            var advice = await market.Insight.AdviseAsync(
                new AdviseRequest { Today = $"{year.LastDay.AddDays(-10):O}" },
                market.Options
            );
            var answer = new Answer("advice", advice.Wholeness);
            answer.Add("charges", advice.ChargesBefore);
            return answer;
        });

    /// <summary>The latest statement of a period, and what it says changed since the one before.</summary>
    private async Task<List<Answer>> StatementAsync(string period)
    {
        var versions = await market.Allocation.ListStatementsAsync(
            new ListStatementsRequest
            {
                Period = period,
                TotalsOnly = true,
                PageSize = 1000,
            },
            market.Options
        );
        if (versions.Statements is not [.., var listed])
        {
            return [new Answer($"statement {period}", Wholeness.Of([]))];
        }

        var statement = await market.Allocation.GetStatementAsync(
            new GetStatementRequest { Number = listed.Number },
            market.Options
        );
        Assert.Equal(listed.Wholeness, statement.Wholeness);
        var answer = new Answer($"statement {period}", statement.Wholeness);
        foreach (var kind in statement.Charges.Where(kind => kind.Total != "0.00"))
        {
            answer.Add(kind.Charge, kind.Total, kind.Partial, kind.Charge);
        }

        return [answer];
    }

    /// <summary>A party whose only row was removed is not known at all, and is told so.</summary>
    private async Task<Answer> UnlessUnknownAsync(string route, Func<Task<Answer>> ask)
    {
        try
        {
            return await ask();
        }
        catch (RpcException refusal) when (refusal.Status.Detail.Contains($"'{name}' was not found"))
        {
            return new Answer(route, new Wholeness { State = Wholeness.SomeWithheld, Withheld = { new Withheld() } });
        }
    }
}
