using System.Globalization;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;

namespace Capsettle.Cli.Studies;

internal static class Charts
{
    /// <summary>Standard errors to each side of a 95% interval.</summary>
    public const double Interval = 1.96;

    public static Svg Ratings(IReadOnlyList<ClassResult> classes)
    {
        const double Left = 200;
        const double Right = Svg.Width - 60;
        const double Row = 28;
        var bottom = Row * classes.Count;
        var svg = new Svg("Class ratings, with 95% intervals", bottom + 24);
        var ticks = Svg.Ticks(0, Math.Max(1, classes.Max(c => c.Rating.Value)));
        double X(double rating) => Left + (Right - Left) * Math.Clamp(rating / ticks[^1], 0, 1);
        foreach (var tick in ticks)
        {
            svg.Line(Svg.Grid, 1, [(X(tick), 0), (X(tick), bottom)]);
            svg.Label(X(tick), bottom + 12, $"{100 * tick:0}%");
        }

        foreach (var (i, (name, _, _, _, (rating, stderr))) in classes.Index())
        {
            var y = Row * (i + 0.5);
            var low = X(rating - Interval * stderr);
            var high = X(rating + Interval * stderr);
            svg.Label(Left - 8, y, name, "end");
            svg.Box(Left, y - 9, X(rating) - Left, 18, Svg.Colours[4]);
            svg.Line(Svg.Ink, 1.5, [(low, y - 5), (low, y + 5), (low, y), (high, y), (high, y - 5), (high, y + 5)]);
            svg.Label(high + 6, y, $"{100 * rating:0.0}%", "start");
        }

        return svg;
    }

    public static Svg Years(IReadOnlyList<(DeliveryYear Year, Estimate Rating)> years, IEnumerable<PostedFloor> floors)
    {
        const double Left = 50;
        const double Top = 30;
        const double Bottom = 220;
        var svg = new Svg("The rating in each year, with its floors by cohort", Bottom + 24);

        // A cohort with only the tenth year's floor, which all share, adds nothing to the picture.
        var cohorts = floors
            .Where(floor => floor.Year >= years[0].Year && floor.Year <= years[^1].Year)
            .GroupBy(floor => floor.Cohort, floor => (floor.Year, Value: floor.CorrectedFloor ?? floor.Floor))
            .Where(values => values.Count() > 1)
            .Select(
                (values, i) =>
                    (Name: $"Floor, {values.Key}", Colour: Svg.Colours[i % Svg.Colours.Length], Values: values.ToList())
            )
            .ToList();
        double[] heights =
        [
            .. years.Select(at => at.Rating.Value + Interval * at.Rating.Stderr),
            .. cohorts.SelectMany(cohort => cohort.Values, (_, floor) => floor.Value),
        ];
        var y = svg.Axis(Svg.Ticks(0, Math.Max(0.05, heights.Max())), Left, Top, Bottom, tick => $"{100 * tick:0.#}%");
        double X(DeliveryYear year) =>
            Left + (Svg.Width - Left) * (year.StartYear - years[0].Year.StartYear + 0.5) / years.Count;
        svg.Legend(Left, [("Rating", Svg.Ink), .. cohorts.Select(cohort => (cohort.Name, cohort.Colour))]);
        foreach (var (_, colour, values) in cohorts)
        {
            svg.Line(colour, 2, values.Select(floor => (X(floor.Year), y(floor.Value))), dashed: true);
            values.ForEach(floor => svg.Box(X(floor.Year) - 3, y(floor.Value) - 3, 6, 6, colour));
        }

        svg.Line(Svg.Ink, 2, years.Select(at => (X(at.Year), y(at.Rating.Value))));
        foreach (var (year, (rating, stderr)) in years)
        {
            var x = X(year);
            var low = y(rating - Interval * stderr);
            var high = y(rating + Interval * stderr);
            svg.Line(Svg.Ink, 1, [(x - 5, low), (x + 5, low), (x, low), (x, high), (x - 5, high), (x + 5, high)]);
            svg.Label(x, Bottom + 12, $"{year}");
        }

        return svg;
    }

    public static Svg Heat(double[][] unservedMwh)
    {
        const double Left = 40;
        const double Top = 20;
        const double Row = 24;
        const double Column = (Svg.Width - Left) / 24;
        var svg = new Svg("Expected unserved energy by month and hour", Top + 12 * Row);
        var total = unservedMwh.Sum(month => month.Sum());
        var most = unservedMwh.Max(month => month.Max());
        for (var hour = 0; hour < 24; hour++)
        {
            svg.Label(Left + Column * (hour + 0.5), 8, $"{hour}");
        }

        foreach (var (month, hours) in unservedMwh.Index())
        {
            var y = Top + Row * month;
            svg.Label(
                Left - 8,
                y + Row / 2,
                CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames[month],
                "end"
            );
            foreach (var (hour, mwh) in hours.Index())
            {
                svg.Box(
                    Left + Column * hour,
                    y,
                    Column - 1,
                    Row - 1,
                    mwh > 0 ? Svg.Colours[5] : Svg.Grid,
                    mwh > 0 ? 0.12 + 0.88 * mwh / most : 0.25
                );
                if (mwh / total >= 0.0005)
                {
                    svg.Label(Left + Column * (hour + 0.5), y + Row / 2, $"{100 * mwh / total:0.0}");
                }
            }
        }

        return svg;
    }

    public static Svg Event(ShortfallEvent shortfall)
    {
        const double Left = 70;
        const double Top = 30;
        const double Bottom = 280;
        (string Name, string Colour, Func<EventHour, double> Mw)[] layers =
        [
            ("Unlimited", "#9aa5b1", hour => hour.UnlimitedMw),
            ("Variable", Svg.Colours[2], hour => hour.VariableMw),
            ("Demand response", Svg.Colours[1], hour => hour.DemandResponseMw),
            ("Storage", Svg.Colours[0], hour => Math.Max(0, hour.StorageMw)),
            ("Unserved", Svg.Colours[5], hour => hour.UnservedMw),
        ];
        var svg = new Svg("Supply and load in MW, hour by hour", Bottom + 24);
        var hours = shortfall.Hours;
        var ticks = Svg.Ticks(
            0.9 * hours.Min(hour => Math.Min(hour.LoadMw, hour.UnlimitedMw)),
            hours.Max(hour => layers.Sum(layer => layer.Mw(hour)))
        );
        var y = svg.Axis(ticks, Left, Top, Bottom, Figures.Mw);
        var column = (Svg.Width - Left) / hours.Count;
        svg.Legend(Left, [.. layers.Select(layer => (layer.Name, layer.Colour)), ("Load, MW", Svg.Ink)]);
        foreach (var (i, hour) in hours.Index())
        {
            var below = 0.0;
            foreach (var (_, colour, mw) in layers.Where(layer => layer.Mw(hour) > 0))
            {
                svg.Box(Left + column * i + 1, y(below + mw(hour)), column - 2, y(below) - y(below + mw(hour)), colour);
                below += mw(hour);
            }

            if (i % (1 + hours.Count / 30) == 0)
            {
                svg.Label(Left + column * (i + 0.5), Bottom + 12, $"{hour.Time:HH}");
            }
        }

        svg.Line(
            Svg.Ink,
            2,
            hours.SelectMany(
                (hour, i) => new[] { (Left + column * i, y(hour.LoadMw)), (Left + column * (i + 1), y(hour.LoadMw)) }
            )
        );
        return svg;
    }
}
