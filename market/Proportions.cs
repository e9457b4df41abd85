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
        long[] small = [.. wholeWeights];
        var sum = Int128.Zero;
        foreach (var weight in small)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(weight, nameof(wholeWeights));
            sum += weight;
        }

        ArgumentOutOfRangeException.ThrowIfZero(sum, nameof(wholeWeights));
        if (sum > long.MaxValue)
        {
            return Split(amount.Cents, Array.ConvertAll(small, weight => (Int128)weight), sum);
        }

        // A product may be wide, but no share or remainder is, and narrow numbers are sorted far faster.
        var shares = new Money[small.Length];
        var remainders = new long[small.Length];
        for (var i = 0; i < small.Length; i++)
        {
            var product = Math.BigMul(amount.Cents, small[i]);
            var share = product <= long.MaxValue ? (long)product / (long)sum : (long)(product / sum);
            shares[i] = new Money(share);
            remainders[i] = (long)(product - Math.BigMul(share, (long)sum));
        }

        return WithSpareCents(amount.Cents, shares, remainders);
    }

    private static Money[] Split<T>(long cents, T[] weights, T total)
        where T : IBinaryInteger<T>
    {
        var shares = new Money[weights.Length];
        var remainders = new T[weights.Length];
        for (var i = 0; i < weights.Length; i++)
        {
            (var share, remainders[i]) = T.DivRem(T.CreateChecked(cents) * weights[i], total);
            shares[i] = new Money(long.CreateChecked(share));
        }

        return WithSpareCents(cents, shares, remainders);
    }

    /// <summary>Gives the cents that rounding down left over to the shares with the largest remainders.</summary>
    private static Money[] WithSpareCents<T>(long cents, Money[] shares, T[] remainders)
        where T : IBinaryInteger<T>
    {
        var spare = cents;
        foreach (var share in shares)
        {
            spare -= share.Cents;
        }

        if (spare == 0)
        {
            return shares;
        }

        var ranked = (T[])remainders.Clone();
        Array.Sort(ranked);
        var lastToWin = ranked[^(int)spare];
        var centsForTies = spare - (ranked.Length - 1 - Array.LastIndexOf(ranked, lastToWin));
        for (var i = 0; i < shares.Length; i++)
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
