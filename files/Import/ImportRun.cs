using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>
/// A table of a case or study as an import leaves it: the file that it belongs in, its header and its rows.
/// </summary>
public sealed record ImportedTable(InputPath File, List<string[]> Rows);

/// <summary>
/// One run of any importer: what it reads, and what it has made. It writes nothing. The caller keeps
/// <see cref="Tables"/> unless the run has failed.
/// </summary>
/// <param name="downloads">The files to import.</param>
/// <param name="folder">The case or study whose table the import adds to. It need not exist yet.</param>
public sealed class ImportRun(IReadOnlyList<InputPath> downloads, InputPath folder, ReadOptions options)
{
    public IReadOnlyList<InputPath> Downloads => downloads;

    public ReadOptions Options => options;

    /// <summary>Whether values that are already in the table may be changed or dropped.</summary>
    public bool MayReplace { get; init; }

    public Findings Findings { get; } = new();

    public bool HasFailed => Findings.Errors.Count > 0;

    /// <summary>Lines that tell the user what was imported.</summary>
    public List<string> Summary { get; } = [];

    /// <summary>Whether any hour is left blank.</summary>
    public bool HasGaps { get; internal set; }

    public List<ImportedTable> Tables { get; } = [];

    /// <summary>After an hourly import: a header, and a row for each missing or implausible hour.</summary>
    public List<string[]>? HourReport { get; internal set; }

    /// <param name="place">The flag or file that is at fault.</param>
    public void Refuse(string place, string message) => Findings.Error(new Finding(place, null, null, message));

    internal void Update(TableUpdate update, IEnumerable<string[]> rows)
    {
        if (folder.IsFile || SheetFile.IsWorkbookName(folder.Text))
        {
            Refuse(
                "--out",
                $"{folder.Text} is not a folder. For a case or study in a workbook, give the folder that holds the workbook."
            );
            return;
        }

        var file = folder.Child($"{update.Name}.csv");
        Tables.Add(new ImportedTable(file, update.Apply(file, rows, MayReplace, Options, Findings)));
    }
}
