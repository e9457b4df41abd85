using System.Text;

namespace Capsettle.Files.Tables;

/// <summary>
/// Opens a file as text or as a workbook, going by its content: a renamed file is still read rightly.
/// </summary>
internal static class SheetFile
{
    public static bool IsWorkbookName(string name) => Path.GetExtension(name).ToLowerInvariant() is ".xlsx" or ".xlsm";

    /// <summary>
    /// The file's sheets, or null when it is refused. <paramref name="isHeading"/> knows the expected headings, which
    /// show the separator. A sheet whose name <paramref name="isWanted"/> declines is listed with no rows.
    /// <paramref name="otherFormat"/> may make the sheet of a text file that is not delimited, from its name and text.
    /// </summary>
    public static IReadOnlyList<Sheet>? Read(
        InputPath path,
        Func<string, bool> isHeading,
        Findings findings,
        Func<string, bool>? isWanted = null,
        Func<string, string, Sheet?>? otherFormat = null
    )
    {
        var file = path.Name;
        try
        {
            var bytes = Load(path);
            if (bytes.AsSpan().StartsWith("PK\u0003\u0004"u8))
            {
                return WorkbookFile.Read(file, bytes, isWanted ?? (_ => true));
            }

            if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
            {
                throw new RefusedFileException(
                    "this is an old-style (.xls) or password-protected workbook. Save it as .xlsx, without a password."
                );
            }

            if (IsWorkbookName(file))
            {
                throw new RefusedFileException(
                    "this is not an .xlsx workbook, despite its name. Open it in a spreadsheet and save it again."
                );
            }

            var text = TextDecoder.ToUtf8(file, bytes, findings);
            return
            [
                otherFormat?.Invoke(file, Encoding.UTF8.GetString(text)) ?? DelimitedFile.Read(file, text, isHeading),
            ];
        }
        catch (RefusedFileException refusal)
        {
            findings.Error(refusal.In(file));
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            findings.Error(new Finding(path.Text, null, null, "there is no such file."));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            findings.Error(
                new Finding(
                    file,
                    null,
                    null,
                    path.IsFolder ? "this is a folder, not a file." : $"cannot be read: {e.Message}"
                )
            );
        }

        return null;
    }

    private static byte[] Load(InputPath path)
    {
        using var stream = path.Open();
        if (!stream.CanSeek)
        {
            throw new RefusedFileException("this is a pipe, not a file. Save its content to a file first.");
        }

        if (stream.Length > Limits.FileBytes)
        {
            throw new RefusedFileException(
                $"the file is {Limits.Megabytes(stream.Length)}, and the limit is {Limits.Megabytes(Limits.FileBytes)}."
            );
        }

        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
