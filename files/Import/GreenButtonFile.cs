using System.Xml;
using System.Xml.Linq;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Reads a Green Button XML download (NAESB ESPI) as a sheet with a row for each interval.</summary>
internal static class GreenButtonFile
{
    // ESPI's codes.
    private const string WattHours = "72";
    private const string Exported = "19";
    private const string EnergyInInterval = "4";

    private const long LastSecond = 10_000_000_000;

    /// <summary>Null when the text is not XML.</summary>
    public static Sheet? Read(string file, string text)
    {
        if (!text.AsSpan().TrimStart().StartsWith('<'))
        {
            return null;
        }

        var document = Parse(text);
        var readings = Named(document, "IntervalReading").ToList();
        if (readings.Count == 0)
        {
            throw new RefusedFileException("this is XML or a web page, with no Green Button interval readings in it.");
        }

        var types = Named(document, "ReadingType").Where(type => type.HasElements).ToList();
        if (
            types.DistinctBy(Meaning).Count() != 1
            || Named(document, "UsagePoint").Count(point => point.HasElements) > 1
        )
        {
            throw new RefusedFileException(
                "the file must have one meter and one kind of reading. Download each alone, or download the CSV form."
            );
        }

        var type = types[0];
        if (Text(type, "uom") != WattHours || Text(type, "accumulationBehaviour") is not ("" or EnergyInInterval))
        {
            throw new RefusedFileException("the readings are not the watt-hours of each interval.", LineOf(type));
        }

        if (Text(type, "flowDirection") == Exported)
        {
            throw new RefusedFileException(
                "the readings are of energy sent to the grid, which would pass for load. Download the CSV form, and choose its column.",
                LineOf(type)
            );
        }

        var power = Text(type, "powerOfTenMultiplier");
        var header = new SheetRow(LineOf(type), ["start", "end", "value (Wh)"]);
        return new Sheet(file, null, ',', [header, .. readings.Select(reading => RowOf(reading, power))]);
    }

    private static XDocument Parse(string text)
    {
        try
        {
            return XDocument.Load(XmlReader.Create(new StringReader(text)), LoadOptions.SetLineInfo);
        }
        catch (XmlException e)
        {
            throw new RefusedFileException($"the XML is damaged ({e.Message.TrimEnd('.')}). Download it again.");
        }
    }

    private static SheetRow RowOf(XElement reading, string powerOfTen)
    {
        var isTimed = long.TryParse(Text(reading, "start"), out var start) && start is >= 0 and < LastSecond;
        if (!isTimed || !int.TryParse(Text(reading, "duration"), out var duration))
        {
            throw new RefusedFileException("the reading needs a start and a duration, in seconds.", LineOf(reading));
        }

        var from = DateTime.UnixEpoch.AddSeconds(start);
        var value = Text(reading, "value");
        var power = Text(reading, "powerOfTenMultiplier") is { Length: > 0 } own ? own : powerOfTen;
        var wattHours = value == "" || power == "" ? value : $"{value}e{power}";
        return new SheetRow(LineOf(reading), [Stamps.Text(from), Stamps.Text(from.AddSeconds(duration)), wattHours]);
    }

    private static (string, string, string) Meaning(XElement type) =>
        (Text(type, "uom"), Text(type, "powerOfTenMultiplier"), Text(type, "flowDirection"));

    private static IEnumerable<XElement> Named(XContainer parent, string name) =>
        parent.Descendants().Where(element => element.Name.LocalName == name);

    private static string Text(XElement parent, string name) =>
        Named(parent, name).FirstOrDefault()?.Value.Trim() ?? "";

    private static int LineOf(IXmlLineInfo element) => element.LineNumber;
}
