using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Charges.Explaining;

/// <summary>Explains a line: MW x rate, less its part of an offset.</summary>
internal sealed class ChargesExplainer(ChargesBook book, Working working)
{
    private const string GreaterOfSection = "Attachment DD 7.1(b-1) and 8.2";

    public Term Answer(Question question) =>
        question.Charge == Charge.LoadTest.Name() ? LoadTest(question) : OfResource(question);

    private static string SectionOf(Charge charge) =>
        charge switch
        {
            Charge.Deficiency or Charge.AccreditationDeficiency => "Attachment DD 8.2",
            Charge.TransmissionDelay => "Manual 18, 9.1.4",
            Charge.OperationalTest => "Attachment DD 7A; Manual 18, 9.1.5A",
            Charge.RatingTest => "Attachment DD 7.1(b)",
            _ => "Manual 18, Load Management Test Failure Charge",
        };

    private static string NameOf(Question line) =>
        $"{line.Seller} {(line.Resource.Length > 0 ? $"on {line.Resource}" : $"in {line.Zone} ({line.Product})")}";

    private Term OfResource(Question question)
    {
        var day = question.Day.ToDate();
        var charge = question.Charge.To<Charge>();
        var basis = question.Basis.To<Basis>();
        var year = DeliveryYear.Of(day);
        var key = Keys.Of(question.Resource, year.StartYear);
        var assessment = book.Assessments[key] ?? throw Working.Gone();
        var position = assessment.Position;
        var terms = book.Terms[year.ToString()];
        var gross = new GrossCharges(assessment, question.Seller, book.Prices[year.ToString()], terms, new GapLog());
        var billed = new GreaterOf(gross, book.NonperformanceOf[key].Where(amount => amount.Seller == question.Seller));
        var line = billed.Lines.Find(line => line.Charge == charge && line.Basis == basis && line.Days.Contains(day))
            ?? throw Working.Gone();
        var holdings = position.Holdings.Where(holding => holding.Seller == question.Seller).ToList();
        var holding = holdings.Find(holding => holding.Days.Contains(day));
        var rates = new RateSteps(
            book,
            working,
            year,
            position.Follows(RuleOption.ReplacementPrice),
            NameOf(question),
            (tranche, on) =>
                Ask(
                    new Question
                    {
                        Topic = Question.InForce,
                        Day = on.ToText(),
                        Auction = tranche.Auction,
                        Product = tranche.Product,
                    },
                    "MW",
                    tranche.Mw
                )
        );
        var shortfall = assessment.Shortfalls.FirstOrDefault(one =>
            one.Seller == question.Seller
            && one.Charge == question.Charge
            && one.Basis == question.Basis
            && one.Days.Contains(day)
        );
        var mw = shortfall is not null
            ? Ask(
                new Question
                {
                    Topic = Question.Shortfall,
                    Day = question.Day,
                    Charge = question.Charge,
                    Basis = question.Basis,
                },
                "shortfall",
                line.Mw
            )
            : ShortMw();
        var rate = (charge, basis) switch
        {
            (_, Basis.Frr) => rates.Frr(shortfall!.FrrZone, line.Rate),
            (Charge.AccreditationDeficiency, _) => Price(),
            (Charge.TransmissionDelay, _) => rates.TransmissionDelay(Price(), terms!.NetCone, line.Rate),
            _ => rates.DailyDeficiency(Price(), line.Rate),
        };
        return Amount(question, line, mw, rate, billed);

        Term Ask(Question about, string symbol, decimal value) =>
            working.Ask(
                Services.Testing,
                ("assessment", key),
                new Question(about) { Seller = question.Seller, Resource = question.Resource },
                symbol,
                value
            );

        Term Price() =>
            holding is { InForce.Count: > 0 }
                ? rates.Weighted("W", holding.InForce, day)
                : rates.YearWeighted(holdings, day);

        Term ShortMw()
        {
            var shortage = Ask(
                new Question { Topic = Question.Shortage, Day = question.Day },
                "S",
                holding!.ShortageMw(position.Factor.Final)
            );
            if (!AccreditationSplit.AppliesTo(position.Type.To<ResourceType>(), year))
            {
                return shortage;
            }

            var atBra = Ask(
                new Question
                {
                    Topic = Question.Shortage,
                    Day = question.Day,
                    AtBra = true,
                },
                "S at the BRA factor",
                holding.ShortageMw(position.Factor.Bra)
            );
            return charge == Charge.Deficiency
                ? working.Step(
                    $"Ordinary shortage of {NameOf(question)}",
                    "ordinary shortage",
                    line.Mw,
                    Working.Mw,
                    $"min({shortage}, {atBra})",
                    AccreditationSplit.Citation,
                    "What would be short even at the factor of the Base Residual Auction."
                )
                : working.Step(
                    $"Shortage of {NameOf(question)} from the fall in accreditation",
                    "accreditation shortage",
                    line.Mw,
                    Working.Mw,
                    $"{shortage} - min({shortage}, {atBra})",
                    AccreditationSplit.Citation,
                    "This part is charged at W alone."
                );
        }
    }

    private Term LoadTest(Question question)
    {
        var day = question.Day.ToDate();
        var year = DeliveryYear.Of(day);
        var key = Keys.Of(question.Seller, question.Zone, question.Product, year.ToString());
        var assessment = book.LoadAssessments[key] ?? throw Working.Gone();
        var rates = new RateSteps(
            book,
            working,
            year,
            assessment.Follows(RuleOption.ReplacementPrice),
            NameOf(question),
            (tranche, _) =>
                Ask(
                    new Question
                    {
                        Topic = Question.InForceInZone,
                        Lda = tranche.Lda,
                        Auction = tranche.Auction,
                    },
                    "MW",
                    tranche.Mw
                )
        );
        var days = new DateSpan(day, day);
        var line = new Line(
            days,
            Charge.LoadTest,
            Basis.Rpm,
            assessment.ShortfallMw ?? throw Working.Gone(),
            Rates.DailyDeficiencyRate(Bills.LoadTestPrice(assessment, days, rates.Pricing) ?? throw Working.Gone())
        );
        var inForce = (
            from holding in assessment.Holdings
            where holding.Days.Contains(day)
            from tranche in holding.InForce
            where tranche.Product == question.Product
            group tranche.Mw.Number by (tranche.Lda, tranche.Auction) into alike
            select new Tranche
            {
                Lda = alike.Key.Lda,
                Auction = alike.Key.Auction,
                Mw = alike.Sum(),
            }
        ).ToList();
        var price = inForce.Count > 0 ? rates.Weighted("R", inForce, day) : rates.LdaPrice(question.Zone);
        return Amount(
            question,
            line,
            Ask(new Question { Topic = Question.LoadShortfall }, "net shortfall", line.Mw),
            rates.DailyDeficiency(price, line.Rate),
            billed: null
        );

        Term Ask(Question about, string symbol, decimal value) =>
            working.Ask(
                Services.Testing,
                ("load_assessment", key),
                new Question(about)
                {
                    Seller = question.Seller,
                    Zone = question.Zone,
                    Product = question.Product,
                    Day = question.Day,
                },
                symbol,
                value
            );
    }

    private Term Amount(Question question, Line line, Term mw, Term rate, GreaterOf? billed)
    {
        var name = $"{question.Charge} charge of {NameOf(question)}{(line.Basis == Basis.Frr ? " (frr)" : "")}";
        var day = question.Day.ToDate();
        var run = billed?.Runs.Find(run => run.Kind == GreaterOf.KindOf(line.Charge) && run.Days.Contains(day));
        if (billed is null || run is null)
        {
            return working.Step(
                $"The {name}",
                "amount",
                line.Gross.Dollars,
                Working.Dollars,
                $"cents({mw} * {rate})",
                SectionOf(line.Charge)
            );
        }

        var gross = working.Step(
            $"Gross {name}",
            "gross",
            line.Gross.Dollars,
            Working.Dollars,
            $"cents({mw} * {rate})",
            SectionOf(line.Charge)
        );
        var ofRun = $"{question.Charge} run of {NameOf(question)}, {run.Days}";
        var earlier = billed.Runs.TakeWhile(other => other != run).SelectMany(other => other.Against).ToList();
        var stretches = billed
            .Lines.Where(other => GreaterOf.KindOf(other.Charge) == run.Kind && run.Days.Overlaps(other.Days))
            .GroupBy(other => other.Gross, other => other.Days.Length);
        var total = working.Step(
            $"Gross of the {ofRun}",
            "run's gross",
            run.Gross.Dollars,
            Working.Dollars,
            Sum(
                stretches.Select(alike =>
                    Of($"{Named("daily gross", alike.Key.Dollars)} * {Named("days", alike.Sum())}")
                )
            ),
            GreaterOfSection,
            "A run is unbroken days with a charge of one kind. Each day's gross has an explanation of its own."
        );
        var offset = working.Step(
            $"Offset to the {ofRun}",
            "run's offset",
            run.Offset.Dollars,
            Working.Dollars,
            $"min({total}, {Sum(run.Against.Select(against => Left(against.Charge)))})",
            GreaterOfSection,
            "A seller pays the greater of this charge and its Non-Performance Charges, never both."
        );
        var share = working.Share(
            $"Offset to the {name}",
            "offset",
            line.Offset,
            (offset, run.Offset),
            (gross, line.Gross.Dollars),
            (total, run.Gross.Dollars),
            "Our reading"
        );
        return working.Step(
            $"The {name}",
            "amount",
            (line.Gross - line.Offset).Dollars,
            Working.Dollars,
            $"{gross} - {share}",
            SectionOf(line.Charge)
        );

        Term Left(Nonperformance charge)
        {
            var amount = Read(charge.Fact, "Non-Performance Charge", charge.Amount.Dollars);
            var used = Money.Sum(earlier.Where(other => other.Charge == charge).Select(other => other.Used));
            return used.Cents == 0
                ? amount
                : Of($"{amount} - {Named("what offset an earlier kind of charge", used.Dollars)}");
        }
    }
}
