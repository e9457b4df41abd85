using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Sense;

/// <summary>
/// Runs the checks of sense that a service's tables declare. The service adds what only it knows: the sizes that
/// numbers are measured against, and the years in which a row is used.
/// </summary>
public abstract class SenseChecks(Book book, string service)
{
    public List<Problem> Find()
    {
        var warnings = new List<Problem>();
        var names = new NameCheck();
        foreach (var table in CheckedTable.OwnedBy(service))
        {
            var rows = RowsOf(table);
            names.Read(table, rows);
            warnings.AddRange(OfEachRow(table, rows));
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
    private static Problem OnceFor(List<Found> hours)
    {
        var first = hours.MinBy(hour => hour.Row.Key, StringComparer.Ordinal)!;
        var slip = hours.Count > 1 ? first.Slip with { Advice = $"{hours.Count:N0} hours are like this" } : first.Slip;
        return slip.At(first.Row.Source, first.Row.Days);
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

    private IEnumerable<Problem> OfEachRow(CheckedTable table, List<StoredRow> rows)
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

        if (table.Dated?.Rule.Holds != Holds.Instant)
        {
            return found.Select(one => one.Slip.At(one.Row.Source, one.Row.Days));
        }

        var subject = table.Schema.KeyColumns[0];
        return found
            .GroupBy(one => Keys.Of(one.Row[subject], $"{one.Row.Year}", one.Slip.Column, one.Slip.Check))
            .Select(hours => OnceFor([.. hours]));
    }

    private sealed record Found(StoredRow Row, Slip Slip);
}
