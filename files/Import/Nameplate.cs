using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>
/// The installed MW behind a fleet's output. A fleet grows, and one figure for several years would understate the early
/// ones.
/// </summary>
public sealed class Nameplate
{
    private const decimal Least = 0.001m;
    private const decimal Most = 1_000_000;

    private static readonly TableSchema Schema = new(
        "nameplate",
        [new("start", CellKind.Date, true), new("nameplate_mw", CellKind.Number, true)]
    );

    private readonly List<(DateTime From, decimal Mw)> steps;

    private Nameplate(List<(DateTime From, decimal Mw)> steps) => this.steps = steps;

    /// <summary>One number of MW for all time, as the user typed it.</summary>
    public static Nameplate Parse(string text, Findings findings)
    {
        if (!decimal.TryParse(text, CanonicalText.PlainDecimal, null, out var mw) || mw is < Least or > Most)
        {
            findings.Error(
                new Finding(
                    "--nameplate",
                    null,
                    null,
                    $"{CellText.Quote(text)} is neither a file nor a number of MW from {Least} to {Most:N0}, such as 11500.5."
                )
            );
        }

        return new Nameplate([(DateTime.MinValue, mw)]);
    }

    /// <summary>Reads a file that gives the MW from each start date.</summary>
    public static Nameplate Read(InputPath file, ReadOptions options, Findings findings)
    {
        var table = TableReader.ReadFile(file, Schema, options, findings);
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
