using Capsettle.Charges.Rules;
using Capsettle.Charges.Rules.Performance;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;

namespace Capsettle.Charges;

/// <summary>
/// Prices emergencies. The stop-loss carries each hour on to the later ones, so the work runs from the first hour that
/// was touched to the end of the year. Only the hours that change are sent.
/// </summary>
public sealed partial class ChargesBook
{
    private readonly HashSet<TimeMark> touchedHours;
    private readonly Table<AssessedHour> assessedHours;
    private readonly DailyCharges dailyCharges = new();

    public Output<PricedHour> PricedHours { get; }

    /// <summary>The Non-Performance Charges that offset a resource's other charges: given as rows, or worked out here.</summary>
    internal List<Nonperformance> OffsetsOf(Position position) =>
        [.. NonperformanceOf[Keys.Of(position.Resource, position.Year)], .. dailyCharges.Of(position.Resource)];

    internal string ElccClassOf(string resource) => listings[Keys.Of(resource)]?.ElccClass ?? "";

    /// <summary>The year's charges, as they stand before an hour.</summary>
    internal PerformanceCharges ChargesBefore(TimeMark hour)
    {
        var year = Year!.Value;
        var terms = new PerformanceTerms(
            year,
            Prices[year.ToString()],
            Parameters[year.ToString()],
            resource => Assessments[Keys.Of(resource, year.StartYear)]?.Position,
            resource => NonperformanceOf[Keys.Of(resource, year.StartYear)]
        );
        var charges = new PerformanceCharges(terms);
        foreach (var earlier in PricedHours.Rows.Where(priced => priced.Assessed.Start < hour))
        {
            charges.Count(earlier);
        }

        return charges;
    }

    /// <summary>Each stop-loss at the end of each month in which its resource was assessed.</summary>
    internal IEnumerable<StopLossRow> StopLosses()
    {
        var charges = ChargesBefore(default);
        foreach (var hours in PricedHours.Rows.GroupBy(hour => BillMonth.Of(hour.Assessed.Day)).OrderBy(one => one.Key))
        {
            var month = hours.Key;
            hours.ToList().ForEach(charges.Count);
            foreach (
                var account in hours.SelectMany(hour => hour.Assessed.Accounts).Distinct().Select(charges.AccountOf)
            )
            {
                account.Reach(month.Days.End.AddDays(1), month);
                if (account.Limit is { } limit && limit.Amount.Most.Cents > 0)
                {
                    yield return new StopLossRow
                    {
                        Seller = account.Name.Party,
                        Resource = account.Name.Resource,
                        Month = month.ToString(),
                        Price = limit.Price?.Shown() ?? "",
                        Days = limit.Days,
                        HighestMw = limit.IsWhole ? limit.HighestMw.Shown() : "",
                        Limit = $"{limit.Amount.Known}",
                        Used = $"{account.StopLoss.Used.Known}",
                    };
                }
            }
        }
    }

    private static Problem ConflictAt(Nonperformance row)
    {
        var day = new DateSpan(row.Day, row.Day);
        var message =
            $"{row.Seller}'s Non-Performance Charges on {row.Resource} for {row.Day:O} are worked out from the "
            + "emergency of that day; remove this row";

        // An offset is spread over a whole run of days, which may last the year.
        return Problem
            .At(row.Fact!, "date", message, day)
            .Withholding(Withheld.FromSeller(row.Seller, row.Resource, DeliveryYear.Of(row.Day).Days));
    }

    private void TouchBill(string resource) => touched.Add(Keys.Of(resource, Year!.Value.StartYear));

    private void TouchHoursIf(bool haveTermsChanged)
    {
        if (haveTermsChanged && assessedHours.Rows.Count > 0)
        {
            touchedHours.Add(default);
        }
    }

    private void PriceEmergencies()
    {
        if (touchedHours.Count == 0)
        {
            return;
        }

        var first = touchedHours.Min();
        var charges = ChargesBefore(first);
        var known = assessedHours.Rows.Concat(PricedHours.Rows.Select(hour => hour.Assessed));
        var hours = known.Select(hour => hour.Start).Where(hour => hour >= first).Distinct().Order().ToList();
        foreach (var ofDay in hours.GroupBy(hour => hour.Day))
        {
            foreach (var key in ofDay.Select(AssessedHour.KeyOf))
            {
                PricedHours.Publish(key, assessedHours[key] is { } assessed ? charges.Price(assessed) : null);
            }

            PublishGaps(ofDay.Key);
        }
    }

    /// <summary>A day's gaps travel as a bill without lines, under a key that no resource or seller can have.</summary>
    private void PublishGaps(DateOnly day)
    {
        var gaps = HourGaps.OfDay(day, PricedHours.Rows.Where(hour => hour.Assessed.Day == day));
        var key = Keys.Of("", day.ToText(), Year!.Value.ToString());
        Bills.Publish(key, gaps.Count == 0 ? null : new Bill { Gaps = { gaps } });
    }
}
