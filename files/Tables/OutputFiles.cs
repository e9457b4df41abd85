using System.Text;

namespace Capsettle.Files.Tables;

/// <summary>Writes a set of files so that a failure leaves none of them half written.</summary>
public static class OutputFiles
{
    /// <summary>A clean file: UTF-8, commas, and quotes only where a cell needs them.</summary>
    public static byte[] Csv(IEnumerable<IEnumerable<string>> rows)
    {
        var text = new StringBuilder();
        foreach (var row in rows)
        {
            text.AppendJoin(
                    ',',
                    row.Select(cell =>
                        cell.AsSpan().ContainsAny(",\"\r\n")
                            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                            : cell
                    )
                )
                .Append('\n');
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    /// <summary>
    /// Writes every file under a hidden name first, then renames them all. False when an error says why it could not.
    /// </summary>
    public static bool Save(IEnumerable<(string Path, byte[] Content)> files, Findings findings)
    {
        var drafts = new List<(string Draft, string Path)>();
        var current = "";
        try
        {
            foreach (var (path, content) in files)
            {
                current = path;
                var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                drafts.Add((Path.Combine(folder.FullName, $".{Path.GetRandomFileName()}"), path));
                File.WriteAllBytes(drafts[^1].Draft, content);
            }

            drafts.ForEach(file => File.Move(file.Draft, current = file.Path, overwrite: true));
            return true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            drafts.FindAll(file => File.Exists(file.Draft)).ForEach(file => File.Delete(file.Draft));
            findings.Error(new Finding(current, null, null, $"cannot be written: {e.Message}"));
            return false;
        }
    }
}
