using System.IO.Compression;
using System.Text;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;

namespace Capsettle.Elcc.Jobs;

/// <summary>A study as it is sent to a server. Without a forecast or groups of its own, an outlook takes the market's.</summary>
public sealed record StudyPack(Study Study)
{
    public IReadOnlyList<Deployment> Forecast { get; init; } = [];

    public IReadOnlyList<ClassGroup> Groups { get; init; } = [];

    public static string ExampleJson() =>
        Expand(typeof(StudyPack).Assembly.GetManifestResourceStream("example.json.gz")!);

    public static byte[] Compress(string json)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            zip.Write(Encoding.UTF8.GetBytes(json));
        }

        return packed.ToArray();
    }

    internal static string Expand(Stream packed)
    {
        using var text = new StreamReader(new GZipStream(packed, CompressionMode.Decompress));
        return text.ReadToEnd();
    }
}
