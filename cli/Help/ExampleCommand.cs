using System.CommandLine;

namespace Capsettle.Cli.Help;

/// <summary>The example cases and study, which are built into the program.</summary>
internal static class ExampleCommand
{
    private const string Prefix = "examples/";

    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "A new or empty folder. It gets case/, emergency/, pjm/ and study/.",
        };
        var command = new Command("example", "Write the example cases and study, and workbooks in PJM's layout.")
        {
            folder,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(folder);
            if (
                path.Length == 0
                || File.Exists(path)
                || (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any())
            )
            {
                throw new UsageException($"'{path}' is not a new or empty folder.");
            }

            Unpack(path);
            parsed.InvocationConfiguration.Output.WriteLine(
                $"Wrote the examples. Try: capsettle settle {Path.Combine(path, "case")} --out out"
            );
        });
        return command;
    }

    /// <summary>Writes them all, and returns the folder of the one that is named.</summary>
    public static string Unpack(string folder, string example = "case")
    {
        var assembly = typeof(ExampleCommand).Assembly;
        foreach (
            var name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        )
        {
            var path = Path.Combine([folder, .. name[Prefix.Length..].Split('/', '\\')]);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using var source = assembly.GetManifestResourceStream(name)!;
            using var target = File.Create(path);
            source.CopyTo(target);
        }

        return Path.Combine(folder, example);
    }
}
