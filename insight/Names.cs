using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight;

/// <summary>Reads the names and values in a request, and says what is wrong with one.</summary>
internal static class Names
{
    private const int MostHints = 3;

    public static DateOnly Day(string field, string text) =>
        DateOnly.TryParseExact(text, "O", out var day)
        && day.Year is > DeliveryYear.Earliest - 2 and <= DeliveryYear.Latest + 1
            ? day
            : throw Refusal.Invalid($"{field}: '{text}' is not a date such as 2026-07-01.");

    /// <summary>A plain decimal from 0 to <paramref name="most"/>.</summary>
    public static decimal Number(string field, string text, decimal most) =>
        decimal.TryParse(text, CanonicalText.PlainDecimal, null, out var number) && number >= 0 && number <= most
            ? number
            : throw Refusal.Invalid($"{field}: '{text}' is not a number from 0 to {most:N0}.");

    public static T Choice<T>(string field, string text)
        where T : struct, Enum =>
        Enum.GetValues<T>().Select(Terms.Name).ToList() is var known && known.Contains(text)
            ? text.To<T>()
            : throw Refusal.Invalid($"{field}: '{text}' is not one of {string.Join(", ", known)}.");

    public static LineKind Kind(string field, string text) => Kind(field, text, LineKinds.Billed);

    /// <summary>A charge, or a market line.</summary>
    public static LineKind DailyKind(string field, string text) =>
        Kind(field, text, [.. LineKinds.Billed, .. LineKinds.MarketLines]);

    public static LineKind Kind(string field, string text, IReadOnlyList<LineKind> kinds) =>
        kinds.FirstOrDefault(kind => kind.Name == text)
        ?? throw Refusal.Invalid(
            $"{field}: '{text}' is not one of {string.Join(", ", kinds.Select(kind => kind.Name))}."
        );

    /// <summary>Refuses a name that is not among the known ones, with those nearest to it.</summary>
    public static void Require(string field, string name, IEnumerable<string> known)
    {
        var names = known.ToHashSet();
        if (name.Length == 0)
        {
            throw Refusal.Invalid($"{field}: it is needed.");
        }

        if (!names.Contains(name))
        {
            var nearest = NearestName.Ranked(name, names).Take(MostHints).ToList();
            throw Refusal.NotFound(
                $"{field}: '{name}' was not found.{(nearest.Count > 0 ? $" Did you mean {string.Join(" or ", nearest)}?" : "")}"
            );
        }
    }

    /// <summary>An importer is billed as a seller.</summary>
    public static async Task RequireSellerAsync(this MarketView view, string seller) =>
        Require("seller", seller, [.. await view.SellersAsync(), .. await view.NamesInAsync("net_imports")]);

    public static async Task<IEnumerable<string>> SellersAsync(this MarketView view) =>
        (
            await view.ReadAsync(
                Services.Commitments,
                "",
                "capacity",
                "commitments",
                "transfers",
                "buy_bids",
                "locational_ucap",
                "unit_transfers"
            )
        ).Facts.Select(fact =>
            fact.Capacity?.Seller
            ?? fact.Commitments?.Seller
            ?? fact.Transfers?.ToSeller
            ?? fact.BuyBids?.Seller
            ?? fact.LocationalUcap?.Buyer
            ?? fact.UnitTransfers.ToSeller
        );

    public static async Task RequireAsync(this MarketView view, string field, string table, string name)
    {
        if (name.Length == 0 || (await (view with { NamesOnly = true }).FactsAsync(table, name)).Count == 0)
        {
            Require(field, name, await view.NamesInAsync(table));
        }
    }

    /// <summary>The values of a table's first column.</summary>
    public static async Task<IEnumerable<string>> NamesInAsync(this MarketView view, string table)
    {
        var schema = FactTable.Named(table)!;
        return (await (view with { NamesOnly = true }).FactsAsync(table))
            .Select(fact => schema.Columns[0].Get(schema.RowOf(fact)))
            .Concat(table == "ldas" ? LdaTree.Pjm.Names : []);
    }
}
