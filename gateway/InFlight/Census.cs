using System.Buffers;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Gateway.InFlight;

/// <summary>
/// What a body holds, counted before it is parsed. Two bytes can become an object, so its length says little about the
/// memory that it will take. A count stops where the body is malformed, as its parser will.
/// </summary>
internal sealed class Census
{
    // Protobuf's parser goes no deeper.
    private const int DeepestNesting = 100;

    private readonly long mostValues;

    private Census(long bytes, long mostValues)
    {
        Bytes = bytes;
        this.mostValues = mostValues;
    }

    public long Bytes { get; }

    /// <summary>Its objects, strings, numbers and flags. They are not counted beyond the first that is too many.</summary>
    public long Values { get; private set; }

    /// <summary>The objects in the lists of its outermost object, such as the facts of a call.</summary>
    public long Items { get; private set; }

    public bool HasTooManyValues => Values > mostValues;

    /// <summary>A reader that is past any byte order mark.</summary>
    public static Utf8JsonReader JsonReaderOf(ReadOnlySequence<byte> body)
    {
        var bytes = new SequenceReader<byte>(body);
        bytes.IsNext("\uFEFF"u8, advancePast: true);
        return new Utf8JsonReader(bytes.UnreadSequence);
    }

    public static Census OfJson(ReadOnlySequence<byte> body, long mostValues)
    {
        var census = new Census(body.Length, mostValues);
        var json = JsonReaderOf(body);
        try
        {
            while (!census.HasTooManyValues && json.Read())
            {
                if (
                    json.TokenType
                    is not (JsonTokenType.PropertyName or JsonTokenType.EndObject or JsonTokenType.EndArray)
                )
                {
                    census.Values++;
                }

                if (json is { TokenType: JsonTokenType.StartObject, CurrentDepth: 2 })
                {
                    census.Items++;
                }
            }
        }
        catch (JsonException)
        {
            // The parser names the fault.
        }

        return census;
    }

    public static Census OfProtobuf(ReadOnlySequence<byte> body, MessageDescriptor type, long mostValues)
    {
        var census = new Census(body.Length, mostValues);
        var reader = new SequenceReader<byte>(body);
        census.CountFields(ref reader, end: body.Length, type, depth: 0);
        return census;
    }

    private static ulong ReadVarint(ref SequenceReader<byte> reader)
    {
        var value = 0UL;
        for (var shift = 0; shift < 64 && reader.TryRead(out var next); shift += 7)
        {
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                break;
            }
        }

        return value;
    }

    /// <summary>Reads as far as a field's content, and returns the content's length.</summary>
    private static long ContentLength(ref SequenceReader<byte> reader, WireFormat.WireType wireType)
    {
        switch (wireType)
        {
            case WireFormat.WireType.LengthDelimited:
                return (long)(ReadVarint(ref reader) & uint.MaxValue);
            case WireFormat.WireType.Fixed32:
                return sizeof(int);
            case WireFormat.WireType.Fixed64:
                return sizeof(long);
            case WireFormat.WireType.Varint:
                ReadVarint(ref reader);
                return 0;
            default:
                return 0;
        }
    }

    private void CountFields(ref SequenceReader<byte> reader, long end, MessageDescriptor type, int depth)
    {
        while (reader.Consumed < end && !HasTooManyValues)
        {
            Values++;
            var tag = (uint)(ReadVarint(ref reader) & uint.MaxValue);
            var wireType = WireFormat.GetTagWireType(tag);
            var length = Math.Min(ContentLength(ref reader, wireType), reader.Remaining);
            var field = type.FindFieldByNumber(WireFormat.GetTagFieldNumber(tag));
            if (
                field?.FieldType == FieldType.Message
                && wireType == WireFormat.WireType.LengthDelimited
                && depth < DeepestNesting
            )
            {
                Items += depth == 0 && field.IsRepeated ? 1 : 0;
                CountFields(ref reader, reader.Consumed + length, field.MessageType, depth + 1);
            }
            else
            {
                // Each byte of a packed list of numbers can be one of them.
                Values += field is { IsRepeated: true, FieldType: FieldType.Int32 } ? length : 0;
                reader.Advance(length);
            }
        }
    }
}
