using Capsettle.Elcc.Engine;
using Capsettle.Files.Tables;
using Capsettle.Market;
using NodaTime;

namespace Capsettle.Files.Studies;

/// <summary>Reads load, profiles and hourly outage rates, and cuts them into weather years.</summary>
internal sealed class WeatherReader(StudySource source, DateTimeZone zone, Study resources)
{
    private const int FullYearHours = 8736;

    // Inverters and cold air can pass nameplate by a little. Far more means that the column is in MW or percent.
    private const double MostPerMw = 1.5;

    public List<WeatherYear> Read()
    {
        if (source["load"] is not { } table || table is { Unreadable: false, Rows.Count: 0 })
        {
            source.Findings.Error(
                new Finding(
                    source["load"]?.File ?? "load.csv",
                    null,
                    null,
                    "a study needs its hourly load here, with the columns time and mw."
                )
            );
            return [];
        }

        var load = new HourlyTable(table, zone, source.Findings);
        var mw = load.Numbers(
            1,
            [.. Enumerable.Range(0, load.Rows.Length)],
            0,
            StudyChecks.MostMw,
            "a load of 0 MW or more, and at most 100,000,000"
        );
        var profiles = Profiles(load);
        var rates = OutageRates(load);
        if (load.Times.Length > 0 && load.Times[0] < FirstSecond(Eras.FirstWeatherYear))
        {
            source.Findings.Warn(
                new Finding(
                    table.File,
                    load.Rows[0].Line,
                    "time",
                    $"the data begins before {Eras.FirstWeatherYear.FirstDay:MMMM yyyy}, where "
                        + "RAA Schedule 9.1 G starts the record."
                )
            );
        }

        return
        [
            .. Years(load)
                .Select(year => new WeatherYear(
                    year.Label,
                    DateTimeOffset.FromUnixTimeSeconds(load.Times[year.Hours.Start]),
                    mw[year.Hours]
                )
                {
                    Profiles = profiles.ToDictionary(profile => profile.Key, profile => profile.Value[year.Hours]),
                    OutageRates = rates.ToDictionary(rate => rate.Key, rate => rate.Value[year.Hours]),
                }),
        ];
    }

    private long FirstSecond(DeliveryYear year) =>
        zone.AtStartOfDay(LocalDate.FromDateOnly(year.FirstDay)).ToInstant().ToUnixTimeSeconds();

    private List<(string Label, Range Hours)> Years(HourlyTable load)
    {
        var labelled = Array.Exists(load.Rows, row => row.Cells[2].Length > 0);
        var years = new List<(string Label, Range Hours)>();
        var label = "";
        var yearEnds = long.MinValue;
        for (var i = 0; i < load.Rows.Length; i++)
        {
            var row = load.Rows[i];
            if (labelled && row.Cells[2].Length > 0)
            {
                label = row.Cells[2];
            }
            else if (labelled && !row.Unreadable)
            {
                load.Refuse(row, "year", "this cell is blank. Label every hour with its weather year, or none.");
            }
            else if (!labelled && load.Times[i] >= yearEnds)
            {
                var year = DeliveryYear.Of(Instant.FromUnixTimeSeconds(load.Times[i]).InZone(zone).Date.ToDateOnly());
                label = year.ToString();
                yearEnds = FirstSecond(year.Next);
            }

            // Weather years need not adjoin, but a gap of hours between two delivery years is a hole in the data.
            var continues = years.Count > 0 && years[^1].Label == label;
            var gap = i == 0 ? 0 : (load.Times[i] - load.Times[i - 1]) / HourlyTable.HourSeconds - 1;
            if (gap > 0 && load.HasEveryTime && (continues || (!labelled && gap <= 24)))
            {
                load.Refuse(
                    row,
                    "time",
                    $"{HourlyTable.Missing(load.Times[i - 1] + HourlyTable.HourSeconds, gap)} before this line."
                );
            }
            else if (gap > 0 && load.HasEveryTime && !labelled)
            {
                source.Findings.Warn(
                    new Finding(
                        load.Table.File,
                        row.Line,
                        "time",
                        $"{HourlyTable.Missing(load.Times[i - 1] + HourlyTable.HourSeconds, gap)} before this line, so their risk is left out. If that is meant, label the weather years in a year column."
                    )
                );
            }

            if (continues)
            {
                years[^1] = (label, years[^1].Hours.Start..(i + 1));
            }
            else
            {
                Begin(years, load, label, i);
            }
        }

        foreach (var (name, range) in years)
        {
            if (range.End.Value - range.Start.Value is var hours and < FullYearHours)
            {
                source.Findings.Warn(
                    new Finding(
                        load.Table.File,
                        load.Rows[range.Start].Line,
                        "time",
                        $"weather year {name} has only {hours:N0} hours. It counts as a whole year, so the risk of the rest is left out."
                    )
                );
            }
        }

        return years;
    }

    private void Begin(List<(string Label, Range Hours)> years, HourlyTable load, string label, int first)
    {
        if (years.Exists(year => year.Label == label))
        {
            load.Refuse(
                load.Rows[first],
                "year",
                $"weather year {label} starts again here. A weather year is one unbroken run of hours."
            );
        }

        source.Note("load", label, load.Table.File, load.Rows[first].Line);
        years.Add((label, first..(first + 1)));
    }

    /// <summary>
    /// Only the profiles that a resource or a submission names, so that a spare column need not be complete.
    /// </summary>
    private Dictionary<string, double[]> Profiles(HourlyTable load)
    {
        IEnumerable<string?> Submitted(string parameter) =>
            source["submissions"] is { } table
                ? table
                    .Rows.Select(row => new Cells(table, row, source.Findings))
                    .Where(row => row.OptionalText("parameter") == parameter)
                    .Select(row => row.OptionalText("value"))
                : [];
        HashSet<string?> outputs =
        [
            .. resources.Variable.Select(v => v.Profile),
            .. resources.Combinations.Select(c => c.Profile),
            .. Submitted("profile"),
        ];
        HashSet<string?> inflows =
        [
            .. resources.Hydro.Select(plant => plant.InflowProfile),
            .. Submitted("inflow_profile"),
        ];
        return Columns("profiles", load, name => outputs.Contains(name)
                ? (0, MostPerMw, "output per MW of nameplate, from 0 to about 1")
            : inflows.Contains(name) ? (0, 1000, "inflow per MW of the plant, from 0 to 1,000")
            : null);
    }

    private Dictionary<string, double[]> OutageRates(HourlyTable load)
    {
        const string NotOfUnits = "no unit is of this class.";
        var classes = resources.Units.Select(unit => unit.Class).ToHashSet();
        var rates = Columns("outage_rates", load, _ => (0, 1, "a rate from 0 to 1"));
        foreach (var unknown in rates.Keys.Where(name => !classes.Contains(name)))
        {
            source.Findings.Error(new Finding(source["outage_rates"]!.File, 1, unknown, NotOfUnits));
        }

        var points = source.Rows(
            "outage_curves",
            cells =>
            {
                var point = (
                    Class: cells.Text("class"),
                    Celsius: cells.Number("celsius"),
                    Rate: cells.Number("forced_outage_rate")
                );
                if (point.Rate is < 0 or > 1)
                {
                    cells.Refuse("forced_outage_rate", $"{point.Rate} is not a rate from 0 to 1.");
                }

                if (cells.IsSound && (rates.ContainsKey(point.Class) || !classes.Contains(point.Class)))
                {
                    cells.Refuse(
                        "class",
                        rates.ContainsKey(point.Class)
                            ? "this class has hourly rates too. Give it one or the other."
                            : NotOfUnits
                    );
                }

                return point;
            },
            "class",
            "celsius"
        );
        if (points.Count == 0)
        {
            return rates;
        }

        if (source["temperatures"] is null)
        {
            source.Findings.Error(
                new Finding(
                    "temperatures.csv",
                    null,
                    null,
                    "outage curves need the temperature of each hour here, with the columns time and celsius."
                )
            );
        }

        var celsius = Columns("temperatures", load, _ => (-90, 60, "an air temperature in degrees Celsius"))
            .GetValueOrDefault("celsius", new double[load.Rows.Length]);
        foreach (var curve in points.GroupBy(point => point.Class, point => (point.Celsius, point.Rate)))
        {
            rates[curve.Key] = Array.ConvertAll(celsius, new TemperatureCurve(curve).RateAt);
        }

        return rates;
    }

    /// <summary>The columns of an hourly table that have a range, in the load's hours.</summary>
    private Dictionary<string, double[]> Columns(
        string name,
        HourlyTable load,
        Func<string, (double Least, double Most, string Text)?> rangeOf
    )
    {
        var columns = new Dictionary<string, double[]>();
        if (source[name] is { } table && table.Columns.Skip(1).Any(column => rangeOf(column) is not null))
        {
            var hourly = new HourlyTable(table, zone, source.Findings);
            var places = hourly.AlignTo(load);
            for (var column = 1; column < table.Columns.Count; column++)
            {
                if (rangeOf(table.Columns[column]) is var (least, most, text))
                {
                    columns[table.Columns[column]] = hourly.Numbers(column, places, least, most, text);
                }
            }
        }

        return columns;
    }
}
