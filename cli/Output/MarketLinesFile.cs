using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Output;

/// <summary>
/// Writes market_lines.csv. Daily obligations give it a million rows, so the packed lines are dealt out to their days
/// and written without a string for each cell.
/// </summary>
internal sealed class MarketLinesFile
{
    private readonly Dictionary<int, List<Row>> rowsByStart = [];
    private readonly Dictionary<int, string> dates = [];

    /// <param name="lines">In order of line, party and subject.</param>
    public static void Write(string folder, IEnumerable<MarketLine> lines)
    {
        var rows = new MarketLinesFile();
        foreach (var line in lines)
        {
            rows.Add(line);
        }

        using var file = Csv.Create(folder, "market_lines.csv", "start,end,line,party,subject,mw,rate,amount");
        rows.WriteTo(file);
    }

    /// <summary>A whole number of hundredths or millionths, with its point.</summary>
    private static void WriteFixed(StreamWriter file, long units, int places)
    {
        Span<char> text = stackalloc char[24];
        var at = text.Length;
        var rest = Math.Abs(units);
        for (var digits = 0; digits <= places || rest > 0; digits++)
        {
            if (digits == places)
            {
                text[--at] = '.';
            }

            text[--at] = (char)('0' + (rest % 10));
            rest /= 10;
        }

        if (units < 0)
        {
            text[--at] = '-';
        }

        file.Write(text[at..]);
    }

    /// <summary>Equal days of a packed line are folded into one row.</summary>
    private void Add(MarketLine line)
    {
        var days = line.Days;
        var cells = new Cells(line);
        if (!line.IsPacked)
        {
            RowsFrom(days.Start.DayNumber).Add(new Row(cells, 0, days.Length));
            return;
        }

        var cents = line.DailyCents;
        var microMw = line.DailyMicroMw;
        for (var first = 0; first < cents.Count; )
        {
            var next = first + 1;
            while (next < cents.Count && cents[next] == cents[first] && microMw[next] == microMw[first])
            {
                next++;
            }

            if (cents[first] != 0)
            {
                RowsFrom(days.Start.DayNumber + first).Add(new Row(cells, first, next - first));
            }

            first = next;
        }
    }

    private List<Row> RowsFrom(int day) => rowsByStart.GetValueOrDefault(day) ?? (rowsByStart[day] = []);

    private string DateOf(int day) =>
        dates.GetValueOrDefault(day) ?? (dates[day] = DateOnly.FromDayNumber(day).ToText());

    private void WriteTo(StreamWriter file)
    {
        foreach (var (start, rows) in rowsByStart.OrderBy(day => day.Key))
        {
            foreach (var alike in rows.GroupBy(row => row.Days).OrderBy(alike => alike.Key))
            {
                var lead = $"{DateOf(start)},{DateOf(start + alike.Key - 1)},";
                foreach (var row in alike)
                {
                    file.Write(lead);
                    row.Cells.Write(file, row.Place);
                }
            }
        }
    }

    /// <param name="Place">Of its first day, in a packed line.</param>
    private readonly record struct Row(Cells Cells, int Place, int Days);

    /// <summary>The cells that all the rows of a line share.</summary>
    private sealed class Cells(MarketLine line)
    {
        private readonly string names = $"{line.Line},{Csv.Text(line.Party)},{Csv.Text(line.Subject)},";
        private readonly string rate = $",{line.Rate},";

        public void Write(StreamWriter file, int place)
        {
            file.Write(names);
            if (!line.IsPacked)
            {
                file.WriteLine($"{line.Mw}{rate}{line.Amount}");
                return;
            }

            WriteFixed(file, line.DailyMicroMw[place], places: 6);
            file.Write(rate);
            WriteFixed(file, line.DailyCents[place], places: 2);
            file.WriteLine();
        }
    }
}
