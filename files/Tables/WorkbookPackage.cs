using System.IO.Compression;
using System.IO.Hashing;
using System.Xml;
using System.Xml.Linq;

namespace Capsettle.Files.Tables;

/// <summary>Checks on an .xlsx archive for what the workbook library does not show.</summary>
internal static class WorkbookPackage
{
    /// <summary>
    /// The archive's own directory can be trusted for this: unpacking stops at the size that it declares.
    /// </summary>
    public static void CheckSize(ZipArchive archive)
    {
        var unpacked = archive.Entries.Sum(entry => entry.Length);
        if (unpacked > Limits.UnpackedWorkbookBytes)
        {
            throw new RefusedFileException(
                $"the workbook unpacks to {Limits.Megabytes(unpacked)}, and the limit is {Limits.Megabytes(Limits.UnpackedWorkbookBytes)}. Save its tables as CSV files."
            );
        }
    }

    /// <summary>Unpacking does not compare checksums, so a damaged byte could otherwise change a number.</summary>
    public static void CheckIntact(ZipArchive archive)
    {
        foreach (var entry in archive.Entries)
        {
            using var stream = entry.Open();
            var checksum = new Crc32();
            checksum.Append(stream);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException($"its part {entry.FullName} fails its checksum");
            }
        }
    }

    /// <summary>
    /// The cells of a sheet that show an error such as #N/A, which the library would read as blank.
    /// It would do the same with a formula that a script wrote without its result, so that is refused.
    /// </summary>
    public static Dictionary<(int Row, int Place), string> ErrorCells(ZipArchive archive, string sheet)
    {
        using var stream = PartOf(archive, sheet).Open();
        using var xml = XmlReader.Create(stream);
        var errors = new Dictionary<(int, int), string>();
        var row = 0;
        var place = -1;
        var type = "";
        var waiting = false;
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "row"):
                    row = xml.GetAttribute("r") is { } number ? int.Parse(number) : row + 1;
                    place = -1;
                    break;
                case (XmlNodeType.Element, "c"):
                    place = xml.GetAttribute("r") is { } cell
                        ? cell.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (n, c) => (n * 26) + c - 'A' + 1) - 1
                        : place + 1;
                    type = xml.GetAttribute("t") ?? "";
                    waiting = false;
                    break;
                case (XmlNodeType.Element, "f"):
                    waiting = true;
                    break;
                case (XmlNodeType.Element, "v") when type == "e":
                    errors[(row, place)] =
                        !xml.IsEmptyElement && xml.Read() && CellText.IsSpreadsheetError(xml.Value)
                            ? xml.Value
                            : "#VALUE!";
                    waiting = false;
                    break;
                case (XmlNodeType.Element, "v" or "is"):
                    waiting =
                        waiting
                        && type != "str"
                        && (xml.IsEmptyElement || (xml.Read() && xml.NodeType == XmlNodeType.EndElement));
                    break;
                case (XmlNodeType.EndElement, "c") when waiting:
                    throw new RefusedFileException(
                        $"cell {Heading.Letter(place)}{row} holds a formula that has never been calculated. Open the workbook in a spreadsheet and save it.",
                        row,
                        sheet
                    );
            }
        }

        return errors;
    }

    private static ZipArchiveEntry PartOf(ZipArchive archive, string sheet)
    {
        var id = Attribute(
            Elements(archive, "xl/workbook.xml", "sheet").First(s => Attribute(s, "name") == sheet),
            "id"
        );
        var target = Attribute(
            Elements(archive, "xl/_rels/workbook.xml.rels", "Relationship").First(r => Attribute(r, "Id") == id),
            "Target"
        );
        var path = target.StartsWith('/') ? target[1..] : $"xl/{target}";
        return archive.Entries.First(entry =>
            entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
        );
    }

    private static IEnumerable<XElement> Elements(ZipArchive archive, string part, string name)
    {
        using var stream = archive.GetEntry(part)?.Open();
        return stream is null
            ? []
            : XDocument.Load(XmlReader.Create(stream)).Descendants().Where(e => e.Name.LocalName == name);
    }

    private static string Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(a => a.Name.LocalName == name)?.Value ?? "";
}
