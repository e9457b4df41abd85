using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Commitments.Explaining;

internal sealed class CommitmentsExplainer(CommitmentsBook book, Working working)
{
    private const string PriceSection = "Attachment DD 7.1(b-1)";

    /// <summary>The groups that have been judged for earlier questions, by the resource asked about.</summary>
    private readonly Dictionary<string, RequestProcessor> judged = [];

    public Term Answer(Question question)
    {
        if (question.Topic == Question.Verdict)
        {
            var filing = book.FilingsOf(question.Request).FirstOrDefault() ?? throw Working.Gone();
            return new VerdictSteps(book, working, filing).Verdict();
        }

        var day = question.Day.ToDate();
        var year = DeliveryYear.Of(day);
        if (question.Topic == Question.Price)
        {
            return question.Auction.Length > 0
                ? ClearingPrice(year, question.Lda, question.Auction)
                : LdaPrice(year, question.Lda);
        }

        if (question.Topic is Question.Emergency)
        {
            return new EmergencySteps(book, working).Area(TimeMark.Parse(question.Time));
        }

        if (question.Topic is Question.NetConeIcap or Question.RtoNetConeIcap)
        {
            return new EmergencySteps(book, working).NetCone(
                question.Lda,
                ofRto: question.Topic is Question.RtoNetConeIcap
            );
        }

        if (new BillSteps(book, working, question).Answer() is { } read)
        {
            return read;
        }

        var processor = JudgedGroupOf(question.Resource);
        var ledger = processor.Ledgers.Single(ledger => ledger.File.Id == question.Resource);
        var account = new AccountSteps(working, processor, ledger, question.Seller, day);
        return question.Topic switch
        {
            Question.Commitment => account.Commitment(question.Product),
            Question.Shortage => account.Shortage(question.AtBra),
            Question.Position => account.Position(atBra: false),
            Question.Relieved => account.Relieved(question.Row),
            Question.Icap => account.Icap(),
            Question.FrrIcap => account.FrrIcap(),
            Question.InForce => account.InForce(
                question.Auction,
                question.Product.To<Product>(),
                question.OwnPrice.ToOptionalDecimal()
            ),
            Question.AccreditedUcap => AccreditedUcap(ledger, year, question.Seller, account),
            _ => account.Factor(question.AtBra),
        };
    }

    private RequestProcessor JudgedGroupOf(string resource)
    {
        if (!judged.TryGetValue(resource, out var processor))
        {
            var group = book.GroupsOf([Asset.Resource(resource)]).Single();
            processor = book.Judge(group) ?? throw Working.Gone();
            judged.Add(resource, processor);
        }

        return processor;
    }

    /// <summary>The Accredited UCAP of a resource whose accreditation gives no ICAP.</summary>
    private Term AccreditedUcap(Ledger ledger, DeliveryYear year, string seller, AccountSteps steps)
    {
        var rows = ledger.File.Capacity.Where(row => seller.Length == 0 || row.Seller == seller).ToList();
        var fullest = year
            .Days.Cut(rows.Select(row => row.Days))
            .Select(days => rows.FindAll(row => row.Days.Overlaps(days)))
            .MaxBy(owned => owned.Sum(row => row.IcapMw))!;
        decimal? icapMw = fullest.Count == 0 ? null : fullest.Sum(row => row.IcapMw);
        var factor = ledger.File.FactorOf(year)?.Final?.Number;
        var owned = seller.Length > 0 ? $"that {seller} owns" : "owned";
        var icap = working.Step(
            $"ICAP of {ledger.File.Id}",
            "ICAP",
            icapMw,
            Working.Mw,
            icapMw is null ? Words() : Sum(fullest.Select(row => steps.IcapIn(row, row.Days.Start))),
            note: $"Its accreditation gives no icap_mw, so this is the most {owned} on any day of {year}."
        );
        var how = icapMw * factor is null
            ? Words("ICAP x f").With(icap).With(steps.Factor(atBra: false))
            : Of($"{icap} * {steps.Factor(atBra: false)}");
        return working.Step(
            $"Accredited UCAP of {ledger.File.Id} for {year}",
            "Accredited UCAP",
            icapMw * factor,
            Working.Mw,
            how.Citing(ledger.File.Resource?.Fact),
            year.IsNewEra ? "RAA Schedule 9.2" : "RAA Schedule 9.1"
        );
    }

    private Term ClearingPrice(DeliveryYear year, string lda, string auction)
    {
        var row = Prices.ClearingPrice(lda, auction, book.PricesOf[year], book.Tree) ?? throw Working.Gone();
        return working.Step(
            $"Clearing price of {lda} in {auction}",
            "clearing price",
            row.PerMwDay,
            Working.Rate,
            Read(row.Fact, "price", row.PerMwDay),
            PriceSection,
            row.Lda == lda
                ? ""
                : $"{lda} has no price of its own, so it takes that of {row.Lda}, the nearest LDA around it."
        );
    }

    private Term LdaPrice(DeliveryYear year, string lda)
    {
        var prices = (book.PriceTables[year.ToString()] ?? throw Working.Gone()).Ldas.FirstOrDefault(prices =>
            prices.Lda == lda && prices.LdaPrice is not null
        ) ?? throw Working.Gone();
        var rows = prices
            .Auctions.Select(auction => Prices.ClearingPrice(lda, auction.Auction, book.PricesOf[year], book.Tree)!)
            .ToList();
        var how = rows.TrueForAll(row => row.PerMwDay == rows[0].PerMwDay)
            ? Of($"{ClearingPrice(year, lda, rows[0].Auction)}").Citing(rows.Skip(1).Select(row => row.Fact))
            : Of($"({Sum(rows.Select(Value))}) / ({Sum(rows.Select(Cleared))})");
        return working.Step($"LDA price, P, of {lda}", "P", prices.LdaPrice.Number, Working.Rate, how, PriceSection);

        Term Value(Price row) => $"{ClearingPrice(year, lda, row.Auction)} * {Cleared(row)}";

        static Term Cleared(Price row) => Read(row.Fact, "cleared_mw", row.ClearedMw!.Value);
    }
}
