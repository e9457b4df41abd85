using Capsettle.Contracts;

namespace Capsettle.Platform.Sense;

/// <summary>Finds rows that differ in nothing but their ids.</summary>
internal static class RepeatCheck
{
    public static IEnumerable<Problem> Of(CheckedTable table, List<StoredRow> rows, SenseChecks service)
    {
        if (table.OwnId is not { } id)
        {
            return [];
        }

        var compared = table.Schema.Columns.Where(column => column != id).ToArray();
        return rows.GroupBy(row => Keys.Of(Array.ConvertAll(compared, column => row[column])))
            .Where(alike => alike.Count() > 1)
            .SelectMany(alike => alike.GroupBy(service.WhatElseTellsApart))
            .SelectMany(alike => Copies(alike, id, service));
    }

    private static IEnumerable<Problem> Copies(IEnumerable<StoredRow> alike, FactColumn id, SenseChecks service)
    {
        var inOrder = alike.OrderBy(row => row.Key, StringComparer.Ordinal).ToList();
        var original = inOrder.Find(row => !service.MayBeCopy(row)) ?? inOrder[0];
        foreach (var copy in inOrder.Where(row => row != original && service.MayBeCopy(row)))
        {
            var seen = $"{copy[id]} says all that {original[id]} does ({original.Source.Origin}), and both count";
            var slip = new Slip(Slip.Repeat, id.Name, seen, "one row that was entered twice")
            {
                Advice = "If so, remove one",
            };
            yield return slip.At(copy.Source, copy.Days);
        }
    }
}
