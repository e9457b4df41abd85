using System.Text.RegularExpressions;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Architecture;

public partial class ArchitectureTests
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
    public void Rules_use_no_IO_clock_chance_or_floating_point(string service)
    {
        var files = Directory
            .GetFiles(Repo.File("services", service, "Rules"), "*.cs", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Repo.File("market"), "*.cs"))
            .ToList();
        Assert.Empty(
            files.SelectMany(file =>
                Impurities(File.ReadAllText(file)).Select(word => $"{Path.GetFileName(file)}: {word}")
            )
        );
    }

    [Theory]
    [InlineData("var text = File.ReadAllText(path);")]
    [InlineData("using Capsettle.Platform.Books;")]
    [InlineData("var today = DateTime.UtcNow;")]
    [InlineData("await Task.Delay(1);")]
    [InlineData("double rate = 1.2;")]
    public void The_check_on_rules_can_fail(string code) => Assert.NotEmpty(Impurities(code));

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

    private static IEnumerable<string> Impurities(string code) =>
        Impure().Matches(CommentsAndText().Replace(code, "")).Select(match => match.Value);

    [GeneratedRegex("""//.*|"(?:\\.|[^"\\])*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex CommentsAndText();

    [GeneratedRegex(
        @"\b(System\.(IO|Net|Data|Threading|Diagnostics)|Capsettle\.Platform|Microsoft|Grpc|Dapper|Npgsql|(?<!\.)File\.(Read|Write|Open|Create|Exists|Delete|Append|Copy|Move)|Directory\.|\w*Stream\w*\b|Console\b|Environment\b|Http|Socket|Task\b|async\b|Thread\b|Random\b|Guid\b|TimeProvider|Stopwatch|SystemClock|DateTime(Offset)?\.(Utc)?(Now|Today)|double\b|float\b)"
    )]
    private static partial Regex Impure();
}
