namespace Capsettle.Files.Tables;

/// <summary>
/// A row that is not empty, with its cells trimmed but otherwise as saved. <paramref name="Stored"/> marks the cells
/// that a workbook holds as numbers: those are written with a point, whatever the file's decimal mark.
/// </summary>
internal sealed record SheetRow(int Line, string[] Cells, bool[]? Stored = null)
{
    public string this[int place] => place >= 0 && place < Cells.Length ? Cells[place] : "";

    public bool IsStoredNumber(int place) => Stored is not null && place >= 0 && place < Stored.Length && Stored[place];
}

/// <summary>The cells of a text file, which has a separator, or of one sheet of a workbook, which has a name.</summary>
internal sealed record Sheet(string File, string? Name, char? Separator, IReadOnlyList<SheetRow> Rows)
{
    /// <summary>Whether a date that is stored as a plain number counts its days from 1904, not from 1900.</summary>
    public bool CountsFrom1904 { get; init; }

    /// <summary>The sheet as messages name it.</summary>
    public string Place => PlaceOf(File, Name);

    public static string PlaceOf(string file, string? name) => name is null ? file : $"{file}, sheet {name}";
}

/// <summary>A sheet whose header has been found, with the numbers of the rows of data below it.</summary>
internal sealed record HeadedSheet(Sheet Sheet, CellGrid Grid, Header Header, RowShapes Shapes, List<int> Rows);

/// <summary>A problem that stops the whole of a file from being read.</summary>
internal sealed class RefusedFileException(string message, int? line = null, string? sheet = null) : Exception(message)
{
    public Finding In(string file) => new(Sheet.PlaceOf(file, sheet), line, null, Message);
}
