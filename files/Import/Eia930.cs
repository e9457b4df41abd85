using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Reads hourly demand from EIA Form 930, whose stamps are UTC and mark the end of the hour.</summary>
internal static class Eia930
{
    private const int MwCell = 1;
    private const int AuthorityCell = 2;

    private static readonly TableSchema Schema = Download.Schema(
        "eia930",
        Download.Column("date_time", CellKind.Instant, true, "UTC Time at End of Hour", "UTC time"),
        Download.Column("demand (MW)", CellKind.Number, true, "demand", "raw demand (MW)"),
        Download.Column("Balancing Authority", CellKind.Text, false, "BA")
    );

    /// <summary>A file that names no balancing authority is taken to hold just one.</summary>
    public static List<Reading> Demand(
        IReadOnlyList<InputPath> paths,
        string authority,
        ReadOptions options,
        Findings findings
    )
    {
        var readings = Download
            .StampedRows(paths, Schema, options, findings)
            .Select(r =>
                Download.ReadingAt(
                    r.At.AddHours(-1),
                    r.Row.Cells[AuthorityCell].ToUpperInvariant(),
                    r.Table,
                    r.Row,
                    MwCell
                )
            )
            .ToList();
        var chosen = readings
            .Where(r => r.Area == "" || r.Area.Equals(authority, StringComparison.OrdinalIgnoreCase))
            .Select(r => r with { Area = "" })
            .ToList();
        if (chosen.Count == 0 && readings.Count > 0)
        {
            findings.Error(
                Download.NoSuchArea(
                    readings[0].File,
                    Schema.Columns[AuthorityCell].Name,
                    authority,
                    readings.Select(r => r.Area)
                )
            );
        }

        return chosen;
    }
}
