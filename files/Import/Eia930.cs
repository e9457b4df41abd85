using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>Reads hourly demand from EIA Form 930, whose stamps are UTC and mark the end of the hour.</summary>
internal static class Eia930
{
    private const int TimeCell = 0;
    private const int MwCell = 1;
    private const int AuthorityCell = 2;
    private const int AdjustedCell = 3;
    private const int ImputedCell = 4;

    private static readonly TableSchema Schema = Download.Schema(
        "eia930",
        Download.Column("date_time", CellKind.Instant, true, "UTC Time at End of Hour", "UTC time"),
        Download.Column("demand (MW)", CellKind.Number, true, "demand", "raw demand (MW)"),
        Download.Column("Balancing Authority", CellKind.Text, false, "BA"),
        Download.Column(
            "Demand (MW) (Adjusted)",
            CellKind.Number,
            false,
            "adjusted demand",
            "adjusted demand (MW)",
            "demand (adjusted)",
            "cleaned demand (MW)"
        ),
        Download.Column(
            "Demand (MW) (Imputed)",
            CellKind.Number,
            false,
            "imputed demand",
            "imputed demand (MW)",
            "demand (imputed)"
        )
    );

    /// <summary>A file that names no balancing authority is taken to hold just one.</summary>
    public static List<Reading> Demand(
        IReadOnlyList<InputPath> paths,
        string authority,
        bool isRaw,
        ReadOptions options,
        Findings findings
    )
    {
        var schema = isRaw ? Schema with { Columns = [.. Schema.Columns.Take(AdjustedCell)] } : Schema;
        var readings = new List<Reading>();
        foreach (var sheet in paths.Select(path => Download.Open(path, schema, findings)).OfType<SeriesSheet>())
        {
            var table = Download.Read(sheet, schema, MwCell, options, findings);
            foreach (var (row, end) in Download.StampedRows(table, TimeCell, findings))
            {
                var start = DateTime.SpecifyKind(end, DateTimeKind.Utc).AddHours(-1);
                var area = row.Cells[AuthorityCell].ToUpperInvariant();
                readings.Add(Download.ReadingAt(start, area, table, row, isRaw ? MwCell : CorrectedCell(row)));
            }
        }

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

        if (chosen.FindAll(reading => reading.Column != Schema.Columns[MwCell].Name) is [var first, ..] corrected)
        {
            findings.Warn(
                first.Finding(
                    $"the corrected demand is used in place of the reported one for {HourReport.Count(corrected.Count)}, starting here. Give --raw for the reported demand."
                )
            );
        }

        return chosen;
    }

    /// <summary>
    /// The cell of the corrected demand, where the row has one that differs from the reported demand.
    /// </summary>
    private static int CorrectedCell(Row row)
    {
        var cell = row.Cells[AdjustedCell] == "" ? ImputedCell : AdjustedCell;
        var corrected = row.Cells[cell].ToOptionalDecimal();
        return corrected is null || corrected == row.Cells[MwCell].ToOptionalDecimal() ? MwCell : cell;
    }
}
