using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Capsettle.Tests.Architecture;

/// <summary>
/// What files/ and insight/ may use. The gateway and the command line both have to be able to host them.
/// </summary>
public class LibraryTests
{
    private const string Files = "Capsettle.Files";
    private const string Insight = "Capsettle.Insight";

    [Theory]
    [InlineData(Files, "Capsettle.Contracts Capsettle.Elcc Capsettle.Market")]
    [InlineData(Insight, "Capsettle.Contracts Capsettle.Market Capsettle.Platform")]
    public void A_library_references_only_these_projects(string library, string projects)
    {
        var own = ReferencesOf(library).Where(name => name.StartsWith("capsettle", StringComparison.OrdinalIgnoreCase));

        Assert.Equal(projects.Split(' '), own.Order());
    }

    [Theory]
    [InlineData(Files)]
    [InlineData(Insight)]
    public void A_library_has_no_flags_no_terminal_and_no_bus(string library)
    {
        string[] barred = ["System.CommandLine", "Spectre.Console", "System.Console", "MassTransit"];

        Assert.DoesNotContain(ReferencesOf(library), name =>
            barred.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal))
        );
    }

    /// <summary>
    /// The engine and the outlook only compute. The service's book, jobs, stores and API are not for files/.
    /// </summary>
    [Fact]
    public void Files_takes_only_the_engine_and_the_outlook_from_the_elcc_service()
    {
        using var image = new PEReader(File.OpenRead(Assembly.Load(Files).Location));
        var metadata = image.GetMetadataReader();

        var namespaces = metadata
            .TypeReferences.Select(type => metadata.GetString(metadata.GetTypeReference(type).Namespace))
            .Where(name => name.StartsWith("Capsettle.Elcc", StringComparison.Ordinal));

        Assert.Equal(["Capsettle.Elcc.Engine", "Capsettle.Elcc.Outlook"], namespaces.Distinct().Order());
    }

    private static IEnumerable<string> ReferencesOf(string library) =>
        Assembly.Load(library).GetReferencedAssemblies().Select(assembly => assembly.Name!);
}
