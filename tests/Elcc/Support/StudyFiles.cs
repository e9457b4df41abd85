using System.Text.Json.Nodes;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Elcc;

/// <summary>A study folder on disk, and the commands that run on it.</summary>
internal sealed class StudyFiles : IDisposable
{
    private readonly Scratch scratch = new();

    public StudyFiles(string copyOf = null)
    {
        Directory.CreateDirectory(Folder);
        foreach (var file in copyOf is null ? [] : Directory.GetFiles(copyOf))
        {
            File.Copy(file, Path.Combine(Folder, Path.GetFileName(file)));
        }
    }

    public string Folder => scratch["study"];

    public string Out => scratch["out"];

    /// <summary>A file's lines, joined by bars.</summary>
    public string this[string file]
    {
        get => string.Join('|', File.ReadAllLines(Path.Combine(Folder, file)));
        set => File.WriteAllLines(Path.Combine(Folder, file), value.Split('|'));
    }

    public static StudyFiles OfExample() => new(Repo.File("examples", "study"));

    /// <summary>A command that depends on the day runs on 15 December 2026, unless the options say otherwise.</summary>
    public Run Run(string command, params string[] options)
    {
        string[] today =
            command is "adequacy" or "elcc" || options.Contains("--today") ? [] : ["--today", "2026-12-15"];
        return Tests.Support.Run.Of([.. command.Split(' '), Folder, .. options, .. today]).GetAwaiter().GetResult();
    }

    /// <summary>The rows of a CSV file that --out wrote, by column name.</summary>
    public List<Dictionary<string, string>> Written(string file) =>
        Tests.Support.Run.Parse(File.ReadAllText(Path.Combine(Out, file)));

    public void Dispose() => scratch.Dispose();
}

internal static class PrintedJson
{
    extension(Run run)
    {
        public JsonNode Json
        {
            get
            {
                Assert.True(run.Status == 0, run.Errors);
                return JsonNode.Parse(run.Output);
            }
        }
    }
}
