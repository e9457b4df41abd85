using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Commitments.Explaining;

/// <summary>The values that the whole bill reads straight from this service's rows.</summary>
internal sealed class BillSteps(CommitmentsBook book, Working working, Question question)
{
    private DeliveryYear Year => DeliveryYear.Of(question.Day.ToDate());

    /// <summary>Null for a topic that is not among them.</summary>
    public Term? Answer() =>
        question.Topic switch
        {
            Question.TradeMw => Step($"MW of {question.Row}", "MW", Working.Mw, TradeRow(), "ucap_mw"),
            Question.TradePrice => Step($"Price of {question.Row}", "own price", Working.Rate, TradeRow(), "price"),
            Question.ZonalPrice => Step(
                $"Final Zonal Capacity Price of {question.Zone}",
                "zonal price",
                Working.Rate,
                ZoneRow(),
                "price"
            ),
            Question.CtrRate => Step(
                $"CTR credit rate of {question.Zone}",
                "CTR rate",
                Working.Rate,
                ZoneRow(),
                "ctr_rate"
            ),
            Question.FrrRequirement => Step(
                $"Internal resources that {question.Lse} needs in {question.Lda}",
                "requirement",
                Working.Mw,
                book.FrrRequirements[Keys.Of(question.Lse, Year.ToString(), question.Lda)]?.Fact,
                "ucap_mw"
            ),
            Question.TopPrice => Step(
                $"Price at point 1 of the demand curve, for {question.Zone}",
                "top price",
                Working.Rate,
                NearestParameters(),
                "top_price"
            ),
            _ => null,
        };

    private Term Step(string title, string symbol, string unit, Source? fact, string column)
    {
        var row = fact ?? throw Working.Gone();
        var value = working.ValueOf(row, column) ?? throw Working.Gone();
        return working.Step(title, symbol, value, unit, Read(row, column, value));
    }

    private Source? TradeRow() =>
        question.Charge.To<Charge>() switch
        {
            Charge.AuctionCharge => book.BuyBids[Keys.Of(question.Row)]?.Fact,
            Charge.TransferCharge or Charge.TransferCredit => book.TransfersOf(question.Resource)
                .FirstOrDefault(row => row.Id == question.Row)
                ?.Fact,
            _ => book.ClearingsOf(question.Resource).FirstOrDefault(row => row.Id == question.Row)?.Fact,
        };

    private Source? ZoneRow() => book.ZonePrices[Keys.Of(Year.ToString(), question.Zone)]?.Fact;

    private Source? NearestParameters() =>
        book
            .Tree.Ancestry(question.Zone)
            .Select(lda => book.Parameters[Keys.Of(Year.ToString(), lda)]?.Fact)
            .FirstOrDefault(fact => fact is not null);
}
