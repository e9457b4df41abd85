using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Commitments.Explaining;

/// <summary>The steps behind what one seller owns and owes on one resource, on one day.</summary>
internal sealed class AccountSteps(
    Working working,
    RequestProcessor processor,
    Ledger ledger,
    string seller,
    DateOnly day
)
{
    private const string Section = "Attachment DD 8.1";

    private readonly DeliveryYear year = DeliveryYear.Of(day);
    private readonly string whose = $"of {seller} on {ledger.File.Id}, {day:O}";

    private Account Account => ledger[seller];

    private Capacity Owned => Account.CapacityOn(day) is [var row] ? row : throw Working.Gone();

    public static Term Net(IEnumerable<Movement> movements) =>
        Sum(
            movements.Select(movement =>
            {
                var mw = Read(movement.Fact, NameOf(movement.Kind), Math.Abs(movement.Mw));
                return movement.Mw < 0 ? Of($"-{mw}") : mw;
            })
        );

    public Term Factor(bool atBra) =>
        working.Ask(
            Services.Elcc,
            ("factor", Keys.Of(ledger.File.Id, year.StartYear)),
            new Question
            {
                Topic = Question.Factor,
                Resource = ledger.File.Id,
                Day = year.FirstDay.ToText(),
                AtBra = atBra,
            },
            atBra ? "f at the BRA" : "f",
            FactorOf(atBra)
        );

    /// <summary>The commitment in one product, or in all of them where the product is blank.</summary>
    public Term Commitment(string product = "")
    {
        var products = Account
            .Movements.Where(movement =>
                movement.IsInForce(day) && (product.Length == 0 || movement.Product.Name() == product)
            )
            .GroupBy(movement => movement.Product);
        var how = Sum(
            products.Select(movements =>
                Account.CommitmentMw(day, movements.Key) < 0 ? Of($"max(0, {Net(movements)})") : Net(movements)
            )
        );
        var rejected = processor.Verdicts.Where(verdict =>
            verdict is { Status: Verdict.Rejected, Table: "replacements" }
            && verdict.Seller == seller
            && verdict.Resource == ledger.File.Id
            && string.CompareOrdinal(verdict.Start, day.ToText()) <= 0
            && string.CompareOrdinal(day.ToText(), verdict.End) <= 0
        );
        return working.Step(
            $"Commitment, C, {whose}{(product.Length > 0 ? $" ({product})" : "")}",
            "C",
            Account
                .Commitments(day)
                .Where(one => product.Length == 0 || one.Product.Name() == product)
                .Sum(one => one.Mw),
            Working.Mw,
            how,
            Section,
            string.Concat(rejected.Select(NoteOnRejection))
        );
    }

    public Term InForce(string auction, Product product, decimal? ownPrice)
    {
        var movements = Account.Movements.FindAll(movement =>
            movement.IsInForce(day)
            && movement.WeighsInPrice
            && movement.Auction == auction
            && movement.Product == product
            && movement.OwnPrice == ownPrice
        );
        var origin = auction.Length > 0 ? $"from {auction}" : "at the LDA price";
        var atPrice = ownPrice is { } price ? $" at ${price.ToText()}" : "";
        return working.Step(
            $"MW in force {origin}{atPrice} ({product.Name()}) {whose}",
            "MW",
            movements.Sum(movement => movement.Mw),
            Working.Mw,
            Net(movements),
            note: Account.Movements.Exists(movement => movement.IsInForce(day) && !movement.WeighsInPrice)
                ? "MW that are replaced away or relieved still weigh in the price."
                : ""
        );
    }

    public Term Shortage(bool atBra)
    {
        var title = $"Shortage, S, {(atBra ? "at the BRA factor " : "")}{whose}";
        if (!Account.Commitments(day).Any())
        {
            return working.Step(title, "S", 0, Working.Mw, $"{Commitment()}", Section);
        }

        var availableMw = Account.AvailableMw(day, Owned, FactorOf(atBra) ?? throw Working.Gone());
        var shortageMw = availableMw.IsBelow(0) ? -availableMw : 0;
        return working.Step(title, "S", shortageMw, Working.Mw, $"max(0, {Commitment()} - {Position(atBra)})", Section);
    }

    /// <summary>No more is relieved than is held.</summary>
    public Term Relieved(string id)
    {
        var relief = Account.Movements.Find(movement => movement.Kind == MovementKind.Relief && movement.Id == id)
            ?? throw Working.Gone();
        var mw = Account.Relieved(day).FirstOrDefault(one => one.Id == id).Mw;
        var given = Read(relief.Fact, "ucap_mw", -relief.Mw);
        var how = mw.IsBelow(-relief.Mw) ? Of($"min({given}, {Named("MW held and not yet relieved", mw)})") : given;
        return working.Step($"MW relieved by {id}, {day:O}", "MW", mw, Working.Mw, how, "Attachment DD 8.4");
    }

    /// <summary>Without a capacity row nothing is available.</summary>
    public Term Available() =>
        Account.CapacityOn(day) is [var owned] && FactorOf(atBra: false) is { } factor
            ? working.Step(
                $"Available capacity {whose}",
                "available",
                Account.AvailableMw(day, owned, factor),
                Working.Mw,
                $"{Position(atBra: false)} - {Commitment()}",
                "Manual 18, 8.8"
            )
            : working.Step(
                $"Available capacity {whose}",
                "available",
                0,
                Working.Mw,
                Words(),
                "Manual 18, 8.8",
                $"{seller} has no capacity row for that day."
            );

    public Term Icap() => working.Step($"ICAP owned {whose}", "ICAP owned", Owned.IcapMw, Working.Mw, IcapOwned());

    public Term FrrIcap() => working.Step($"FRR ICAP {whose}", "FRR ICAP", Owned.FrrMw, Working.Mw, FrrOwned());

    /// <summary>The ICAP of a capacity row, or of the registrations that stand for one on a day.</summary>
    public Term IcapIn(Capacity row, DateOnly on)
    {
        if (!row.IsRegistered())
        {
            return Read(row.Fact, "icap_mw", row.IcapMw);
        }

        var question = new Question
        {
            Topic = Question.Nominated,
            Resource = row.Resource,
            Seller = row.Seller,
            Day = on.ToText(),
        };
        var result = ("nomination", Keys.Of(row.Resource, year.StartYear));
        return working.Ask(Services.Testing, result, question, "nominated value", row.IcapMw);
    }

    private static string NoteOnRejection(Verdict verdict)
    {
        var codes = string.Join(", ", verdict.Reasons.Select(reason => reason.Code));
        return $"Request {verdict.Id} was rejected ({codes}), so it does not count. ";
    }

    private static string NameOf(MovementKind kind) =>
        kind == MovementKind.LocationalUcapSold ? "Locational UCAP sold" : kind.Name().Replace('_', ' ');

    private decimal? FactorOf(bool atBra) =>
        (atBra ? ledger.File.FactorOf(year)?.Bra : ledger.File.FactorOf(year)?.Final)?.Number;

    public Term Position(bool atBra)
    {
        var owned = Owned;
        return working.Step(
            $"Position {(atBra ? "at the BRA factor " : "")}{whose}",
            "position",
            Holding.PositionOf(owned.IcapMw, owned.FrrMw, owned.UnofferedMw, FactorOf(atBra)!.Value),
            Working.Mw,
            Of($"max(0, {IcapOwned()} - {FrrOwned()} - {Named("unoffered_mw", owned.UnofferedMw)}) * {Factor(atBra)}")
                .Citing(ledger.File.Resource?.Fact),
            Section,
            owned.Cause.Length > 0 ? $"The ICAP is low because of: {owned.Cause}." : ""
        );
    }

    private Term IcapOwned()
    {
        var given = Account.Capacity.Find(row => row.Days.Contains(day)) is { } row ? IcapIn(row, day) : Of($"0");
        var transfers = Account
            .Amendments.OfType<UnitTransfer>()
            .Where(transfer => transfer.Days!.Value.Contains(day))
            .Select(transfer => transfer.Fact)
            .ToList();
        return transfers.Count == 0
            ? given
            : Of($"max(0, {given} + {Named("ICAP bought less sold", Account.TransferredMw(day))})").Citing(transfers);
    }

    private Term FrrOwned() =>
        (Owned.IsRegistered() ? Named("frr_mw", Owned.FrrMw) : Read(Owned.Fact, "frr_mw", Owned.FrrMw)).Citing(
            Account
                .Amendments.OfType<FrrUpdate>()
                .Where(update => update.Days!.Value.Contains(day))
                .Max<FrrUpdate>(RequestProcessor.Order)
                ?.Fact
        );
}
