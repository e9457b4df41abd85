using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Loggers and spreadsheets leave times such as 07:00:01 and 06:59:59. Both are 07:00.</summary>
internal sealed class StraySeconds(Findings findings)
{
    private const long Grid = 5 * TimeSpan.TicksPerMinute;

    private bool hasWarned;

    /// <summary>The nearest whole five minutes, if that is under a minute away.</summary>
    public static DateTime Dropped(DateTime at)
    {
        var nearest = new DateTime((at.Ticks + (Grid / 2)) / Grid * Grid, at.Kind);
        return (nearest - at).Duration() < TimeSpan.FromMinutes(1) ? nearest : at;
    }

    /// <summary>As <see cref="Dropped"/>, with a warning at the first such time of a file.</summary>
    public DateTime Drop(DateTime at, Table table, Row row, string column)
    {
        var whole = Dropped(at);
        if (whole != at && !hasWarned)
        {
            hasWarned = true;
            findings.Warn(
                new Finding(
                    table.File,
                    row.Line,
                    column,
                    $"{at:s} has stray seconds, and is read as {whole:HH:mm}. Other such times in the file are rounded too."
                )
            );
        }

        return whole;
    }
}
