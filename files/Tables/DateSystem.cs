using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Capsettle.Files.Tables;

/// <summary>
/// A workbook counts its days from 1900 or from 1904. Taking one for the other moves every date by four years.
/// </summary>
internal static class DateSystem
{
    private const string Part = "xl/workbook.xml";

    public static bool CountsFrom1904(ZipArchive archive) =>
        Setting(Load(archive))?.Value.Trim().ToLowerInvariant() switch
        {
            null or "" or "0" or "false" or "off" => false,
            "1" or "true" or "on" => true,
            var other => throw new RefusedFileException(
                $"the workbook's date1904 setting is {CellText.Quote(other)}, so its dates are in doubt. Open it in a spreadsheet and save it again."
            ),
        };

    /// <summary>
    /// A copy of a workbook that counts from 1904, with the setting spelt "1". The workbook library knows no other way.
    /// </summary>
    public static byte[] Respell(byte[] workbook)
    {
        using var copy = new MemoryStream();
        copy.Write(workbook);
        using (var archive = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        {
            var document = Load(archive);
            Setting(document)!.Value = "1";
            archive.GetEntry(Part)!.Delete();
            using var part = archive.CreateEntry(Part).Open();
            document.Save(part, SaveOptions.DisableFormatting);
        }

        return copy.ToArray();
    }

    private static XDocument Load(ZipArchive archive)
    {
        using var stream = archive.GetEntry(Part)?.Open();
        return stream is null ? new XDocument() : XDocument.Load(XmlReader.Create(stream));
    }

    private static XAttribute? Setting(XDocument workbook) =>
        workbook.Descendants().Where(e => e.Name.LocalName == "workbookPr").Attributes("date1904").FirstOrDefault();
}
