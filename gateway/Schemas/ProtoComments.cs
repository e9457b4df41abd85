using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;

namespace Capsettle.Gateway.Schemas;

/// <summary>The comments of the .proto files, which compiled descriptors leave out.</summary>
internal static partial class ProtoComments
{
    private static readonly Dictionary<string, string> ByName = Read();

    public static string Of(IDescriptor described) =>
        ByName.GetValueOrDefault(described.FullName[(described.File.Package.Length + 1)..], "");

    private static Dictionary<string, string> Read()
    {
        var comments = new Dictionary<string, string>();
        var assembly = typeof(Contracts.Fact).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Order(StringComparer.Ordinal))
        {
            using var file = new StreamReader(assembly.GetManifestResourceStream(name)!);
            var outer = "";
            var above = new List<string>();
            while (file.ReadLine() is { } line)
            {
                if (line.TrimStart().StartsWith("//", StringComparison.Ordinal))
                {
                    above.Add(line.Trim(' ', '/'));
                    continue;
                }

                var match = Declaration().Match(line);
                outer = match.Groups["outer"].Success ? match.Groups["outer"].Value : outer;
                comments.TryAdd(
                    match.Groups["inner"].Success ? $"{outer}.{match.Groups["inner"]}" : outer,
                    string.Join(' ', above)
                );
                above.Clear();
            }
        }

        return comments;
    }

    [GeneratedRegex(@"^(message|service|enum) (?<outer>\w+)|^\s+rpc (?<inner>\w+)|^\s+\S.* (?<inner>\w+) = \d+")]
    private static partial Regex Declaration();
}
