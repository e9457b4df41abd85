namespace Capsettle.Files.Tables;

/// <summary>
/// Cells in schema order and canonical text; "" when blank or when the column is absent.
/// An unreadable row has had an error reported for a cell, which is then "".
/// </summary>
public sealed record Row(int Line, string[] Cells, bool Unreadable);

/// <summary>A table as read. An unreadable table has had its file or header refused, and has no rows.</summary>
public sealed record Table(string File, IReadOnlyList<string> Columns, TableRows Rows, bool Unreadable);
