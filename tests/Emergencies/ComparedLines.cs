using Capsettle.Contracts;

namespace Capsettle.Tests.Emergencies;

internal static class ComparedLines
{
    /// <summary>The lines that differ, as "charge seller resource day difference".</summary>
    public static IEnumerable<string> Shown(this Comparison comparison) =>
        comparison.Lines.Select(line => $"{line.Charge} {line.Seller} {line.Resource} {line.Start} {line.Difference}");
}
