using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Alone;

/// <summary>A seller knows neither what the others owe nor every LSE's obligation, so it settles its own charges without credits.</summary>
internal static class SellerFlag
{
    public static Option<string> Flag { get; } =
        new("--seller")
        {
            Description = "Work out this seller's charges alone: no credits, and no need of obligations.",
            HelpName = "S",
        };

    /// <summary>Readies a case that may lack the other sellers' facts.</summary>
    public static void Apply(string? seller, Case input, Findings findings)
    {
        if (seller is not null)
        {
            AbsentSenders.Mark(seller, input.Facts, findings);
            AbsentOwners.Signs(seller, input.Facts).ForEach(findings.Warn);
        }
    }

    /// <summary>One seller's part of a settlement, with the gaps that withhold some of it.</summary>
    public static Settlement For(this Settlement all, string? seller)
    {
        if (seller is null)
        {
            return all;
        }

        var positions = all.Positions.FindAll(row => row.Seller == seller);
        if (positions.Count == 0)
        {
            var hint = NearestName.Of(seller, all.Positions.Select(row => row.Seller).Distinct()) is { } nearest
                ? $" Did you mean {nearest}?"
                : "";
            throw new UsageException($"--seller: '{seller}' owns and owes nothing in this case.{hint}");
        }

        var resources = positions.Select(row => row.Resource).ToHashSet();
        return all with
        {
            Charges = all.Charges.FindAll(line => line.Seller == seller),
            Credits = [],
            Verdicts = all.Verdicts.FindAll(verdict => verdict.Seller == seller),
            Gaps = all.Gaps.FindAll(new WithheldFilter(PartyRole.Seller, seller) { Kinds = LineKinds.All }.IsTouchedBy),
            Seller = seller,
            Positions = positions,
            Compliance = all.Compliance.FindAll(row => resources.Contains(row.Resource)),
            Forfeits = all.Forfeits.FindAll(row => row.Seller == seller),
        };
    }
}
