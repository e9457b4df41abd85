using Capsettle.Charges.Rules.Performance;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Charges;

/// <summary>Says what a seller has at stake in a year's emergencies, or refuses where a gap hides any of it.</summary>
public sealed class ExposureApi(Node node) : ExposureService.ExposureServiceBase
{
    // A refusal travels in a header, so it must stay small.
    private const int MostLacksNamed = 5;

    public override Task<Exposure> GetExposure(ExposureRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            async books =>
            {
                var year = await YearAsync(books, request);
                return await books.ReadAsync(year, (ChargesBook book) => ExposureIn(book, year, request.Seller));
            },
            context.CancellationToken
        );

    private static IEnumerable<Position> PositionsIn(ChargesBook book, string seller) =>
        book
            .Assessments.Rows.Select(assessment => assessment.Position)
            .Where(position => Exposures.IsExposed(position, seller))
            .OrderBy(position => position.Resource, StringComparer.Ordinal);

    private static async Task<DeliveryYear> YearAsync(MarketBooks books, ExposureRequest request)
    {
        if (request.Seller.Length == 0)
        {
            throw Refusal.Invalid("seller: name the seller whose risk is to be priced.");
        }

        var days = Spans.Always;
        if (request.DeliveryYear.Length > 0)
        {
            days = DeliveryYear.TryParse(request.DeliveryYear, out var named)
                ? named.Days
                : throw Refusal.Invalid("delivery_year: it is not a delivery year such as 2027/2028.");
        }

        var years = await books.RowsAsync(days, (ChargesBook book) =>
            PositionsIn(book, request.Seller).Take(1).Select(position => new DeliveryYear(position.Year))
        );
        var when = request.DeliveryYear.Length > 0 ? request.DeliveryYear : "any year";
        return years switch
        {
            [] => throw Refusal.Invalid(
                $"seller: '{request.Seller}' holds nothing that an emergency assesses in {when}."
            ),
            [{ IsAllCapacityPerformance: true } year] => year,
            [var year] => throw Refusal.Invalid(
                $"delivery_year: Non-Performance Charges are not worked out for {year}, which is too early."
            ),
            _ => throw Refusal.Invalid($"delivery_year: name one of {string.Join(", ", years)}."),
        };
    }

    private static Exposure ExposureIn(ChargesBook book, DeliveryYear year, string seller)
    {
        var exposures = new Exposures(seller, year, book.Prices[year.ToString()], book.Parameters[year.ToString()]);
        var exposure = new Exposure { Seller = seller, Year = year.StartYear };
        foreach (var position in PositionsIn(book, seller))
        {
            exposure.Resources.Add(exposures.Of(position, book.ElccClassOf(position.Resource)));
        }

        if (exposures.Lacks.Count > 0)
        {
            var lacks = string.Join(' ', exposures.Lacks.Distinct().Take(MostLacksNamed));
            throw Refusal.NotNow($"The risk of {seller} cannot be priced. {lacks}");
        }

        var hasCharges = PositionsIn(book, seller).SelectMany(book.OffsetsOf).Any(row => row.Seller == seller);
        if (hasCharges)
        {
            exposure.Warnings.Add(
                $"{seller} already has Non-Performance Charges in {year}. Each simulated year stands in place of them, and starts with its stop-loss unused."
            );
        }

        return exposure;
    }
}
