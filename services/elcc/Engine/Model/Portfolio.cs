using System.Runtime.CompilerServices;

namespace Capsettle.Elcc.Engine;

/// <summary>Everything but the Unlimited Resources, with each class at a multiple of its size in the study.</summary>
internal sealed class Portfolio
{
    public Portfolio(StudyModel model, double[] mix, double[][] directMw)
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
        Cascade =
        [
            .. from above in WithFlow
            from below in WithFlow
            where Stores[above].Downstream?.Class == Stores[below].Class
            select (above, below, Stores[above].Downstream!.Value.Ratio * mix[Stores[below].Class]),
        ];

        // Holding reserves uses up a program's daily hours, and so changes what later hours can call on.
        TightBelowMw = Programs.Any(program => program.MaxHoursPerDay is not null)
            ? model.Settings.PrimaryReserveMw
            : 0;
    }

    /// <summary>By weather year and hour: Variable output, with what combinations and hydropower make without drawing on storage.</summary>
    public double[][] DirectMw { get; }

    /// <summary>From the longest duration down.</summary>
    public Store[] Stores { get; }

    /// <summary>The places in <see cref="Stores"/> of those that share their outlet with a flow.</summary>
    public int[] WithFlow { get; }

    public (int Above, int Below, double Ratio)[] Cascade { get; }

    public DemandProgram[] Programs { get; }

    /// <summary>With storage full, an hour whose margin is at least this changes nothing, and can be skipped.</summary>
    public double TightBelowMw { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] DirectOutput(StudyModel model, double[] mix)
    {
        var total = new double[model.Years.Count][];
        for (var year = 0; year < total.Length; year++)
        {
            var sum = total[year] = new double[model.Years[year].Hours];
            for (var rated = 0; rated < mix.Length; rated++)
            {
                if (mix[rated] is var size and > 0 && model.DirectOutput[rated]?[year] is { } output)
                {
                    for (var hour = 0; hour < sum.Length; hour++)
                    {
                        sum[hour] += size * output[hour];
                    }
                }
            }
        }

        return total;
    }
}
