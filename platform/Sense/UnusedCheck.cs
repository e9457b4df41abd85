using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Sense;

/// <summary>Finds a row in a delivery year where nothing can use it.</summary>
internal static class UnusedCheck
{
    public static Slip? Of(StoredRow row, SenseChecks service)
    {
        if (row.Checks.UsedIn is not { } column || row.Year is not { } year)
        {
            return null;
        }

        var used = service.YearsThatUse(row);
        if (used is null || used.Contains(year.StartYear))
        {
            return null;
        }

        if (row.Days!.Value.Years().Any(other => used.Contains(other.StartYear)))
        {
            return null;
        }

        var lack =
            column.Rule.UsedWith == UsedWith.Resource
                ? $"nobody owns or owes on {row["resource"]}"
                : "there is nothing to settle";
        var seen = $"{lack} in {year}, so nothing uses this row";
        if (used.Count == 0)
        {
            return new Slip(Slip.Unused, column.Name, seen, "missing rows in capacity");
        }

        var nearest = new DeliveryYear(used.Order().MinBy(other => Math.Abs(other - year.StartYear)));
        return new Slip(Slip.Unused, column.Name, seen, "a wrong year")
        {
            LikelyValue = Moved(row[column], column, year, nearest),
            LikelyDays = nearest.Days,
        };
    }

    private static string Moved(string text, FactColumn column, DeliveryYear from, DeliveryYear to)
    {
        if (column.Rule.Holds == Holds.Year)
        {
            return to.ToString();
        }

        var time = text[10..];
        return text[..10].ToDate().AddYears(to.StartYear - from.StartYear).ToText() + time;
    }
}
