using System.CommandLine;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Market;

namespace Capsettle.Cli.Alone;

/// <summary>A seller named on the command line. It becomes the row of own_facts, so a flag and a file cannot differ in effect.</summary>
internal static class SellerFlag
{
    public static Option<string> Flag { get; } =
        new("--seller")
        {
            Description =
                "The facts are this seller's own: its charges alone, with no credits and no need of obligations.",
            HelpName = "S",
        };

    /// <summary>Without a seller, the case keeps its own row, if it has one.</summary>
    public static Case OwnedBy(this Case input, string? seller)
    {
        if (seller is not null)
        {
            input.Listed.RemoveAll(fact => fact.OwnFacts is not null);
            input.Listed.Insert(0, FactOf(seller));
        }

        return input;
    }

    public static Fact FactOf(string seller) =>
        new()
        {
            Origin = "the command line",
            OwnFacts = new OwnFactsFact { Seller = seller },
        };

    /// <summary>The seller whose own facts are all that the case holds. Null for a whole market.</summary>
    public static string? SoleSeller(this Case input) =>
        input.Listed.Find(fact => fact.OwnFacts is not null)?.OwnFacts.Seller;

    /// <summary>One seller's part of a settlement, with the gaps that withhold some of it.</summary>
    public static Settlement For(this Settlement all, string? seller)
    {
        if (seller is null)
        {
            return all;
        }

        var positions = all.Positions.FindAll(row => row.Seller == seller);
        var resources = positions.Select(row => row.Resource).ToHashSet();
        return all with
        {
            Charges = all.Charges.FindAll(line => line.Seller == seller),
            Credits = [],
            FrrAdditions = all.FrrAdditions.FindAll(row => row.Seller == seller),
            MarketLines = all.MarketLines.FindAll(line => line.Party == seller),
            Bill = all.Bill.FindAll(row => row.Party == seller && row.Role == PartyRole.Seller.Name()),
            Verdicts = all.Verdicts.FindAll(verdict => verdict.Seller == seller),
            Gaps = all.Gaps.FindAll(new OwnSeller { Seller = seller }.IsTouchedBy),
            Seller = seller,
            Positions = positions,
            Compliance = all.Compliance.FindAll(row => resources.Contains(row.Resource)),
            Forfeits = all.Forfeits.FindAll(row => row.Seller == seller),
        };
    }
}
