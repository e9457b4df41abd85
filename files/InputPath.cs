namespace Capsettle.Files;

/// <summary>
/// A file or folder that the user names, which may not exist. Every reader takes one, so that files on disk
/// (<see cref="DiskPath"/>) and uploaded files (<see cref="MemoryPath"/>) are read by the same code.
/// </summary>
public abstract class InputPath(string text)
{
    /// <summary>The path as the user gave it, for messages.</summary>
    public string Text => text;

    /// <summary>The last part of the path, with its extension.</summary>
    public string Name => Path.GetFileName(text);

    public abstract bool IsFile { get; }

    public abstract bool IsFolder { get; }

    /// <summary>The folder that holds this file.</summary>
    public abstract InputPath Parent { get; }

    /// <summary>A path inside this folder, such as postings/0001.json.</summary>
    public abstract InputPath Child(string name);

    /// <summary>The files directly inside this folder, in no particular order.</summary>
    public abstract IEnumerable<InputPath> Files();

    /// <summary>
    /// Opens this file for reading. Fails as the file system does, with an <see cref="IOException"/>.
    /// </summary>
    public abstract Stream Open();
}
