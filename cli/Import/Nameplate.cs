using Capsettle.Cli.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Import;

/// <summary>The installed MW behind a fleet's output. A fleet grows, and one figure for several years would understate the early ones.</summary>
internal sealed class Nameplate(List<(DateTime From, decimal Mw)> steps)
{
    public const string Flag = "--nameplate";
    public const string Help =
        "The installed MW behind the output, or a file of it with the columns start and nameplate_mw.";

    private const decimal Least = 0.001m,
        Most = 1_000_000;

    private static readonly TableSchema Schema = new(
        "nameplate",
        [new("start", CellKind.Date, true), new("nameplate_mw", CellKind.Number, true)]
    );

    /// <summary><paramref name="given"/> is a number of MW, or a file that gives the MW from each start date.</summary>
    public static Nameplate Read(string given, ReadOptions options, Findings findings)
    {
        if (!File.Exists(given))
        {
            if (!decimal.TryParse(given, CanonicalText.PlainDecimal, null, out var mw) || mw is < Least or > Most)
            {
                findings.Error(
                    new Finding(
                        Flag,
                        null,
                        null,
                        $"{CellText.Quote(given)} is neither a file nor a number of MW from {Least} to {Most:N0}, such as 11500.5."
                    )
                );
            }

            return new Nameplate([(DateTime.MinValue, mw)]);
        }

        var table = TableReader.ReadFile(given, Schema, options, findings);
        var steps = new SortedDictionary<DateTime, decimal>();
        foreach (var row in table.Rows.Where(row => !row.Unreadable))
        {
            if (row.Cells[1].ToOptionalDecimal() is not ({ } mw and >= Least and <= Most))
            {
                findings.Error(
                    new Finding(
                        table.File,
                        row.Line,
                        table.Columns[1],
                        $"a number of MW from {Least} to {Most:N0} is needed."
                    )
                );
            }
            else if (
                row.Cells[0].ToOptionalDate() is not { } start
                || !steps.TryAdd(Stamps.StartOf(start, Stamps.Eastern), mw)
            )
            {
                findings.Error(
                    new Finding(table.File, row.Line, table.Columns[0], "each row needs a date of its own.")
                );
            }
        }

        return new Nameplate([.. steps.Select(step => (step.Key, step.Value))]);
    }

    /// <summary>Null before the first start date.</summary>
    public decimal? At(DateTime hour) =>
        steps.FindLastIndex(step => step.From <= hour) is >= 0 and var i ? steps[i].Mw : null;
}
