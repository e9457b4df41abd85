using Capsettle.Files.Tables;
using Capsettle.Market;
using NodaTime;

namespace Capsettle.Files.Import;

/// <summary>Reads PJM Data Miner 2's hourly metered load, and its wind and solar generation.</summary>
internal static class DataMiner
{
    private const string Total = "RTO";
    private const int UtcCell = 0;
    private const int EasternCell = 1;
    private const int AreaCell = 2;
    private const int MwCell = 3;
    private const int ZoneCell = 4;
    private const int RegionCell = 5;
    private const int VerifiedCell = 6;

    /// <summary>
    /// Generation is reported by market region and again by NERC region. Each of these sets covers the RTO once.
    /// </summary>
    private static readonly string[][] Partitions =
    [
        ["MIDATL", "SOUTH", "WEST"],
        ["RFC", "OTHER"],
    ];

    private static readonly Column[] Times =
    [
        Download.Column("datetime_beginning_utc", CellKind.Instant, true),
        Download.Column("datetime_beginning_ept", CellKind.Instant, false),
    ];

    private static readonly TableSchema LoadSchema = Download.Schema(
        "hrl_load_metered",
        [
            .. Times,
            Download.Column("load_area", CellKind.Zone, true),
            Download.Column("mw", CellKind.Number, true),
            Download.Column("zone", CellKind.Zone, false),
            Download.Column("mkt_region", CellKind.Zone, false),
            Download.Column("is_verified", CellKind.Flag, false),
        ]
    );

    /// <summary>
    /// The load areas, zones or market regions asked for; else the total; else every area, since load areas do not
    /// overlap.
    /// </summary>
    public static List<Reading> Load(
        IReadOnlyList<InputPath> paths,
        string[] wanted,
        ReadOptions options,
        Findings findings
    )
    {
        var rows = Rows(paths, LoadSchema, options, findings);
        var places = rows.Select(r =>
                (
                    r.Reading.Area,
                    Zone: r.Cells[ZoneCell].ToUpperInvariant(),
                    Region: r.Cells[RegionCell].ToUpperInvariant()
                )
            )
            .Distinct()
            .ToList();
        var areas =
            wanted.Length > 0 ? []
            : places.Exists(p => p.Area == Total) ? [Total]
            : places.Select(p => p.Area).ToHashSet();
        foreach (var name in rows.Count == 0 ? [] : wanted.Select(w => w.ToUpperInvariant()))
        {
            // Exact names come first: UGI is a load area, as well as a spelling of the zone around it.
            var found = new[]
            {
                places.FindAll(p => p.Zone == name),
                places.FindAll(p => p.Area == name),
                places.FindAll(p => LdaTree.Spell(p.Zone) == LdaTree.Spell(name)),
                places.FindAll(p => p.Region == name),
            }.FirstOrDefault(list => list.Count > 0);
            if (found is null)
            {
                findings.Error(
                    Download.NoSuchArea(
                        rows[0].Reading.File,
                        "load_area",
                        name,
                        places.SelectMany(p => new[] { p.Area, p.Zone, p.Region }).Where(n => n != "")
                    )
                );
            }

            areas.UnionWith(found?.Select(p => p.Area) ?? []);
        }

        if (areas.Count > 1 && areas.Contains(Total))
        {
            findings.Error(
                new Finding(
                    rows[0].Reading.File,
                    null,
                    "load_area",
                    $"{Total} is the total of the other areas, so it cannot be added to them."
                )
            );
        }

        var chosen = rows.FindAll(r => areas.Contains(r.Reading.Area));
        if (chosen.FindAll(r => r.Cells[VerifiedCell] == "false") is [var first, ..] unverified)
        {
            findings.Warn(
                new Finding(
                    first.Reading.File,
                    first.Reading.Line,
                    "is_verified",
                    $"PJM has not yet verified {unverified.Count:N0} of the rows used, starting here. They may change."
                )
            );
        }

        return chosen.ConvertAll(r => r.Reading);
    }

    /// <summary>
    /// The areas asked for; else the total; else the only area. <paramref name="fuel"/> is wind or solar.
    /// </summary>
    public static List<Reading> Generation(
        string fuel,
        IReadOnlyList<InputPath> paths,
        string[] wanted,
        ReadOptions options,
        Findings findings
    )
    {
        var schema = Download.Schema(
            $"{fuel}_gen",
            [
                .. Times,
                Download.Column("area", CellKind.Zone, true),
                Download.Column($"{fuel}_generation_mw", CellKind.Number, true),
            ]
        );
        var readings = Rows(paths, schema, options, findings).ConvertAll(r => r.Reading);
        if (readings.Count == 0)
        {
            return readings;
        }

        var present = readings.Select(r => r.Area).Distinct().ToList();
        var areas =
            wanted.Length > 0 ? [.. wanted.Select(w => w.ToUpperInvariant()).Distinct()]
            : present.Count == 1 ? present
            : [Total];
        areas
            .Except(present)
            .ToList()
            .ForEach(area => findings.Error(Download.NoSuchArea(readings[0].File, "area", area, present)));
        if (areas.Count > 1 && !Array.Exists(Partitions, partition => areas.TrueForAll(partition.Contains)))
        {
            findings.Error(
                new Finding(
                    readings[0].File,
                    null,
                    "area",
                    $"{string.Join(" and ", areas)} may overlap, so they cannot be added. Choose among {string.Join(", or among ", Partitions.Select(p => string.Join(", ", p)))}."
                )
            );
        }

        return readings.FindAll(r => areas.Contains(r.Area));
    }

    /// <summary>
    /// Hours go by the UTC column, which has no clock changes, or by the Eastern one in a file without it.
    /// </summary>
    private static List<(Reading Reading, string[] Cells)> Rows(
        IReadOnlyList<InputPath> paths,
        TableSchema schema,
        ReadOptions options,
        Findings findings
    )
    {
        var rows = new List<(Reading, string[])>();
        foreach (var sheet in paths.Select(path => Download.Open(path, schema, findings)).OfType<SeriesSheet>())
        {
            var isEasternOnly = sheet.PlaceOf(Times[UtcCell].Name) < 0 && sheet.PlaceOf(Times[EasternCell].Name) >= 0;
            Column[] withoutUtc = [Times[UtcCell] with { Required = false }, .. schema.Columns.Skip(1)];
            var table = Download.Read(
                sheet,
                isEasternOnly ? schema with { Columns = withoutUtc } : schema,
                MwCell,
                options,
                findings
            );
            var cellsByLine = table.Rows.ToDictionary(row => row.Line, row => row.Cells);
            var readings = Readings(table, isEasternOnly ? EasternCell : UtcCell, findings);
            rows.AddRange(
                readings.OrderBy(reading => reading.Line).Select(reading => (reading, cellsByLine[reading.Line]))
            );
        }

        return rows;
    }

    private static IEnumerable<Reading> Readings(Table table, int time, Findings findings)
    {
        var readings = new List<Reading>();
        var disagreements = new ListedErrors(findings, Limits.ErrorsListedPerColumn);
        foreach (var (row, at) in Download.StampedRows(table, time, findings))
        {
            if (
                time == UtcCell
                && Disagreement(DateTime.SpecifyKind(at, DateTimeKind.Utc), row.Cells[EasternCell]) is { } problem
            )
            {
                disagreements.Add(new Finding(table.File, row.Line, table.Columns[EasternCell], problem));
            }

            if (row.Cells[AreaCell] == "")
            {
                findings.Error(new Finding(table.File, row.Line, table.Columns[AreaCell], "an area is needed."));
            }

            readings.Add(Download.ReadingAt(at, row.Cells[AreaCell].ToUpperInvariant(), table, row, MwCell));
        }

        var clock = new LocalClock(time == UtcCell ? DateTimeZone.Utc : Stamps.Eastern, StampPlace.Start, findings);
        return readings.GroupBy(reading => reading.Area).SelectMany(area => clock.Place([.. area]));
    }

    private static string? Disagreement(DateTime start, string eastern)
    {
        var expected = Stamps.HasOffset(eastern) ? start : Stamps.EasternClock(start);
        return eastern == "" || StraySeconds.Dropped(Stamps.Parse(eastern)) == expected
            ? null
            : $"{eastern} is not the Eastern time of {Stamps.Text(start)}, which is {Stamps.EasternClock(start):s}. A spreadsheet may have changed the times: download the file again.";
    }
}
