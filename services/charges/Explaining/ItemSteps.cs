using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Charges.Explaining;

/// <summary>The MW and the rates that allocation was sent for the whole bill.</summary>
internal sealed class ItemSteps(ChargesBook book, Working working, Question question)
{
    private readonly DateOnly day = question.Day.ToDate();

    private DeliveryYear Year => DeliveryYear.Of(day);

    private Charge Charge => question.Charge.To<Charge>();

    private string Key => Keys.Of(question.Resource, Year.StartYear);

    private Position Position => book.Assessments[Key]?.Position ?? throw Working.Gone();

    private Holding Holding =>
        Position.Holdings.FirstOrDefault(holding => holding.Seller == question.Seller && holding.Days.Contains(day))
        ?? throw Working.Gone();

    public Term Mw() =>
        Charge switch
        {
            Charge.ReliefForfeit => Ask(Question.Relieved, "MW", question.Value.ToDecimal(), question.Row),
            Charge.PrdCredit => PrdMw(),
            _ => MwOf(Trade()),
        };

    public Term Rate()
    {
        if (Charge == Charge.ReliefForfeit)
        {
            return Rates(Position.Follows(RuleOption.ReplacementPrice)).Weighted("W", Holding.InForce, day);
        }

        var trade = Trade();
        if (trade.Price is { } own)
        {
            return Ask(Question.TradePrice, "own price", own, trade.Id);
        }

        if (Charge == Charge.PrdCredit)
        {
            return new PrdRateSteps(book, working, Year, Position.Zone).ZonalPrice();
        }

        var lda = Charge == Charge.AuctionCharge ? Bid().Lda : Position.Lda;
        return Rates(clearedOnly: false).ClearingPrice(lda, trade.Auction);
    }

    /// <summary>A resource's part of an FRR plan.</summary>
    public Term PlannedMw() =>
        working.Step(
            $"UCAP of {question.Resource} in the FRR plan of {question.Seller}",
            "FRR UCAP",
            FrrPlans
                .Of(Position)
                .FirstOrDefault(one => one.Seller == question.Seller && one.Days.Contains(day))
                ?.Mw?.Number,
            Working.Mw,
            $"{Ask(Question.FrrIcap, "FRR ICAP", Holding.FrrMw)} * {Factor()}",
            Charge.FrrDeficiency.Kind().Citation
        );

    public Term FrrDeficiencyRate()
    {
        var rate = book.FrrRates[Year.ToString()]?.ByZone.GetValueOrDefault(question.Zone) ?? throw Working.Gone();
        if (!Year.ChargesFrrAtTopPrice)
        {
            return Rates(clearedOnly: false).Frr(question.Zone, rate);
        }

        var asked = new Question
        {
            Topic = Question.TopPrice,
            Day = Year.FirstDay.ToText(),
            Zone = question.Zone,
        };
        return working.Ask(Services.Commitments, ("parameter_table", Year.ToString()), asked, "top price", rate.Number);
    }

    private ClearedBid Bid() => book.ClearedBids[Keys.Of(question.Row, Year.StartYear)] ?? throw Working.Gone();

    /// <summary>A commitment and a transfer may have the same id.</summary>
    private Trade Trade()
    {
        if (Charge == Charge.AuctionCharge)
        {
            return Bid().Trade;
        }

        var isTransfer = Charge is Charge.TransferCharge or Charge.TransferCredit;
        return Position.Trades.FirstOrDefault(trade =>
            trade.Id == question.Row && trade.Receiver.Length > 0 == isTransfer
        ) ?? throw Working.Gone();
    }

    private Term MwOf(Trade trade) => Ask(Question.TradeMw, "MW", trade.Mw, trade.Id);

    private Term Factor() => Ask(Question.Factor, "f", Position.Factor.Final ?? throw Working.Gone());

    private Term PrdMw()
    {
        var own = MwOf(Trade());
        var rows = PrdCredits.RowsInForce(Position, Holding);
        var position = Ask(Question.Position, "position", Holding.PositionMw(Position.Factor.Final));
        var share = rows.Count == 1 ? position : Of($"{position} * ({own} / ({Sum(rows.Select(MwOf))}))");
        var item = book.Bills[Key]
            ?.MarketItems.FirstOrDefault(one => one.Row == question.Row && one.Days.Contains(day));
        return working.Step(
            $"Nominal PRD Value of {question.Row}, x FPR",
            "nominal value x FPR",
            item?.Mw?.Number ?? throw Working.Gone(),
            Working.Mw,
            $"min({own}, {share}) / {Factor()} * {new PrdRateSteps(book, working, Year, Position.Zone).Fpr()}",
            Charge.PrdCredit.Kind().Citation,
            rows.Count == 1 ? "" : "The seller's rows share its position by MW."
        );
    }

    private RateSteps Rates(bool clearedOnly) =>
        new(book, working, Year, clearedOnly, question.Payer(), (tranche, _) => Ask(
                new Question
                {
                    Topic = Question.InForce,
                    Auction = tranche.Auction,
                    Product = tranche.Product,
                    OwnPrice = tranche.OwnPrice,
                },
                "MW",
                tranche.Mw
            ));

    private Term Ask(string topic, string symbol, decimal value, string row = "") =>
        Ask(
            new Question
            {
                Topic = topic,
                Charge = question.Charge,
                Row = row,
            },
            symbol,
            value
        );

    /// <summary>A bid comes straight from commitments. All else came with an assessment, by way of testing.</summary>
    private Term Ask(Question about, string symbol, decimal value)
    {
        var asked = new Question(about)
        {
            Day = question.Day,
            Seller = question.Seller,
            Resource = question.Resource,
        };
        return question.Resource.Length == 0
            ? working.Ask(
                Services.Commitments,
                ("cleared_bid", Keys.Of(question.Row, Year.StartYear)),
                asked,
                symbol,
                value
            )
            : working.Ask(Services.Testing, ("assessment", Key), asked, symbol, value);
    }
}
