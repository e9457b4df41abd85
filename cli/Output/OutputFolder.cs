namespace Capsettle.Cli.Output;

/// <summary>Files are written aside and renamed into place, so an interrupted run leaves none half written, and no old one beside a new one.</summary>
internal static class OutputFolder
{
    public static void RequireFolder(string path)
    {
        if (path.Length == 0 || File.Exists(path))
        {
            throw new UsageException($"--out: '{path}' is not a folder.");
        }
    }

    public static void Write(string path, Action<string> writeInto, CancellationToken cancel) =>
        Write(path, writeInto, sometimesWritten: [], cancel);

    /// <param name="sometimesWritten">The files that only some runs write. An earlier run's go, even if this one has none.</param>
    public static void Write(
        string path,
        Action<string> writeInto,
        IReadOnlyList<string> sometimesWritten,
        CancellationToken cancel
    )
    {
        RequireFolder(path);
        var target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        var exists = Directory.Exists(target);
        var staging = Directory.CreateDirectory(
            Path.Combine(exists ? target : Path.GetDirectoryName(target)!, $".capsettle-{Guid.NewGuid():N}")
        );
        var stagingPath = staging.FullName;
        try
        {
            writeInto(stagingPath);
            cancel.ThrowIfCancellationRequested();
            if (!exists)
            {
                staging.MoveTo(target);
                return;
            }

            Swap(stagingPath, target, sometimesWritten);
        }
        finally
        {
            if (Directory.Exists(stagingPath))
            {
                Directory.Delete(stagingPath, recursive: true);
            }
        }
    }

    /// <summary>Every old file goes before any new one comes. If one cannot be moved, as when a spreadsheet holds it, the rest are put back.</summary>
    private static void Swap(string staging, string target, IReadOnlyList<string> sometimesWritten)
    {
        var names = Array.ConvertAll(Directory.GetFiles(staging), file => Path.GetFileName(file));
        var aside = Directory.CreateDirectory($"{staging}-old").FullName;
        var moved = new Stack<(string From, string To)>();
        try
        {
            var old = names.Union(sometimesWritten).Where(name => File.Exists(Path.Combine(target, name))).ToList();
            old.ForEach(name => Move(name, target, aside));
            Array.ForEach(names, name => Move(name, staging, target));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            while (moved.TryPop(out var move))
            {
                File.Move(move.To, move.From);
            }

            Directory.Delete(aside);
            throw;
        }

        Directory.Delete(aside, recursive: true);

        void Move(string name, string from, string to)
        {
            File.Move(Path.Combine(from, name), Path.Combine(to, name));
            moved.Push((Path.Combine(from, name), Path.Combine(to, name)));
        }
    }
}
