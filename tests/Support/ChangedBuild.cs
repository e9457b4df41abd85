using System.Diagnostics;

namespace Capsettle.Tests.Support;

/// <summary>The product built from a copy of its source with a few changes, as a later release might make them.</summary>
public sealed class ChangedBuild : IDisposable
{
    private static readonly string[] Folders =
    [
        "cli",
        "contracts",
        "examples",
        "files",
        "gateway",
        "insight",
        "market",
        "platform",
        "services",
    ];

    private readonly Scratch source = new();

    public ChangedBuild()
    {
        var files = Folders
            .SelectMany(folder => Directory.GetFiles(Repo.File(folder), "*", SearchOption.AllDirectories))
            .Concat(Directory.GetFiles(Repo.Root));
        foreach (var path in files.Select(file => Path.GetRelativePath(Repo.Root, file)))
        {
            if (!path.Split(Path.DirectorySeparatorChar).Any(part => part is "bin" or "obj" or ".git"))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(source[path]));
                File.Copy(Repo.File(path), source[path]);
            }
        }
    }

    /// <summary>The folder of the built programs: the command line and the six hosts.</summary>
    public string Programs => source["cli/bin/Debug/net10.0"];

    /// <summary>The folder into which one project is built.</summary>
    public string OutputOf(string project) => source[$"{project}/bin/Debug/net10.0"];

    public ChangedBuild Add(string path, string text)
    {
        File.WriteAllText(source[path], text);
        return this;
    }

    /// <summary>The old text must stand in the file just once.</summary>
    public ChangedBuild Replace(string path, string old, string text)
    {
        var parts = File.ReadAllText(source[path]).Split(old);
        Assert.True(parts.Length == 2, $"{path} has '{old}' {parts.Length - 1} times, not once.");
        return Add(path, string.Join(text, parts));
    }

    /// <summary>Every package is in the cache already, since the tests were built from the same lock files.</summary>
    public async Task<ChangedBuild> BuildAsync(string project = "cli")
    {
        string[] arguments =
        [
            "build",
            source[project],
            "--tl:off",
            "--verbosity",
            "quiet",
            "-nodeReuse:false",
            "-p:RunAnalyzers=false",
            "-p:NuGetAudit=false",
        ];
        using var build = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true });
        var output = await build.StandardOutput.ReadToEndAsync();
        await build.WaitForExitAsync();
        Assert.True(build.ExitCode == 0, output);
        return this;
    }

    public void Dispose() => source.Dispose();
}
