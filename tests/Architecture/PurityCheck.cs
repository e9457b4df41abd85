using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace Capsettle.Tests.Architecture;

/// <summary>Compiles C# in memory, and finds in it what the market's rules may not use.</summary>
internal static class PurityCheck
{
    public const string BannedApi = "RS0030";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>The build copies here the analyzer and the list that it gives to every project.</summary>
    private static readonly string AnalyzerFolder = Path.Combine(AppContext.BaseDirectory, "banned");

    private static readonly MetadataReference[] Libraries =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static string BannedList => Path.Combine(AnalyzerFolder, "BannedSymbols.txt");

    /// <summary>
    /// Compiles against every library that the tests have, except an earlier build of the same assembly.
    /// </summary>
    public static CSharpCompilation Compile(string assembly, IEnumerable<SyntaxTree> sources) =>
        CSharpCompilation.Create(
            assembly,
            sources.Append(CSharpSyntaxTree.ParseText(ImplicitUsings)),
            Libraries.Where(library => Path.GetFileNameWithoutExtension(library.Display) != assembly),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
        );

    /// <summary>What BannedApiAnalyzers reports, as it does in a build.</summary>
    public static Task<ImmutableArray<Diagnostic>> BannedUsesAsync(Compilation compilation)
    {
        var analyzers = Assembly
            .LoadFrom(Path.Combine(AnalyzerFolder, "Microsoft.CodeAnalysis.CSharp.BannedApiAnalyzers.dll"))
            .GetTypes()
            .Where(type => type.IsDefined(typeof(DiagnosticAnalyzerAttribute)))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type));
        return compilation
            .WithAnalyzers([.. analyzers], new AnalyzerOptions([new TextFile(BannedList)]))
            .GetAnalyzerDiagnosticsAsync();
    }

    /// <summary>
    /// What the analyzer cannot see, each with its place. It looks at the members that code uses. So it passes
    /// floating-point arithmetic, a banned type that is only declared, and the keywords async and lock.
    /// </summary>
    public static IEnumerable<string> BeyondTheAnalyzer(Compilation compilation, SyntaxTree source)
    {
        var model = compilation.GetSemanticModel(source);
        var banned = BannedIds().ToHashSet();

        // Code that does not compile has no types, and would pass unseen.
        Assert.DoesNotContain(model.GetDiagnostics(), found => found.Severity == DiagnosticSeverity.Error);

        var expressions = source
            .GetRoot()
            .DescendantNodes()
            .OfType<ExpressionSyntax>()
            .Where(expression => IsBanned(model.GetTypeInfo(expression).Type, banned));
        var keywords = source
            .GetRoot()
            .DescendantTokens()
            .Where(token => token.Kind() is SyntaxKind.AsyncKeyword or SyntaxKind.LockKeyword);
        return
        [
            .. expressions.Select(expression => $"{expression.GetLocation().GetLineSpan()}: {expression}"),
            .. keywords.Select(keyword => $"{keyword.GetLocation().GetLineSpan()}: {keyword}"),
        ];
    }

    /// <summary>The symbols on the list, such as T:System.Double.</summary>
    public static IEnumerable<string> BannedIds() =>
        File.ReadLines(BannedList)
            .Where(line => line.Length > 0 && !line.StartsWith("//", StringComparison.Ordinal))
            .Select(line => line.Split(';')[0]);

    /// <summary>Whether a type, or a type or namespace around it, is on the list.</summary>
    private static bool IsBanned(ITypeSymbol type, HashSet<string> banned)
    {
        for (ISymbol symbol = type as INamedTypeSymbol; symbol is not null; symbol = symbol.ContainingSymbol)
        {
            if (banned.Contains(symbol.OriginalDefinition.GetDocumentationCommentId()))
            {
                return true;
            }
        }

        return false;
    }

    private sealed class TextFile(string path) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) =>
            SourceText.From(File.ReadAllText(path));
    }
}
