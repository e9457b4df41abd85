using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Insight.Reconciling;

/// <summary>A billed amount with its party filled in, and the place that a refusal names.</summary>
internal sealed record GivenRow(BilledAmount Row, string Place)
{
    private const decimal MostDollars = 1_000_000_000_000;

    public Parties Parties => new(Row.Seller, Row.Lse);

    public bool IsLineOfBill => Row.Bill.Length + Row.Line.Length + Row.Adjusts.Length > 0;

    public static GivenRow Of(BilledAmount given, int index, ReconcileRequest request)
    {
        var hasParty = given.Seller.Length + given.Lse.Length > 0;
        var row = hasParty ? given : new BilledAmount(given) { Seller = request.Seller, Lse = request.Lse };
        return new GivenRow(row, given.Origin.Length > 0 ? given.Origin : $"billed amount {index + 1}");
    }

    /// <summary>Null where the text is no month such as 2026-07.</summary>
    public static BillMonth? MonthIn(string text) =>
        text.Length == 7
        && DateOnly.TryParseExact($"{text}-01", "O", out var first)
        && first.Year <= DeliveryYear.Latest
            ? BillMonth.Of(first)
            : null;

    /// <summary>Adds the row's place to any refusal.</summary>
    public T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (RpcException refusal)
        {
            throw new RpcException(new(refusal.StatusCode, $"{refusal.Status.Detail} ({Place})"));
        }
    }

    public void RequireKnown(string field, string name, HashSet<string> known)
    {
        if (name.Length > 0 && !known.Contains(name))
        {
            Reading(() =>
            {
                Names.Require(field, name, known);
                return name;
            });
        }
    }

    public void RequirePartyOf(ReconcileRequest request)
    {
        var asked = new Parties(request.Seller, request.Lse);
        foreach (var role in Enum.GetValues<PartyRole>())
        {
            if (!asked.IsAll && Parties.NameAs(role) is { Length: > 0 } name && name != asked.NameAs(role))
            {
                throw Refusal.Invalid($"{role.Name()}: '{name}' is not the party that is being reconciled.");
            }
        }
    }

    public Money Amount(bool mayBeNegative)
    {
        var size = mayBeNegative && Row.Amount is ['-', not ('-' or '+'), ..] ? Row.Amount[1..] : Row.Amount;
        var dollars = Names.Number("amount", size, MostDollars);
        return dollars == decimal.Round(dollars, 2)
            ? Money.Parse(Row.Amount)
            : throw Refusal.Invalid($"amount: {Row.Amount} is not whole cents.");
    }
}
