using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Capsettle.Files.Tables;

/// <summary>Works out a text file's encoding from its bytes.</summary>
internal static class TextDecoder
{
    private const string Remedy = "Save it as CSV UTF-8.";

    /// <summary>The file's text in UTF-8. A file that is in it already is not copied, since it may be hundreds of MB.</summary>
    public static ArraySegment<byte> ToUtf8(string file, byte[] saved, Findings findings)
    {
        ArraySegment<byte> text = Decode(file, saved, findings) is { } decoded
            ? Encoding.UTF8.GetBytes(decoded)
            : saved;
        while (text.AsSpan().StartsWith(Encoding.UTF8.Preamble))
        {
            text = text[Encoding.UTF8.Preamble.Length..];
        }

        // Some exports pad the end of a file, or close it with Ctrl-Z.
        return text[..text.AsSpan().TrimEnd("\0\u001A"u8).Length];
    }

    /// <summary>Null for UTF-8.</summary>
    private static string? Decode(string file, ReadOnlySpan<byte> bytes, Findings findings) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Wide(Encoding.UTF32, bytes[4..]),
            [0xFF, 0xFE, ..] => Wide(Encoding.Unicode, bytes[2..]),
            [0xFE, 0xFF, ..] => Wide(Encoding.BigEndianUnicode, bytes[2..]),

            // Without a mark, UTF-16 shows in the zero half of each Latin letter.
            [not 0, 0, not 0, 0, ..] => Wide(Encoding.Unicode, bytes),
            [0, not 0, 0, not 0, ..] => Wide(Encoding.BigEndianUnicode, bytes),
            _ when Utf8.IsValid(bytes) => null,
            _ => Windows1252(file, bytes, findings),
        };

    private static int LineAt(ReadOnlySpan<char> text, int index)
    {
        var before = text[..index];
        return 1 + before.Count('\n') + before.Count('\r') - before.Count("\r\n");
    }

    private static string Wide(Encoding encoding, ReadOnlySpan<byte> bytes)
    {
        var text = encoding.GetString(bytes);
        return text.IndexOf('\uFFFD') is >= 0 and var broken
            ? throw new RefusedFileException(
                $"the file starts as {encoding.WebName.ToUpperInvariant()}, but is damaged here. {Remedy}",
                LineAt(text, broken)
            )
            : text;
    }

    private static string Windows1252(string file, ReadOnlySpan<byte> bytes, Findings findings)
    {
        // One character for each byte, so an index in either is an index in both.
        var text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
        if (bytes.Contains((byte)0))
        {
            throw new RefusedFileException($"this is not a text file. {Remedy}");
        }

        var firstInvalid = -1;
        var hasUtf8 = false;
        for (var at = 0; at < bytes.Length; )
        {
            var valid = Rune.DecodeFromUtf8(bytes[at..], out _, out var length) == OperationStatus.Done;
            hasUtf8 |= valid && length > 1;
            firstInvalid = !valid && firstInvalid < 0 ? at : firstInvalid;
            at += length;
        }

        var line = LineAt(text, firstInvalid);
        if (hasUtf8)
        {
            throw new RefusedFileException(
                $"the file's encoding is neither UTF-8 nor Windows-1252 throughout. {Remedy}",
                line
            );
        }

        // Any bytes at all are valid Windows-1252, so only the user can see whether the guess is right.
        var start = text.AsSpan(0, firstInvalid).LastIndexOfAny(",;\t\r\n") + 1;
        var end = text.AsSpan(firstInvalid).IndexOfAny(",;\t\r\n") is >= 0 and var next
            ? firstInvalid + next
            : text.Length;
        findings.Warn(
            new Finding(
                file,
                line,
                null,
                $"the file is not UTF-8, so its encoding is taken as Windows-1252, which gives {CellText.Quote(text[start..end])}. If that is wrong, save it as CSV UTF-8."
            )
        );
        return text;
    }
}
