using System.Text.Json;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>
/// Reads the answer of an API, such as the EIA's, as a sheet with a row for each record. A record's number stands for
/// its line.
/// </summary>
internal static class JsonRecords
{
    private static readonly string[] Envelopes = ["response", "data", "items"];

    /// <summary>Null when the text is not JSON.</summary>
    public static Sheet? Read(string file, string text)
    {
        // A delimited file may have a title in brackets.
        if (text.AsSpan().Trim() is not (['{', ..] or ['[', .., ']']))
        {
            return null;
        }

        try
        {
            using var document = JsonDocument.Parse(text);
            var records = Records(document.RootElement);
            if (records.Count == 0)
            {
                throw new RefusedFileException(
                    "the JSON has no list of records, at the top or under response, data or items."
                );
            }

            var names = records
                .SelectMany(record => record.EnumerateObject())
                .Select(field => field.Name)
                .Distinct()
                .ToArray();
            if (names.Length > Limits.Columns || (long)names.Length * records.Count > Limits.Cells)
            {
                throw new RefusedFileException(
                    $"the file has more than the limit of {Limits.Cells:N0} cells, or of {Limits.Columns:N0} columns."
                );
            }

            var rows = records.Select(
                (record, index) => new SheetRow(index + 1, Array.ConvertAll(names, name => Cell(record, name)))
            );
            return new Sheet(file, null, ',', [new SheetRow(1, names), .. rows]);
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            throw new RefusedFileException($"the JSON is damaged ({e.Message.TrimEnd('.')}). Download it again.");
        }
    }

    private static List<JsonElement> Records(JsonElement element)
    {
        if (element.ValueKind == JsonValueKind.Array)
        {
            return [.. element.EnumerateArray().Where(item => item.ValueKind == JsonValueKind.Object)];
        }

        foreach (var name in element.ValueKind == JsonValueKind.Object ? Envelopes : [])
        {
            if (element.TryGetProperty(name, out var inner))
            {
                return Records(inner);
            }
        }

        return [];
    }

    private static string Cell(JsonElement record, string name) =>
        record.TryGetProperty(name, out var value) ? value.ToString().Trim() : "";
}
