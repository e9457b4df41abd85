using System.Numerics;
using System.Runtime.CompilerServices;

namespace Capsettle.Elcc.Engine;

/// <summary>Everything but the Unlimited units that are chains, with each class at a multiple of its size in the study.</summary>
internal sealed class Portfolio
{
    /// <param name="watchesReserve">Whether every hour that dips into the reserve must be worked through.</param>
    public Portfolio(StudyModel model, double[] mix, double[][] directMw, bool watchesReserve = false)
    {
        DirectMw = directMw;
        Programs =
        [
            .. model
                .Programs.Where(program => mix[program.Class] > 0)
                .Select(program => program with { Mw = mix[program.Class] * program.Mw }),
        ];
        Stores =
        [
            .. model
                .Stores.Where(store => mix[store.Class] > 0)
                .Select(store => store.Times(mix[store.Class]))
                .OrderByDescending(store => store.DurationHours),
        ];
        WithFlow = [.. Enumerable.Range(0, Stores.Length).Where(i => Stores[i].Flow is not null)];
        WithOutages = [.. Enumerable.Range(0, Stores.Length).Where(i => Stores[i].HasOutages)];
        Cascade =
        [
            .. from above in WithFlow
            from below in WithFlow
            where Stores[above].Downstream?.Class == Stores[below].Class
            select (above, below, Stores[above].Downstream!.Value.Ratio * mix[Stores[below].Class]),
        ];

        // Holding reserves uses up a program's daily hours, and so changes what later hours can call on.
        TightBelowMw =
            watchesReserve || Programs.Any(program => program.MaxHoursPerDay is not null)
                ? model.Settings.PrimaryReserveMw
                : 0;
    }

    /// <summary>By weather record and place: Variable output, observed Unlimited output, and what combinations and hydropower make without drawing on storage.</summary>
    public double[][] DirectMw { get; }

    /// <summary>From the longest duration down.</summary>
    public Store[] Stores { get; }

    /// <summary>The places in <see cref="Stores"/> of those that share their outlet with a flow.</summary>
    public int[] WithFlow { get; }

    /// <summary>The places in <see cref="Stores"/> of those whose outages are simulated.</summary>
    public int[] WithOutages { get; }

    public (int Above, int Below, double Ratio)[] Cascade { get; }

    public DemandProgram[] Programs { get; }

    /// <summary>With storage full, an hour whose margin is at least this changes nothing, and can be skipped.</summary>
    public double TightBelowMw { get; }

    public static double[][] DirectOutput(StudyModel model, double[] mix)
    {
        var total = Array.ConvertAll(model.Weather.Records, record => new double[record.Hours]);
        for (var rated = 0; rated < mix.Length; rated++)
        {
            if (mix[rated] > 0 && model.DirectOutput[rated] is { } output)
            {
                for (var record = 0; record < total.Length; record++)
                {
                    AddTimes(total[record], mix[rated], output[record]);
                }
            }
        }

        return total;
    }

    /// <summary>Rounds the product and then the sum, as a plain loop does, so that the width of a vector changes nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTimes(double[] sum, double size, double[] output)
    {
        var hour = 0;
        for (; hour + Vector<double>.Count <= sum.Length; hour += Vector<double>.Count)
        {
            (new Vector<double>(sum, hour) + size * new Vector<double>(output, hour)).CopyTo(sum, hour);
        }

        for (; hour < sum.Length; hour++)
        {
            sum[hour] += size * output[hour];
        }
    }
}
