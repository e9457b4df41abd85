using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Output;

/// <summary>A month end as text and as files.</summary>
internal static class MonthEndOutput
{
    private const string Rows = "month_end.csv";
    private const string Assumptions = "assumptions.csv";
    private const int MostAssumptions = 5;

    /// <summary>The files that only a run with a month end writes.</summary>
    public static IReadOnlyList<string> Names { get; } = [Rows, Assumptions];

    public static void WriteFiles(string folder, MonthEnd? monthEnd)
    {
        if (monthEnd is null)
        {
            return;
        }

        Csv.Write(folder, Rows, "month,party,line,billed,accrued,forecast,partial", monthEnd.Rows, row =>
            [row.Month, Csv.Text(row.Party), row.Line, row.Billed, row.Accrued, row.Forecast, row.Partial ? "yes" : ""]
        );
        Csv.Write(folder, Assumptions, "subject,resource,test,due,message", monthEnd.Assumptions, one =>
            [Csv.Text(one.Subject), Csv.Text(one.Resource), one.Test, one.Due, Csv.Text(one.Message)]
        );
    }

    /// <summary>Every row, assumption and gap.</summary>
    public static void WriteRows(TextWriter output, MonthEnd monthEnd)
    {
        WriteHeadline(output, monthEnd);
        var thisMonth = BillMonth.Of(monthEnd.AsOf.ToDate());
        var rows = monthEnd.Rows.Select(row => CellsOf(row, isIssued: BillMonth.Parse(row.Month) < thisMonth));
        TextTable.Write(
            output,
            ["Bill", "Party", "Line", ">Billed", ">Accrued", ">Forecast"],
            [.. rows, Cells(monthEnd.Rows, !monthEnd.Wholeness.IsWhole, "Total", "", "")]
        );
        WriteAssumptions(output, monthEnd, int.MaxValue);
        Summary.WriteNotice(output, monthEnd.Wholeness);
        Summary.WriteGaps(output, monthEnd.Gaps, int.MaxValue);
    }

    /// <summary>Each line over all parties and bills, for a run that has written the files.</summary>
    public static void WriteSummary(TextWriter output, MonthEnd? monthEnd)
    {
        if (monthEnd is null)
        {
            return;
        }

        output.WriteLine();
        WriteHeadline(output, monthEnd);
        TextTable.Write(
            output,
            [$"Line ({Rows})", ">Billed", ">Accrued", ">Forecast"],
            monthEnd
                .Rows.GroupBy(row => row.Line)
                .OrderBy(line => line.Key, StringComparer.Ordinal)
                .Select(line => Cells([.. line], IsWithheld(line.Key), line.Key))
        );
        WriteAssumptions(output, monthEnd, MostAssumptions);

        bool IsWithheld(string line) =>
            monthEnd.Wholeness.Withheld.Any(one => line.StartsWith(one.Charge, StringComparison.Ordinal));
    }

    public static void WriteAssumptions(TextWriter output, MonthEnd monthEnd, int most)
    {
        if (monthEnd.Assumptions.Count > 0)
        {
            output.WriteLine($"{output.NewLine}{Summary.Count(monthEnd.Assumptions.Count, "assumption")}:");
            Summary.WriteSome(output, monthEnd.Assumptions, most, one => $"{one.Subject}: {one.Message}");
        }

        if (monthEnd.AssumesForOthers)
        {
            output.WriteLine("Other parties' tests that are not yet due are taken to pass.");
        }

        monthEnd.Notes.ToList().ForEach(output.WriteLine);
    }

    private static void WriteHeadline(TextWriter output, MonthEnd monthEnd) =>
        output.WriteLine($"As of {monthEnd.AsOf}. A party pays a positive amount, and receives a negative one.");

    /// <summary>A bill that is issued has only a billed part, and a later one has none.</summary>
    private static string[] CellsOf(MonthEndRow row, bool isIssued)
    {
        return
        [
            row.Month,
            row.Party,
            row.Line,
            isIssued ? Shown(row.Billed) : "",
            isIssued ? "" : Shown(row.Accrued),
            isIssued ? "" : Shown(row.Forecast),
        ];

        string Shown(string amount) => Summary.Dollars(Money.Parse(amount), row.Partial);
    }

    private static string[] Cells(IReadOnlyList<MonthEndRow> rows, bool isPartial, params string[] names)
    {
        return [.. names, Total(row => row.Billed), Total(row => row.Accrued), Total(row => row.Forecast)];

        string Total(Func<MonthEndRow, string> part) =>
            Summary.Dollars(Money.Sum(rows.Select(row => Money.Parse(part(row)))), isPartial);
    }
}
