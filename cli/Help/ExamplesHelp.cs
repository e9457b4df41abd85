using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Capsettle.Cli.Help;

/// <summary>Ends a command's help with its lines of examples.txt.</summary>
internal sealed class ExamplesHelp(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static RootCommand AddTo(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExamplesHelp((HelpAction)help.Action!);
        return root;
    }

    /// <summary>As it is typed: <c>capsettle statements list</c>.</summary>
    public static string PathOf(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent
            ? $"{PathOf(parent)} {command.Name}"
            : "capsettle";

    /// <summary>The whole program shows only the first few, which are the way to start.</summary>
    public static List<string> Of(Command command)
    {
        using var file = new StreamReader(typeof(ExamplesHelp).Assembly.GetManifestResourceStream("examples.txt")!);
        var lines = file.ReadToEnd()
            .Split('\n')
            .Where(line => $"{line} ".StartsWith($"{PathOf(command)} ", StringComparison.Ordinal));
        return [.. command is RootCommand ? lines.Take(3) : lines];
    }

    public override int Invoke(ParseResult parseResult)
    {
        var status = usual.Invoke(parseResult);
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        Of(parseResult.CommandResult.Command).ForEach(example => output.WriteLine($"  {example}"));
        return status;
    }
}
