using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Insight;

/// <summary>Gathers what a study of a seller's risk needs from the market.</summary>
public static class SellerExposure
{
    /// <summary>With every fact accepted before the call.</summary>
    public static async Task<Exposure> OfAsync(Peers peers, ExposureRequest request, CallOptions options)
    {
        var view = new MarketView(peers, request.Market, options);
        await view.CatchUpAsync();
        var charges = new ExposureService.ExposureServiceClient(peers.CallsTo(Services.Charges));
        var exposure = await charges.GetExposureAsync(request, options);

        var year = new DeliveryYear(exposure.Year);
        var elections = await view.FactsAsync("frr_elections", exposure.Seller, year.ToString());
        exposure.IsPhysical = elections.Any(fact => fact.FrrElections.Assessment == "physical");

        var faults = await peers.FaultsAsync(request.Market, year.Days, options.CancellationToken);
        var sellersLines = new WithheldFilter(PartyRole.Seller, exposure.Seller) { Kinds = LineKinds.All };
        if (sellersLines.Behind(Gap.Join([], faults)).Any())
        {
            exposure.Warnings.Add(
                $"some stored facts have problems that put {exposure.Seller}'s amounts in doubt. Correcting them may change these figures."
            );
        }

        return exposure;
    }
}
