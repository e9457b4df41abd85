using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Allocation.Explaining;

/// <summary>The steps behind one day of a market line.</summary>
internal sealed class MarketSteps(AllocationBook book, Working working, AllocationExplainer credits, Question question)
{
    private readonly DateOnly day = question.Day.ToDate();
    private readonly LineKind kind = LineKinds.Named(question.Charge);

    private string Party => question.Lse.Length > 0 ? question.Lse : question.Seller;

    public Term Amount()
    {
        var subject = kind.Subject == LineSubject.Zone ? question.Zone : question.Row;
        var (line, stretch) = book
            .Market.Lines.Where(one => one.Kind == kind && one.Party == Party && one.Subject == subject)
            .SelectMany(one => one.In(new DateSpan(day, day)), (one, days) => (one, days))
            .FirstOrDefault();
        if (line is null)
        {
            throw Working.Gone();
        }

        var size = line.Rate is { } rate
            ? Of($"cents({MwTimesRate(stretch.Mw!.Value, rate)})")
            : Share(stretch.Amount * -1);
        var note = $"{Party} pays a positive amount, and receives a negative one.";
        return working.Step(
            $"The {kind.Name} of {Party}{(subject.Length > 0 ? $" for {subject}" : "")}",
            "amount",
            stretch.Amount.Dollars,
            Working.Dollars,
            kind.PartySign < 0 ? Of($"0 - {size}") : size,
            kind.Citation,
            line.Role == PartyRole.Lse ? $"{note} An LSE's statement has the opposite signs." : note
        );
    }

    private Term MwTimesRate(decimal mw, decimal rate)
    {
        if (kind.IsPosted)
        {
            var row = book.Market.Facts.Posted.Single(posted => posted.Id == question.Row);
            return $"{Read(row.Fact, "mw", row.Mw)} * {Read(row.Fact, "rate", row.Rate)}";
        }

        return kind.Subject == LineSubject.Zone ? OfLoad(mw, rate) : OfItem();
    }

    private Term OfLoad(decimal mw, decimal rate)
    {
        var isCtr = kind == Charge.CtrCredit.Kind();
        var year = DeliveryYear.Of(day);
        var asked = new Question
        {
            Topic = isCtr ? Question.CtrRate : Question.ZonalPrice,
            Day = year.FirstDay.ToText(),
            Zone = question.Zone,
        };
        var price = working.Ask(
            Services.Commitments,
            ("zonal_terms", year.ToString()),
            asked,
            isCtr ? "CTR rate" : "zonal price",
            rate
        );
        return $"{credits.ObligationIn(Party, question.Zone, isFrr: false, day, mw)} * {price}";
    }

    private Term OfItem()
    {
        var (key, item) = (
            from bill in book.Standing("bill")
            from one in book.Bills[bill.Key]?.MarketItems ?? []
            where one.Line == kind.Name && one.Seller == Party && one.Row == question.Row && one.Days.Contains(day)
            select (bill.Key, one)
        ).First();
        var isScaled = item.ScalingZone.Length > 0;
        var mw = Ask(Question.ItemMw, isScaled ? "nominal value x FPR" : "MW", item.Mw);
        var rate = Ask(Question.ItemRate, "price", item.Rate);
        if (!isScaled)
        {
            return $"{mw} * {rate}";
        }

        var zone = book.ZoneOf(item.ScalingZone)!;
        return $"{mw} * {Read(zone.Fact, "scaling_factor", zone.Factor)} * {rate}";

        Term Ask(string topic, string symbol, decimal value)
        {
            var asked = new Question(question) { Topic = topic, Resource = item.Resource };
            return working.Ask(Services.Charges, ("bill", key), asked, symbol, value);
        }
    }

    private Term Share(Money share)
    {
        var penalty = LineKinds.Billed.Single(one => one.CreditedAs?.Kind() == kind);
        var shares = book.Market.Shares!;
        var weights = shares.WeightsOn(day);
        var own = weights.Single(weight => weight.Seller == Party);
        var ownWeight = working.Step(
            $"Auction credits of {Party}, less its charges",
            "weight",
            own.Net.Dollars,
            Working.Dollars,
            $"max(0, {Named("auction credits", own.AuctionCredits.Dollars)} - {Named("charges", own.Charges.Dollars)})",
            penalty.SharingCitation,
            "Each of the day's lines has an explanation of its own. A year without the whole bill is weighed by the "
                + "auction credits that it would give."
        );
        var all = Money.Sum(weights.Select(weight => weight.Net));
        var allWeights = working.Step(
            "Auction credits of all sellers, less their charges",
            "all weights",
            all.Dollars,
            Working.Dollars,
            $"{ownWeight} + {Named("other sellers' weights", (all - own.Net).Dollars)}",
            penalty.SharingCitation
        );
        var total = shares.TotalOn(day, penalty);
        return working.Share(
            $"Share of {Party} in the {penalty.Name} charges",
            "share",
            share,
            (credits.Billed(penalty, day, total), total),
            (ownWeight, own.Net.Dollars),
            (allWeights, all.Dollars),
            penalty.SharingCitation
        );
    }
}
