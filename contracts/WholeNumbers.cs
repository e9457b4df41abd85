using System.Buffers.Binary;
using System.Collections;
using System.Numerics;
using Google.Protobuf;

namespace Capsettle.Contracts;

/// <summary>
/// A column of an emergency's results, read in place. Each number takes as many bytes as the largest needs. A repeated
/// field would take twice the memory, and be walked through each time that its message is measured, stored or sent.
/// </summary>
public readonly struct WholeNumbers<T>(ByteString column) : IReadOnlyList<T>
    where T : IBinaryInteger<T>
{
    private readonly ReadOnlyMemory<byte> memory = column.Memory;
    private readonly int width = column.IsEmpty ? 1 : column[0];

    public int Count { get; } = column.IsEmpty ? 0 : (column.Length - 1) / column[0];

    public T this[int index]
    {
        get
        {
            var bytes = memory.Span.Slice(1 + (index * width), width);
            long number = (sbyte)bytes[^1];
            for (var i = bytes.Length - 2; i >= 0; i--)
            {
                number = (number << 8) | bytes[i];
            }

            return T.CreateChecked(number);
        }
    }

    /// <summary>Below zero where the column lacks the number.</summary>
    public int IndexOf(T number)
    {
        for (var i = 0; i < Count; i++)
        {
            if (this[i] == number)
            {
                return i;
            }
        }

        return -1;
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (var i = 0; i < Count; i++)
        {
            yield return this[i];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

public static class WholeNumbers
{
    /// <summary>Writes a column. Equal numbers always give equal bytes.</summary>
    public static ByteString Column(ReadOnlySpan<long> numbers)
    {
        var usedBits = 0L;
        foreach (var number in numbers)
        {
            usedBits |= number < 0 ? ~number : number;
        }

        // One more bit holds the sign.
        var width = ((64 - (int)long.LeadingZeroCount(usedBits)) / 8) + 1;

        // Each number is written whole, and the next one overwrites the bytes that it did not need.
        var length = 1 + (numbers.Length * width);
        var bytes = new byte[length + sizeof(long)];
        bytes[0] = (byte)width;
        for (var i = 0; i < numbers.Length; i++)
        {
            BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(1 + (i * width)), numbers[i]);
        }

        return UnsafeByteOperations.UnsafeWrap(bytes.AsMemory(0, length));
    }
}
