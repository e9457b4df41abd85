namespace Capsettle.Files;

/// <summary>
/// A file or folder among named bytes, such as an upload. No name, whatever it says, leads to the disk.
/// </summary>
public sealed class MemoryPath : InputPath
{
    private const char Separator = '/';

    /// <summary>The outermost folder, which exists even when it holds nothing.</summary>
    private readonly string root;

    /// <summary>The bytes of every file, by its whole path.</summary>
    private readonly Dictionary<string, byte[]> contents;

    private MemoryPath(string text, string root, Dictionary<string, byte[]> contents)
        : base(text)
    {
        this.root = root;
        this.contents = contents;
    }

    public override bool IsFile => contents.ContainsKey(Text);

    public override bool IsFolder =>
        Text == root || contents.Keys.Any(path => path.StartsWith(Text + Separator, StringComparison.Ordinal));

    public override InputPath Parent => At(FolderOf(Text));

    /// <summary>One file by itself: a download, a table, or a workbook that holds a whole case.</summary>
    public static MemoryPath OfFile(string name, byte[] content) =>
        new(name, FolderOf(name), new() { [name] = content });

    /// <summary>
    /// A case or study. Each file is named from the folder down, as in load.csv or postings/0001.json.
    /// </summary>
    public static MemoryPath OfFolder(string name, IReadOnlyDictionary<string, byte[]> files)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return new(name, name, files.ToDictionary(file => Join(name, file.Key), file => file.Value));
    }

    public override InputPath Child(string name) => At(Join(Text, name));

    public override IEnumerable<InputPath> Files() => contents.Keys.Where(path => FolderOf(path) == Text).Select(At);

    public override Stream Open()
    {
        if (contents.TryGetValue(Text, out var content))
        {
            return new MemoryStream(content, writable: false);
        }

        throw IsFolder ? new IOException($"{Text} is a folder.") : new FileNotFoundException($"{Text} was not given.");
    }

    private static string Join(string folder, string name) => folder.Length == 0 ? name : folder + Separator + name;

    private static string FolderOf(string path) => path[..Math.Max(0, path.LastIndexOf(Separator))];

    private MemoryPath At(string path) => new(path, root, contents);
}
