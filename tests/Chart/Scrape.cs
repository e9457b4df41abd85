using System.Text.RegularExpressions;

namespace Capsettle.Tests.Chart;

/// <summary>What Prometheus would get from the running programs. Labels are as they are written, such as outcome="hit".</summary>
internal sealed partial record Scrape(List<(string Program, string Name, string Labels, double Value)> Samples)
{
    public static async Task<Scrape> OfAsync(Installation installation)
    {
        var scrape = new Scrape([]);
        foreach (var (program, _) in installation.Hosts.Where(host => host.Value.IsRunning))
        {
            scrape.Samples.AddRange(
                Sample()
                    .Matches(await installation.GetAsync(program, "metrics", "/metrics"))
                    .Select(line =>
                        (program, line.Groups[1].Value, line.Groups[2].Value, double.Parse(line.Groups[3].Value))
                    )
            );
        }

        return scrape;
    }

    /// <summary>Null when there is no such sample.</summary>
    public double? Value(string program, string name, string? labelled = null) =>
        Samples
            .Where(sample =>
                sample.Program == program
                && sample.Name == name
                && (labelled is null || sample.Labels.Contains($"=\"{labelled}\""))
            )
            .Select(sample => (double?)sample.Value)
            .Max();

    [GeneratedRegex(@"^(\w+)(?:\{(.*)\})? (-?\d\S*)", RegexOptions.Multiline)]
    private static partial Regex Sample();
}
