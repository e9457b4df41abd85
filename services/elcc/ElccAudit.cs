using Capsettle.Contracts;
using Capsettle.Elcc.Postings;
using Capsettle.Elcc.Rules;
using Capsettle.Market;

namespace Capsettle.Elcc;

/// <summary>Finds accreditations and components that name something unknown, are out of range, or that no rule can use.</summary>
internal sealed class ElccAudit(ElccBook book)
{
    public IEnumerable<Problem> Problems()
    {
        // A study may rate resources that this market does not have.
        foreach (
            var row in book.Accreditations.Where(row =>
                !PostedFacts.IsFromPosting(row.Fact) || book.ListingOf(row.Resource) is not null
            )
        )
        {
            if (book.ListingOf(row.Resource) is not { } listing)
            {
                yield return Problem
                    .Unknown(row.Fact, "resource", row.Resource, "resources", row.Year.Days)
                    .Withholding(InDoubt.Position(row.Resource, row.Year.Days));
            }
            else if (
                UcapFactor.HighestPosted(listing.Type.To<ResourceType>()) is var highest
                && row.UcapFactor > highest
            )
            {
                yield return Problem
                    .At(
                        row.Fact,
                        "ucap_factor",
                        $"{row.UcapFactor} is out of range: the most for a resource of type {listing.Type} is {highest}",
                        row.Year.Days
                    )
                    .Withholding(InDoubt.Position(row.Resource, row.Year.Days));
            }
            else if (
                row.Stage == Stage.Final
                && book.FactorOf(row.Resource, row.Year)?.Final?.Number is { } factor
                && factor > UcapFactor.Doubtful
            )
            {
                yield return Problem
                    .At(
                        row.Fact,
                        "resource",
                        $"these values give {row.Resource} a UCAP factor of {factor.InWords()}, far above 1; check their units",
                        row.Year.Days
                    )
                    .AsWarning();
            }
            else if (
                row.AccreditedUcapMw is not null
                && !UcapFactor.TakesAccreditedUcap(listing.Type.To<ResourceType>())
            )
            {
                yield return Problem
                    .At(
                        row.Fact,
                        "accredited_ucap_mw",
                        $"a resource of type {listing.Type} is not accredited by an analysis of its own, so this is not used",
                        row.Year.Days
                    )
                    .AsWarning();
            }
        }

        foreach (var row in book.Components)
        {
            if (book.ListingOf(row.Resource) is not { } listing)
            {
                yield return Problem
                    .Unknown(row.Fact, "resource", row.Resource, "resources", row.Year.Days)
                    .Withholding(InDoubt.Position(row.Resource, row.Year.Days));
            }
            else if (listing.Type != ResourceType.Combination.Name())
            {
                yield return Problem
                    .At(
                        row.Fact,
                        "resource",
                        $"a resource of type {listing.Type} has no components, so this is not used",
                        row.Year.Days
                    )
                    .AsWarning();
            }
        }
    }
}
