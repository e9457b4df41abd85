using Capsettle.Cli.Import;
using Capsettle.Tests.Tables;

namespace Capsettle.Tests.Import;

/// <summary>Runs an importer on a made-up download, into the folder "out".</summary>
public abstract class ImportTest : IDisposable
{
    internal Folder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected (int Exit, string Output, string Error) Import(
        string kind,
        IEnumerable<string> lines,
        params string[] flags
    ) => ImportFile(kind, Folder.Write("download.csv", string.Join("\r\n", lines)), flags);

    protected (int Exit, string Output, string Error) ImportFile(string kind, string path, params string[] flags) =>
        Folder.Run(ImportCommand.Create(), [kind, path, "--out", Folder["out"], .. flags]);

    protected string[] Written(string table) => Folder.Lines($"out/{table}.csv");

    /// <summary>The last cell of each row, joined by spaces. A blank shows as a dash.</summary>
    protected string Values(string table) =>
        string.Join(
            ' ',
            Written(table).Skip(1).Select(line => line.Split(',')[^1] is { Length: > 0 } value ? value : "-")
        );

    protected void AssertRefused((int Exit, string Output, string Error) run, string error)
    {
        Assert.Contains(error, run.Error);
        Assert.Equal((2, "", false), (run.Exit, run.Output, Directory.Exists(Folder["out"])));
    }
}
