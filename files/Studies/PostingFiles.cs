using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Studies;

/// <summary>
/// A study's postings, one file a version in its postings folder. A file is written once, and sealed so that an edit
/// shows.
/// </summary>
public static class PostingFiles
{
    public static List<Posting> Read(InputPath study, Findings findings)
    {
        var folder = study.Child(PostingRecord.Table);
        var postings = new List<Posting>();
        var count = folder.IsFolder ? folder.Files().Count(IsNamedLikePosting) : 0;
        for (var version = 1; version <= count; version++)
        {
            try
            {
                using var text = new StreamReader(study.Child(NameOf(version)).Open());
                var (seal, posting) = StudyJson.Read<Sealed>(text.ReadToEnd());
                postings.Add(
                    posting?.Version == version && seal == SealOf(posting)
                        ? posting
                        : throw new JsonException("it was changed after it was posted.")
                );
            }
            catch (Exception e) when (e is JsonException or IOException or UnauthorizedAccessException)
            {
                findings.Error(
                    new Finding(
                        NameOf(version),
                        null,
                        null,
                        $"{(e is FileNotFoundException ? "it is missing, though a later version is here." : e.Message)} Restore it as it was."
                    )
                );
            }
        }

        return postings;
    }

    /// <summary>
    /// Adds a posting to a study on disk. Never replaces a file, so of two runs that post the same version, one is
    /// refused.
    /// </summary>
    public static void Write(string study, Posting posting)
    {
        var draft = Path.Combine(
            Directory.CreateDirectory(Path.Combine(study, PostingRecord.Table)).FullName,
            $".{Path.GetRandomFileName()}"
        );
        try
        {
            File.WriteAllText(draft, StudyJson.Write(new Sealed(SealOf(posting), posting)) + "\n");
            File.Move(draft, Path.Combine(study, NameOf(posting.Version)), overwrite: false);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static string NameOf(int version) => $"{PostingRecord.Table}/{version:0000}.json";

    private static bool IsNamedLikePosting(InputPath file) =>
        Path.GetExtension(file.Name) == ".json" && Path.GetFileNameWithoutExtension(file.Name).Length <= 4;

    private static string SealOf(Posting posting) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(StudyJson.Write(posting))));

    private sealed record Sealed(string? Sha256, Posting? Posting);
}
