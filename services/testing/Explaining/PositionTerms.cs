using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;

namespace Capsettle.Testing.Explaining;

/// <summary>The values of a position, each as a question for commitments.</summary>
internal sealed class PositionTerms(Working working, Position position)
{
    public Term Factor =>
        Ask(
            new Question { Topic = Question.Factor, Day = new DeliveryYear(position.Year).FirstDay.ToText() },
            "f",
            position.Factor.Final
        );

    /// <summary>The holding's commitment in one product, or in all of them where the product is blank.</summary>
    public Term Commitment(Holding holding, DateOnly day, string product = "") =>
        Ask(
            new Question(About(Question.Commitment, holding, day)) { Product = product },
            "C",
            product.Length == 0 ? holding.CommitmentMw : holding.Commitments.Single(one => one.Product == product).Mw
        );

    /// <summary>One owner's commitment and, as one number, those of the others.</summary>
    public static Term OfAllOwners(Term own, IEnumerable<Holding> others)
    {
        var othersMw = others.Sum(holding => holding.CommitmentMw);
        return othersMw == 0 ? own : Term.Of($"({own} + {Term.Named("the other owners' part", othersMw)})");
    }

    public Term Shortage(Holding holding, DateOnly day) =>
        Ask(About(Question.Shortage, holding, day), "S", holding.ShortageMw(position.Factor.Final));

    public Term Icap(Holding holding, DateOnly day) =>
        Ask(About(Question.Icap, holding, day), "ICAP owned", holding.Owned.IcapMw);

    public Term Frr(Holding holding, DateOnly day) =>
        Ask(About(Question.FrrIcap, holding, day), "FRR ICAP", holding.FrrMw);

    /// <summary>K: the commitment, plus FRR ICAP x f.</summary>
    public Term Committed(string seller, DateOnly day)
    {
        var holding = position.Holdings.FirstOrDefault(one => one.Seller == seller && one.Days.Contains(day));
        var mw = holding?.CommittedMw(position.Factor.Final?.Number) ?? throw Working.Gone();
        var commitment = Commitment(holding, day);
        return working.Step(
            $"Committed UCAP, K, of {seller} on {position.Resource}, {day:O}",
            "K",
            mw,
            Working.Mw,
            holding.FrrMw > 0 ? Term.Of($"{commitment} + {Frr(holding, day)} * {Factor}") : Term.Of($"{commitment}"),
            NonPerformance.Citation
        );
    }

    public Term InForce(Holding holding, DateOnly day, Tranche tranche) =>
        Ask(
            new Question(About(Question.InForce, holding, day))
            {
                Auction = tranche.Auction,
                Product = tranche.Product,
                OwnPrice = tranche.OwnPrice,
            },
            "MW",
            tranche.Mw
        );

    private static Question About(string topic, Holding holding, DateOnly day) =>
        new()
        {
            Topic = topic,
            Seller = holding.Seller,
            Day = day.ToText(),
        };

    private Term Ask(Question question, string symbol, decimal value) =>
        working.Ask(
            Services.Commitments,
            ("position", Keys.Of(position.Resource, position.Year)),
            new Question(question) { Resource = position.Resource },
            symbol,
            value
        );
}
