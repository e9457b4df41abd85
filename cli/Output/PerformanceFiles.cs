using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Output;

/// <summary>What <c>settle</c> writes for a case with an emergency.</summary>
internal static class PerformanceFiles
{
    private const string Lines = "performance_lines.csv";
    private const string Intervals = "performance_intervals.csv";
    private const string Additions = "frr_additions.csv";

    public static IReadOnlyList<string> Names { get; } = [Lines, Intervals, Additions];

    public static void WriteInto(string folder, Settlement settlement)
    {
        if (settlement.Hours.Count == 0)
        {
            return;
        }

        WriteLines(folder, settlement);
        Csv.Write(
            folder,
            Intervals,
            "time,balancing_ratio,shortfall_mw,bonus_mw,charged,credited,undistributed",
            settlement.Hours.SelectMany(hour => hour.Summaries(settlement.Seller)),
            row =>
                [
                    row.Time,
                    row.BalancingRatio,
                    row.ShortfallMw,
                    row.BonusMw,
                    row.Charged,
                    row.Credited,
                    row.Undistributed,
                ]
        );
        Csv.Write(folder, Additions, "seller,delivery_year,mw", settlement.FrrAdditions, row =>
            [Csv.Text(row.Seller), row.DeliveryYear, row.Mw]
        );
    }

    /// <summary>A storm has a million lines, so their numbers are written without making a string of each.</summary>
    private static void WriteLines(string folder, Settlement settlement)
    {
        using var file = Csv.Create(
            folder,
            Lines,
            "time,party,resource,expected_mw,actual_mw,shortfall_mw,bonus_mw,rate,gross,amount,credit"
        );
        var numbers = new NumberCells();
        foreach (var hour in settlement.Hours)
        {
            var times = MarkSpan.HourOf(hour.Assessed.Start).EachInterval().Select(time => $"{time},").ToList();
            var names = hour
                .Assessed.Accounts.Select(one => $"{Csv.Text(one.Party)},{Csv.Text(one.Resource)}")
                .ToList();
            foreach (var line in hour.Lines(settlement.Seller))
            {
                if (line.HasShortfallOrBonus)
                {
                    file.Write(times[line.Time - hour.Assessed.Start]);
                    file.Write(names[line.Place]);
                    file.WriteLine(numbers.Of(line));
                }
            }
        }
    }

    /// <summary>The cells of a line that follow its names, each with its comma. They hold until the next line.</summary>
    private sealed class NumberCells
    {
        private const int ShownPlaces = 6;
        private const int CentPlaces = 2;

        private readonly char[] text = new char[256];
        private int length;

        // Most lines have the rate of the line before.
        private decimal? lastRate;
        private long? shownRate;

        public ReadOnlySpan<char> Of(SettledLine line)
        {
            length = 0;
            var mw = line.Shown;
            Add(mw.Expected, ShownPlaces);
            Add(mw.Actual, ShownPlaces);
            Add(mw.Shortfall, ShownPlaces);
            Add(mw.Bonus, ShownPlaces);
            if (line.Rate != lastRate)
            {
                lastRate = line.Rate;
                shownRate = lastRate is { } rate ? Columns.OfShownMw(rate) : null;
            }

            Add(shownRate, ShownPlaces);
            Add(line.Gross?.Cents, CentPlaces);
            Add(line.Amount?.Cents, CentPlaces);
            Add(line.Credit?.Cents, CentPlaces);
            return text.AsSpan(0, length);
        }

        /// <summary>Writes digits, of which the last few follow the point. No number here is negative.</summary>
        private void Add(long? digits, int places)
        {
            text[length++] = ',';
            if (digits is not { } known)
            {
                return;
            }

            known.TryFormat(text.AsSpan(length), out var written);
            var digitsText = text.AsSpan(length, written);

            // At least one digit stands before the point.
            var padded = Math.Max(written, places + 1);
            digitsText.CopyTo(text.AsSpan(length + padded - written));
            text.AsSpan(length, padded - written).Fill('0');
            length += padded;
            text.AsSpan(length - places, places).CopyTo(text.AsSpan(length - places + 1));
            text[length - places] = '.';
            length++;
        }
    }
}
