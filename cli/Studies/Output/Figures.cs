using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Capsettle.Cli.Output;
using Capsettle.Elcc.Engine;

namespace Capsettle.Cli.Studies;

/// <summary>How a study's numbers are written: in full for programs, and no finer than their error for people.</summary>
internal static class Figures
{
    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Twelve digits and at most twelve places, which drops the noise of binary fractions and nothing else.</summary>
    public static double Clean(double value) => Math.Round(double.Parse(value.ToString("G12")), 12) + 0.0;

    public static JsonObject Json(Estimate estimate) =>
        new() { ["value"] = Clean(estimate.Value), ["stderr"] = Clean(estimate.Stderr) };

    public static JsonArray Json<T>(IEnumerable<T> items, Func<T, JsonNode> node) => [.. items.Select(node)];

    /// <summary>An object without its absent members.</summary>
    public static JsonObject Object(params (string Name, JsonNode? Value)[] members) =>
        new(
            members
                .Where(member => member.Value is not null)
                .Select(member => KeyValuePair.Create(member.Name, member.Value))
        );

    public static JsonObject? Json(Estimate? estimate) => estimate is { } known ? Json(known) : null;

    public static string Text(JsonNode node) => node.ToJsonString(Indented);

    public static string Cell(double value) => (Math.Round(value, 6) + 0.0).ToString("0.######");

    /// <summary>A CSV file. A negative number is no formula, so only text is guarded.</summary>
    public static string Table(IEnumerable<IEnumerable<string>> rows) =>
        string.Concat(
            rows.Select(row =>
                string.Join(
                    ',',
                    row.Select(cell => double.TryParse(cell, NumberStyles.Float, null, out _) ? cell : Csv.Text(cell))
                ) + "\n"
            )
        );

    public static IEnumerable<string> Row(string[] names, params double?[] figures) =>
        [.. names, .. figures.Select(figure => figure is { } value ? Cell(value) : "")];

    /// <summary>To the second digit of the standard error.</summary>
    public static string Plain(Estimate estimate, int mostPlaces = 6)
    {
        if (estimate.Stderr < 1e-9)
        {
            return (Math.Round(estimate.Value, mostPlaces) + 0.0).ToString("#,0.######");
        }

        var format = $"N{Math.Clamp(1 - (int)Math.Floor(Math.Log10(estimate.Stderr)), 0, mostPlaces)}";
        return $"{estimate.Value.ToString(format)} ± {estimate.Stderr.ToString(format)}";
    }

    public static string Mw(Estimate estimate) => Plain(estimate, 2);

    public static string Mw(double mw) => (Math.Round(mw, 1) + 0.0).ToString("#,0.#");

    public static string Percent(Estimate? share) =>
        share is var (value, stderr) ? $"{Plain(new(100 * value, 100 * stderr), 2)}%" : "";
}
