using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Testing.Rules;

namespace Capsettle.Testing;

/// <summary>Finds registrations whose dates or sellers do not fit their tests, their sites or each other.</summary>
internal sealed class RegistrationAudit(TestingBook book)
{
    public IEnumerable<Problem> Problems() =>
        book
            .Registrations.Rows.GroupBy(row => (row.Resource, row.Year))
            .SelectMany(rows => OfDates([.. rows]).Concat(OfSellers([.. rows])));

    private IEnumerable<Problem> OfDates(List<Registration> rows)
    {
        var resource = rows[0].Resource;
        var year = rows[0].Year;
        if (rows.TrueForAll(row => row.Days == year.Days))
        {
            yield break;
        }

        var measured = book.MeasuredRegistrationsOf(resource, year.StartYear);
        var firstDay = Nominations.FirstTestDay(measured);
        var isLoadTested =
            book.Listings[Keys.Of(resource)]?.Type.To<ResourceType>()
            is ResourceType.Demand
                or ResourceType.PriceResponsiveDemand;
        foreach (var (row, tests) in measured)
        {
            foreach (var test in tests.Select(one => one.Test))
            {
                if (!row.Days.Contains(test.Day))
                {
                    var message = $"{row.Id} is in effect only for {row.Days}; correct its dates or this one";
                    yield return Problem
                        .At(test.Fact, "date", message, year.Days)
                        .Withholding(Withheld.FromSeller("", resource, year.Days));
                }
                else if (isLoadTested && !row.Days.Contains(firstDay!.Value))
                {
                    var message =
                        $"{row.Id} was not in effect when {resource} was tested on {firstDay:O}, so this test is not used";
                    yield return Problem.At(test.Fact, "date", message, year.Days).AsWarning();
                }
            }
        }
    }

    private IEnumerable<Problem> OfSellers(List<Registration> rows)
    {
        if (rows.TrueForAll(row => row.Seller.Length == 0))
        {
            yield break;
        }

        foreach (var row in rows)
        {
            if (row.Seller.Length == 0)
            {
                var message =
                    $"other registrations of {row.Resource} name a seller, and this one adds to nobody's ICAP";
                yield return Problem.At(row.Fact, "seller", message, row.Days).AsWarning();
            }
            else if (book.BarOn(row) is { } bar)
            {
                // The bar rests on a verdict, which rests on the ICAP. Taking the MW off by itself would make a loop.
                var message =
                    $"site {bar.Site} departed, so {row.Id} may not add to the ICAP of {row.Resource}; withdraw the registration";
                yield return Problem
                    .At(row.Fact, "seller", message, row.Days)
                    .Withholding(InDoubt.Position(row.Resource, row.Days, row.Seller));
            }
        }
    }
}
