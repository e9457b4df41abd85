using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Capsettle.Elcc.Engine;

/// <summary>Finds the tight hours of a trial: those whose outages leave too little margin in at least one of a set of scenarios.</summary>
internal sealed class Screen
{
    private const int Lanes = 8;

    // By weather year: the greatest outage, in the fleet's steps, that each hour and each whole block can bear.
    private readonly int[][] hourLimits,
        blockLimits;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Screen(
        StudyModel model,
        UnlimitedFleet fleet,
        (Portfolio Portfolio, double LoadScale, double FirmMw)[] scenarios
    )
    {
        hourLimits = new int[model.Years.Count][];
        blockLimits = new int[model.Years.Count][];
        for (var year = 0; year < hourLimits.Length; year++)
        {
            var load = model.Years[year].LoadMw;
            var blocks = blockLimits[year] = new int[OutageTrace.PaddedBlocks(load.Length)];
            var hours = hourLimits[year] = new int[blocks.Length * OutageTrace.BlockHours];
            Array.Fill(blocks, int.MaxValue);
            Array.Fill(hours, int.MaxValue);
            foreach (var (portfolio, scale, firmMw) in scenarios)
            {
                var (direct, steady) = (portfolio.DirectMw[year], fleet.InstalledMw + firmMw - portfolio.TightBelowMw);
                for (var hour = 0; hour < load.Length; hour++)
                {
                    // One step less than the margin, so that rounding can only add an hour.
                    var limit = (steady + direct[hour] - scale * load[hour]) * fleet.StepsPerMw - 1;
                    hours[hour] = double.ConvertToIntegerNative<int>(
                        double.MaxNative(-1, double.MinNative(hours[hour], Math.Floor(limit)))
                    );
                }
            }

            for (var hour = 0; hour < load.Length; hour++)
            {
                blocks[hour / OutageTrace.BlockHours] = Math.Min(blocks[hour / OutageTrace.BlockHours], hours[hour]);
            }
        }
    }

    /// <summary>Writes the tight hours to <paramref name="buffer"/> in order, and returns that part of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> TightHours(OutageTrace trace, Span<int> buffer)
    {
        var (blocks, hours, count) = (blockLimits[trace.WeatherYear], hourLimits[trace.WeatherYear], 0);
        for (var first = 0; first < blocks.Length; first += Lanes)
        {
            for (var risky = Exceeding(trace.BlockPeaks, blocks, first); risky != 0; risky &= risky - 1)
            {
                var start = (first + BitOperations.TrailingZeroCount(risky)) * OutageTrace.BlockHours;
                var tight = 0u;
                for (var offset = 0; offset < OutageTrace.BlockHours; offset += Lanes)
                {
                    tight |= Exceeding(trace.Steps, hours, start + offset) << offset;
                }

                for (; tight != 0; tight &= tight - 1)
                {
                    buffer[count++] = start + BitOperations.TrailingZeroCount(tight);
                }
            }
        }

        return buffer[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Exceeding(int[] outages, int[] limits, int first) =>
        Vector256
            .GreaterThan(Vector256.Create(outages, first), Vector256.Create(limits, first))
            .ExtractMostSignificantBits();
}
