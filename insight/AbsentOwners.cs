using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Insight;

/// <summary>
/// In a market of one seller's own facts, finds its tested resources that look larger than the market's rows make
/// them, since a co-owner may be missing. The sizes are facts of elcc and testing, and what is owned is commitments'.
/// </summary>
public static class AbsentOwners
{
    // A sole owner's unit may test above its ICAP, and more so in the cold.
    private const decimal Margin = 1.1m;
    private const decimal WinterMargin = 1.25m;

    /// <summary>At most one warning for each resource. A whole market has no stakes, so nothing more is read there.</summary>
    public static async Task<List<Problem>> WarningsAsync(Peers peers, string market, CallOptions options)
    {
        var view = new MarketView(peers, market, options);
        var standing = await view.ReadAsync(Services.Commitments, "", "own_stake");
        var stakes = standing.Results.Select(result => result.OwnStake).OfType<OwnStake>().ToList();
        if (stakes.Count == 0)
        {
            return [];
        }

        var sizes = (await SizesAsync(view)).ToLookup(size => size.Resource);
        return
        [
            .. stakes
                .OrderBy(stake => stake.Resource, StringComparer.Ordinal)
                .ThenBy(stake => stake.MostOwnedMw.Keys.FirstOrDefault())
                .GroupBy(stake => stake.Resource)
                .SelectMany(years => years.SelectMany(stake => Signs(stake, sizes[stake.Resource])).Take(1)),
        ];
    }

    private static IEnumerable<Problem> Signs(OwnStake stake, IEnumerable<Size> sizes)
    {
        foreach (var size in sizes)
        {
            if (
                stake.MostOwnedMw.GetValueOrDefault(size.Year.StartYear)?.Number is { } ownedMw
                && size.Mw.Exceeds(ownedMw * size.Margin)
            )
            {
                var sign =
                    $"{size.Resource} has {size.Mw.InWords()} MW here, "
                    + $"but the case's sellers own at most {ownedMw.InWords()} MW of it in {size.Year}";
                yield return new OwnSeller { Seller = stake.Seller }.SignOfCoOwner(
                    SourceOf(size.Fact),
                    size.Column,
                    sign
                );
            }
        }
    }

    private static async Task<List<Size>> SizesAsync(MarketView view)
    {
        var accreditations = await FactsAsync("accreditation");
        var tests = await FactsAsync("rating_tests");
        var netRatings = await FactsAsync("net_ratings");
        var registrations = await FactsAsync("registrations");
        return
        [
            .. accreditations
                .Where(fact => fact.Accreditation is { Stage: "final", IcapMw: not "" })
                .Select(Accredited),
            .. tests.Select(Tested),
            .. netRatings.Where(fact => fact.NetRatings.SummerMw.Length > 0).Select(NetRated),
            .. registrations
                .GroupBy(fact => (fact.Registrations.Resource, fact.Registrations.DeliveryYear))
                .Select(Nominated),
        ];

        async Task<IEnumerable<Fact>> FactsAsync(string table) =>
            (await view.FactsAsync(table)).OrderBy(FactTable.Named(table)!.KeyOf, StringComparer.Ordinal);
    }

    private static Size Accredited(Fact fact)
    {
        var row = fact.Accreditation;
        return new Size(
            fact,
            "icap_mw",
            row.Resource,
            DeliveryYear.Parse(row.DeliveryYear),
            row.IcapMw.ToDecimal(),
            Margin: 1
        );
    }

    private static Size Tested(Fact fact)
    {
        var row = fact.RatingTests;
        var day = row.Date.ToDate();
        var mw = row.TestedMw.ToDecimal() + row.OutageMw.ToDecimal();
        var margin = Seasons.Of(day) == Season.Winter ? WinterMargin : Margin;
        return new Size(fact, "tested_mw", row.Resource, DeliveryYear.Of(day), mw, margin);
    }

    private static Size NetRated(Fact fact)
    {
        var row = fact.NetRatings;
        return new Size(
            fact,
            "summer_mw",
            row.Resource,
            DeliveryYear.Parse(row.DeliveryYear),
            row.SummerMw.ToDecimal(),
            Margin
        );
    }

    /// <summary>The registrations of one resource and year, together.</summary>
    private static Size Nominated(IEnumerable<Fact> registrations)
    {
        var first = registrations.First();
        var year = DeliveryYear.Parse(first.Registrations.DeliveryYear);
        var rows = registrations.Select(fact => fact.Registrations).ToList();

        // The sum can rise only where a registration starts. A blank start comes before every date.
        var mw = rows.Select(row => row.Start)
            .Distinct()
            .Max(day => rows.Where(row => IsInEffect(row, day)).Sum(row => row.NominatedMw.ToDecimal()));
        return new Size(first, "nominated_mw", first.Registrations.Resource, year, mw, Margin);
    }

    private static bool IsInEffect(RegistrationFact row, string day) =>
        string.CompareOrdinal(row.Start, day) <= 0 && (row.End.Length == 0 || string.CompareOrdinal(day, row.End) <= 0);

    private static Source SourceOf(Fact fact)
    {
        var table = FactTable.Of(fact)!;
        return new Source(table.Name, table.KeyOf(fact), fact.Revision, fact.Origin);
    }

    /// <summary>What a row says of the whole resource, and the multiple of the ICAP owned that one owner could explain.</summary>
    private sealed record Size(
        Fact Fact,
        string Column,
        string Resource,
        DeliveryYear Year,
        decimal Mw,
        decimal Margin
    );
}
