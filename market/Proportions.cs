using System.Numerics;

namespace Capsettle.Market;

/// <summary>Splits cents by largest remainder, in exact integer arithmetic. A tie goes to the earlier weight.</summary>
public sealed class Proportions
{
    private readonly BigInteger[] weights;
    private readonly BigInteger total;

    // The same weights, where they fit: a year of credits is half a million divisions.
    private readonly long[]? smallWeights;

    public Proportions(IReadOnlyList<decimal> weights)
    {
        var places = weights.Max(weight => weight.Scale);
        this.weights = [.. weights.Select(weight => Scaled(weight, places))];
        total = this.weights.Aggregate(BigInteger.Add);
        ArgumentOutOfRangeException.ThrowIfZero(total.Sign, nameof(weights));
        smallWeights = total <= long.MaxValue ? Array.ConvertAll(this.weights, weight => (long)weight) : null;
    }

    /// <summary>Shares in the order of the weights. They sum to the amount.</summary>
    public Money[] Split(Money amount)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(amount.Cents);
        return smallWeights is not null && total * amount.Cents <= long.MaxValue
            ? Split(amount.Cents, smallWeights, (long)total)
            : Split(amount.Cents, weights, total);
    }

    /// <summary>The same for weights that are whole numbers, and are used once.</summary>
    public static Money[] Split(Money amount, IReadOnlyList<long> wholeWeights)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(amount.Cents);
        var wide = new Int128[wholeWeights.Count];
        var sum = Int128.Zero;
        for (var i = 0; i < wide.Length; i++)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(wholeWeights[i], nameof(wholeWeights));
            wide[i] = wholeWeights[i];
            sum += wide[i];
        }

        ArgumentOutOfRangeException.ThrowIfZero(sum, nameof(wholeWeights));
        return Split(amount.Cents, wide, sum);
    }

    private static Money[] Split<T>(long cents, T[] weights, T total)
        where T : IBinaryInteger<T>
    {
        var shares = new Money[weights.Length];
        var remainders = new T[weights.Length];
        var spare = cents;
        for (var i = 0; i < weights.Length; i++)
        {
            (var share, remainders[i]) = T.DivRem(T.CreateChecked(cents) * weights[i], total);
            shares[i] = new Money(long.CreateChecked(share));
            spare -= shares[i].Cents;
        }

        if (spare == 0)
        {
            return shares;
        }

        var ranked = (T[])remainders.Clone();
        Array.Sort(ranked);
        var lastToWin = ranked[^(int)spare];
        var centsForTies = spare - (ranked.Length - 1 - Array.LastIndexOf(ranked, lastToWin));
        for (var i = 0; i < weights.Length; i++)
        {
            if (remainders[i] > lastToWin || (remainders[i] == lastToWin && centsForTies-- > 0))
            {
                shares[i] += new Money(1);
            }
        }

        return shares;
    }

    private static BigInteger Scaled(decimal weight, int places)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(weight, 0);
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(weight, bits);
        var digits = new BigInteger(new decimal(bits[0], bits[1], bits[2], isNegative: false, scale: 0));
        return digits * BigInteger.Pow(10, places - weight.Scale);
    }
}
