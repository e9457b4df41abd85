namespace Capsettle.Files;

/// <summary>A file or folder on this machine's disk.</summary>
public sealed class DiskPath(string text) : InputPath(text)
{
    public override bool IsFile => File.Exists(Text);

    public override bool IsFolder => Directory.Exists(Text);

    public override InputPath Parent => new DiskPath(Path.GetDirectoryName(Text) ?? Text);

    public override InputPath Child(string name) => new DiskPath(Path.Combine(Text, name));

    public override IEnumerable<InputPath> Files() => Directory.GetFiles(Text).Select(file => new DiskPath(file));

    // A spreadsheet keeps its file open for writing, and people run the tool without closing it.
    public override Stream Open() =>
        new FileStream(Text, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
}
