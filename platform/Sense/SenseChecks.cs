using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Sense;

/// <summary>
/// Runs the checks of sense that a service's tables declare. The service adds what only it knows: the sizes that
/// numbers are measured against, and the years in which a row is used. A book checks the rows that begin in its year,
/// and the common book those without a date.
/// </summary>
public abstract class SenseChecks(Book book, string service)
{
    // A row for each month is listed singly, and a row for each day is not.
    private const int MostUnusedSingly = 31;

    public List<Problem> Find()
    {
        var warnings = new List<Problem>();
        var names = new NameCheck();
        foreach (var table in CheckedTable.OwnedBy(service))
        {
            if (book.SeriesOf(table.Schema.Name) is { } series)
            {
                var dense = new DenseRows(table, series, IsSlip);
                names.Read(table, dense.Groups);
                warnings.AddRange(dense.Suspects.SelectMany(rows => OfSubject(table, rows)));
                continue;
            }

            var rows = RowsOf(table);
            names.Read(table, [.. rows.Where(IsOfTheYear).Select(row => new RowGroup(row, 1, row))]);
            rows.RemoveAll(row => row.Year != book.Year);
            warnings.AddRange(SlipsIn(table, rows).Select(one => one.Slip.At(one.Row.Source, one.Row.Days)));
            warnings.AddRange(RepeatCheck.Of(table, rows, this));
        }

        return [.. warnings, .. names.Warnings(), .. OwnWarnings()];
    }

    /// <summary>What a column's <c>scale</c> is for this row. Null where that is not known.</summary>
    protected internal abstract Size? SizeOf(StoredRow row, FactColumn column);

    /// <summary>The starting years in which the row would have what its <c>used_with</c> asks. Null where that is not known.</summary>
    protected internal virtual ICollection<int>? YearsThatUse(StoredRow row) => null;

    /// <summary>False for a row that has a reason to exist although another says the same.</summary>
    protected internal virtual bool MayBeCopy(StoredRow row) => true;

    /// <summary>What other tables say of a row, in which a copy would agree too.</summary>
    protected internal virtual string WhatElseTellsApart(StoredRow row) => "";

    /// <summary>The warnings that no column can declare.</summary>
    protected virtual IEnumerable<Problem> OwnWarnings() => [];

    /// <summary>A year of hours in the wrong unit is named once, at its first.</summary>
    private static Problem OnceFor(List<Found> alike, string unit)
    {
        var first = alike.MinBy(one => one.Row.Key, StringComparer.Ordinal)!;
        var slip = alike.Count > 1 ? first.Slip with { Advice = $"{alike.Count:N0} {unit} are like this" } : first.Slip;
        return slip.At(first.Row.Source, alike.Select(one => one.Row.Days!.Value).Aggregate(StoredRow.Spanning));
    }

    private bool IsOfTheYear(StoredRow row) =>
        row.Year is null || row.Year == book.Year || (book.Year is { } year && row.Days!.Value.Overlaps(year.Days));

    private bool IsSlip(StoredRow row) => SlipsIn(row.Checks, [row]).Count > 0;

    /// <summary>The warnings about the rows of one subject of a dense table.</summary>
    private IEnumerable<Problem> OfSubject(CheckedTable table, List<StoredRow> rows)
    {
        var isHourly = table.Dated!.Rule.Holds == Holds.Instant;
        var found = SlipsIn(table, rows.FindAll(row => row.Year == book.Year));
        foreach (var alike in found.GroupBy(one => (one.Slip.Column, one.Slip.Check)).Select(alike => alike.ToList()))
        {
            if (isHourly || (alike[0].Slip.Check == Slip.Unused && alike.Count > MostUnusedSingly))
            {
                yield return OnceFor(alike, isHourly && table.Dated.Name == "time" ? "hours" : "rows");
                continue;
            }

            foreach (var (row, slip) in alike)
            {
                yield return slip.At(row.Source, row.Days);
            }
        }
    }

    private List<StoredRow> RowsOf(CheckedTable table)
    {
        var rows = new List<StoredRow>();
        foreach (var entry in book.Standing(table.Schema.Name))
        {
            if (entry.Body is Fact { Withdrawn: false } fact)
            {
                rows.Add(new StoredRow(table, entry.Key, fact));
            }
        }

        return rows;
    }

    private List<Found> SlipsIn(CheckedTable table, List<StoredRow> rows)
    {
        var found = new List<Found>();
        foreach (var row in rows)
        {
            foreach (var number in table.Numbers)
            {
                if (NumberChecks.Of(row, number, this) is { } slip)
                {
                    found.Add(new Found(row, slip));
                }
            }

            if (UnusedCheck.Of(row, this) is { } unused)
            {
                found.Add(new Found(row, unused));
            }
        }

        return found;
    }

    private sealed record Found(StoredRow Row, Slip Slip);
}
