using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Architecture;

public class ArchitectureTests
{
    public static TheoryData<string> ServiceNames => [.. Services.All];

    [Theory]
    [MemberData(nameof(ServiceNames))]
    public void No_service_references_another_or_the_bus_library(string service)
    {
        var references = Embedded
            .Modules.Single(module => module.Name == service)
            .GetType()
            .Assembly.GetReferencedAssemblies()
            .Select(assembly => assembly.Name!)
            .ToList();
        Assert.Equal(
            ["Capsettle.Contracts", "Capsettle.Market", "Capsettle.Platform"],
            references.Where(name => name.StartsWith("capsettle", StringComparison.OrdinalIgnoreCase)).Order()
        );
        Assert.DoesNotContain(references, name => name.StartsWith("MassTransit", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(ServiceNames))]
    public void No_service_names_anothers_tables(string service)
    {
        var others = string.Join('|', Services.All.Where(name => name != service));
        var sources = Directory
            .GetFiles(Repo.File("services", service), "*", SearchOption.AllDirectories)
            .Where(file =>
                Path.GetExtension(file) is ".cs" or ".sql" && !file.Contains($"{Path.DirectorySeparatorChar}obj")
            );
        Assert.All(sources, file =>
            Assert.DoesNotMatch($@"\b(from|join|into|update|table)\s+({others})[._]\w", File.ReadAllText(file))
        );
    }
}
