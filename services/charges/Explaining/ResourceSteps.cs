using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;

namespace Capsettle.Charges.Explaining;

/// <summary>The MW and the rate of one day's line on a resource, as its recipe names them.</summary>
internal sealed class ResourceSteps
{
    private readonly Working working;
    private readonly Question question;
    private readonly DateOnly day;
    private readonly string key;
    private readonly GrossCharges gross;
    private readonly GreaterOf billed;
    private readonly RateSteps rates;
    private readonly PrdRateSteps prdRates;
    private readonly Line line;

    public ResourceSteps(ChargesBook book, Working working, Question question)
    {
        this.working = working;
        this.question = question;
        day = question.Day.ToDate();
        var year = DeliveryYear.Of(day);
        key = Keys.Of(question.Resource, year.StartYear);
        var assessment = book.Assessments[key] ?? throw Working.Gone();
        gross = new GrossCharges(
            assessment,
            question.Seller,
            book.Prices[year.ToString()],
            book.Terms[year.ToString()],
            book.ZonalTerms[year.ToString()],
            new GapLog()
        );
        billed = new GreaterOf(
            gross,
            book.OffsetsOf(assessment.Position).Where(amount => amount.Seller == question.Seller)
        );
        rates = new RateSteps(
            book,
            working,
            year,
            gross.Position.Follows(RuleOption.ReplacementPrice),
            question.Payer(),
            InForceMw
        );
        prdRates = new PrdRateSteps(book, working, year, gross.Position.Zone);
        line = billed.Lines.Find(IsAskedAbout) ?? throw Working.Gone();
    }

    private Holding? Holding => gross.Holdings.Find(holding => holding.Days.Contains(day));

    public Term Amount() => new AmountSteps(working).Of(question, line, Mw(), Rate(), billed);

    private bool IsAskedAbout(Line one) =>
        one.Charge.Name() == question.Charge && one.Basis.Name() == question.Basis && one.Days.Contains(day);

    private Term Mw() =>
        line.Recipe.Mw switch
        {
            MwFrom.Shortage => Shortage(),
            MwFrom.OrdinaryShortage => OrdinaryShortage(),
            MwFrom.AccreditationShortage => AccreditationShortage(),
            MwFrom.TestShortfall => TestShortfall(),
            var other => throw new InvalidOperationException($"No step explains the MW {other} of a resource."),
        };

    private Term Rate() =>
        line.Recipe.Rate switch
        {
            RateFrom.WeightedPrice => Price(),
            RateFrom.DailyDeficiencyRate => rates.DailyDeficiency(Price(), line.Rate),
            RateFrom.TransmissionDelayRate => rates.TransmissionDelay(Price(), gross.Terms!.NetCone, line.Rate),
            RateFrom.FrrRate => rates.Frr(FrrZone(), line.Rate),
            RateFrom.PrdPenaltyRate => prdRates.PenaltyRate(question.Payer(), Holding!.InForce, tranche =>
                InForceMw(tranche, day)
            ),
            var other => throw new InvalidOperationException($"No step explains the rate {other}."),
        };

    private Term Price() =>
        Holding is { InForce.Count: > 0 } held
            ? rates.Weighted("W", held.InForce, day)
            : rates.YearWeighted(gross.Holdings, day);

    private string FrrZone() =>
        gross
            .Shortfalls.First(one =>
                one.Charge == question.Charge && one.Basis == question.Basis && one.Days.Contains(day)
            )
            .FrrZone;

    private Term TestShortfall() =>
        Ask(
            new Question
            {
                Topic = Question.Shortfall,
                Day = question.Day,
                Charge = question.Charge,
                Basis = question.Basis,
            },
            "shortfall",
            line.Mw
        );

    private Term Shortage() =>
        Ask(
            new Question { Topic = Question.Shortage, Day = question.Day },
            "S",
            Holding!.ShortageMw(gross.Position.Factor.Final)
        );

    private Term ShortageAtBra() =>
        Ask(
            new Question
            {
                Topic = Question.Shortage,
                Day = question.Day,
                AtBra = true,
            },
            "S at the BRA factor",
            Holding!.ShortageMw(gross.Position.Factor.Bra)
        );

    private Term OrdinaryShortage() =>
        working.Step(
            $"Ordinary shortage of {question.Payer()}",
            "ordinary shortage",
            line.Mw,
            Working.Mw,
            $"min({Shortage()}, {ShortageAtBra()})",
            AccreditationSplit.Citation,
            "What would be short even at the factor of the Base Residual Auction."
        );

    private Term AccreditationShortage() =>
        working.Step(
            $"Shortage of {question.Payer()} from the fall in accreditation",
            "accreditation shortage",
            line.Mw,
            Working.Mw,
            $"{Shortage()} - min({Shortage()}, {ShortageAtBra()})",
            AccreditationSplit.Citation,
            "This part is charged at W alone."
        );

    private Term InForceMw(Tranche tranche, DateOnly on) =>
        Ask(
            new Question
            {
                Topic = Question.InForce,
                Day = on.ToText(),
                Auction = tranche.Auction,
                Product = tranche.Product,
                OwnPrice = tranche.OwnPrice,
            },
            "MW",
            tranche.Mw
        );

    private Term Ask(Question about, string symbol, decimal value) =>
        working.Ask(
            Services.Testing,
            ("assessment", key),
            new Question(about) { Seller = question.Seller, Resource = question.Resource },
            symbol,
            value
        );
}
