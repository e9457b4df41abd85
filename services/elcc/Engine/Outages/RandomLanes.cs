using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Capsettle.Elcc.Engine;

internal enum DrawStream
{
    SteadyRates,
    HourlyRates,
    SmallUnits,
    HistoryDays,
    Load,
    Storage,
}

/// <summary>
/// Eight xoshiro128+ generators (Blackman and Vigna) that step together. There are eight on every processor, and only
/// exactly rounded operations are used, so the draws are the same whatever vector instructions there are.
/// </summary>
internal struct RandomLanes
{
    public const int Count = 8;

    /// <summary>No normal draw is further from zero than this.</summary>
    public const double MostNormal = 6.6;

    private Vector256<uint> s0,
        s1,
        s2,
        s3;

    /// <summary>The generators of one trial. Each stream is independent of the others.</summary>
    public static RandomLanes For(long seed, int trial, DrawStream stream)
    {
        unchecked
        {
            Span<ulong> words = stackalloc ulong[2 * Count];

            // A stream's number has two bits below the trial's, and the rest above it.
            var streamBits = ((ulong)stream & 3) + ((ulong)stream >> 2 << 40);
            var state = SplitMix(SplitMix((ulong)seed) + ((ulong)trial << 2) + streamBits);
            foreach (ref var word in words)
            {
                word = SplitMix(state += 0x9e3779b97f4a7c15);
            }

            return new RandomLanes
            {
                s0 = Vector256.Create<ulong>(words).AsUInt32(),
                s1 = Vector256.Create<ulong>(words[4..]).AsUInt32(),
                s2 = Vector256.Create<ulong>(words[8..]).AsUInt32(),
                s3 = Vector256.Create<ulong>(words[12..]).AsUInt32(),
            };
        }
    }

    /// <summary>One draw on (0, 1] that depends on nothing but its arguments, so that no other draw can disturb it.</summary>
    public static double UniformFor(long seed, int trial, ulong subject, int day)
    {
        unchecked
        {
            var ofSubject = SplitMix(SplitMix((ulong)seed) + subject);
            var bits = SplitMix(SplitMix(ofSubject + ((ulong)trial << 32) + (ulong)day));
            return ((bits >> 11) + 1) / (double)(1UL << 53);
        }
    }

    /// <summary>Uniform on (0, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> NextUniform() => NextOdd() * (1f / (1L << 31));

    /// <summary>Minus the base-2 logarithm of a uniform draw: the number of half-lives that something lasts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> NextHalfLives() => HalfLives(NextOdd());

    /// <summary>Normal, of mean 0 and standard deviation 1, by the method of Box and Muller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> NextNormal()
    {
        const float TwiceLnTwo = 1.38629436f;
        var radius = Vector256.Sqrt(Vector256.Abs(NextHalfLives()) * TwiceLnTwo);

        // Half a turn gives every value of the sine. Its series stands in for the library's, which rounds differently by processor.
        var angle = (NextUniform() - Vector256.Create(0.5f)) * MathF.PI;
        var square = angle * angle;
        var series = Vector256.FusedMultiplyAdd(
            square,
            Vector256.Create(-1f / 39916800),
            Vector256.Create(1f / 362880)
        );
        series = Vector256.FusedMultiplyAdd(square, series, Vector256.Create(-1f / 5040));
        series = Vector256.FusedMultiplyAdd(square, series, Vector256.Create(1f / 120));
        series = Vector256.FusedMultiplyAdd(square, series, Vector256.Create(-1f / 6));
        series = Vector256.FusedMultiplyAdd(square, series, Vector256<float>.One);
        return radius * angle * series;
    }

    /// <summary>The high bits are this generator's good ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<uint> NextBits()
    {
        var bits = s0 + s3;
        var carried = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= carried;
        s3 = (s3 << 11) | (s3 >>> 21);
        return bits;
    }

    /// <summary>
    /// 31 - log2(x), to single precision. The library's logarithm is slower, and rounds differently without vector instructions.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<float> HalfLives(Vector256<float> x)
    {
        // x = 2^exponent (1 + f), with 1 + f between 1/sqrt(2) and sqrt(2); p is a Chebyshev fit of log2(1 + f) / f.
        const int HalfRootTwo = 0x3f3504f3;
        var shifted = x.AsInt32() - Vector256.Create(HalfRootTwo + (31 << 23));
        var f =
            ((shifted & Vector256.Create(0x7fffff)) + Vector256.Create(HalfRootTwo)).AsSingle() - Vector256<float>.One;
        var p = Vector256.FusedMultiplyAdd(f, Vector256.Create(-0.142759734f), Vector256.Create(0.232652579f));
        p = Vector256.FusedMultiplyAdd(f, p, Vector256.Create(-0.249271822f));
        p = Vector256.FusedMultiplyAdd(f, p, Vector256.Create(0.287288882f));
        p = Vector256.FusedMultiplyAdd(f, p, Vector256.Create(-0.360225182f));
        p = Vector256.FusedMultiplyAdd(f, p, Vector256.Create(0.480916708f));
        p = Vector256.FusedMultiplyAdd(f, p, Vector256.Create(-0.721352931f));
        p = Vector256.FusedMultiplyAdd(f, p, Vector256.Create(1.44269499f));
        return -Vector256.FusedMultiplyAdd(f, p, Vector256.ConvertToSingle(shifted >> 23));
    }

    private static ulong SplitMix(ulong z)
    {
        unchecked
        {
            z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
            z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
            return z ^ (z >> 31);
        }
    }

    /// <summary>An odd number below 2^31, from the high bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> NextOdd() =>
        Vector256.ConvertToSingle(((NextBits() >>> 1) | Vector256<uint>.One).AsInt32());
}
