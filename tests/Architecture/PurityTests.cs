using Capsettle.Contracts;
using Capsettle.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Capsettle.Tests.Architecture;

/// <summary>
/// The rules use no I/O, clock, chance, threads or floating point, and nothing of the platform. The build holds them to
/// BannedSymbols.txt. These tests show that it does, and check what its analyzer cannot see.
/// </summary>
public class PurityTests
{
    public static TheoryData<string> PureFolders =>
        ["market", .. Services.All.Select(service => $"services/{service}/Rules")];

    [Theory]
    [InlineData("File.ReadAllText(\"rates.csv\")", "no I/O")]
    [InlineData("new HttpClient()", "no I/O")]
    [InlineData("Console.ReadLine()", "no I/O")]
    [InlineData("Environment.MachineName", "every machine")]
    [InlineData("DateTime.UtcNow", "no clock")]
    [InlineData("TimeProvider.System", "no clock")]
    [InlineData("NodaTime.SystemClock.Instance", "no clock")]
    [InlineData("Random.Shared.Next()", "chance")]
    [InlineData("Guid.NewGuid()", "chance")]
    [InlineData("new[] { 1, 2 }.Shuffle()", "chance")]
    [InlineData("Task.Delay(1)", "thread")]
    [InlineData("new[] { 1, 2 }.AsParallel()", "thread")]
    [InlineData("double.Parse(\"1.2\")", "decimal")]
    [InlineData("new List<float>()", "decimal")]
    [InlineData("Capsettle.Platform.Storage.Cache.None", "hosting")]
    public async Task The_analyzer_refuses(string expression, string reason)
    {
        var found = await PurityCheck.BannedUsesAsync(Snippet($"object Work() => {expression};"));

        Assert.Contains(found, use => use.Id == PurityCheck.BannedApi && use.GetMessage().Contains(reason));
    }

    [Theory]
    [InlineData("void Work() { double rate = 1; }")]
    [InlineData("decimal Work(int days) => (decimal)(days * 1.2);")]
    [InlineData("decimal Work(TimeSpan span) => (decimal)span.TotalHours;")]
    [InlineData("decimal Work(int[] mw) => (decimal)mw.Average();")]
    [InlineData("decimal Work() => (decimal)Math.Pow(2, 3);")]
    [InlineData("record Rate(float Dollars);")]
    [InlineData("void Work(Stream input) { }")]
    [InlineData("void Work(Capsettle.Platform.Books.Table<string> table) { }")]
    [InlineData("async void Work() { }")]
    [InlineData("void Work(object gate) { lock (gate) { } }")]
    public async Task What_the_analyzer_passes_is_found_here(string member)
    {
        var snippet = Snippet(member);

        Assert.Empty(await PurityCheck.BannedUsesAsync(snippet));
        Assert.NotEmpty(PurityCheck.BeyondTheAnalyzer(snippet, snippet.SyntaxTrees[0]));
    }

    [Fact]
    public async Task Exact_arithmetic_passes_both_checks()
    {
        var snippet = Snippet("decimal Work(decimal price, DateOnly day) => Math.Max(0.2m * price, 20) * day.Day;");

        Assert.Empty(await PurityCheck.BannedUsesAsync(snippet));
        Assert.Empty(PurityCheck.BeyondTheAnalyzer(snippet, snippet.SyntaxTrees[0]));
    }

    /// <summary>The analyzer says nothing of a misspelt line, which would ban nothing.</summary>
    [Fact]
    public void Every_line_of_the_list_names_something()
    {
        var compilation = Snippet("");

        Assert.All(PurityCheck.BannedIds(), id =>
            Assert.NotEmpty(DocumentationCommentId.GetSymbolsForDeclarationId(id, compilation))
        );
    }

    [Theory]
    [MemberData(nameof(PureFolders))]
    public void A_banned_symbol_is_an_error_in_every_file_of(string folder)
    {
        var path = Repo.File(".editorconfig");
        var config = AnalyzerConfigSet.Create(new[] { AnalyzerConfig.Parse(File.ReadAllText(path), path) });
        var files = SourcesUnder(Repo.File(folder)).Append(Repo.File(folder, "New", "Rule.cs"));

        Assert.All(files, file =>
            Assert.Equal(
                ReportDiagnostic.Error,
                config.GetOptionsForSourcePath(file).TreeOptions[PurityCheck.BannedApi]
            )
        );
    }

    [Theory]
    [MemberData(nameof(PureFolders))]
    public void Nothing_that_the_analyzer_would_miss_is_in(string folder)
    {
        var pure = SourcesUnder(Repo.File(folder)).ToHashSet();
        var project = Repo.File(folder.Replace("/Rules", ""));
        var assembly = Path.GetFileNameWithoutExtension(Directory.GetFiles(project, "*.csproj").Single());
        var sources = SourcesUnder(project)
            .Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file), path: file));
        var compilation = PurityCheck.Compile(assembly, sources);

        var rules = compilation.SyntaxTrees.Where(source => pure.Contains(source.FilePath)).ToList();

        Assert.NotEmpty(rules);
        Assert.Empty(rules.SelectMany(source => PurityCheck.BeyondTheAnalyzer(compilation, source)).ToList());
    }

    private static CSharpCompilation Snippet(string member) =>
        PurityCheck.Compile("Snippet", [CSharpSyntaxTree.ParseText($"class Rule {{ {member} }}")]);

    private static IEnumerable<string> SourcesUnder(string folder) =>
        Directory
            .GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(Path.GetFullPath)
            .Where(file => Path.GetRelativePath(folder, file).Split(Path.DirectorySeparatorChar)[0] != "obj");
}
