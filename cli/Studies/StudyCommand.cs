using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Elcc.Engine;
using Capsettle.Files.Studies;
using Capsettle.Files.Tables;
using Spectre.Console;

namespace Capsettle.Cli.Studies;

/// <summary>A finished study in each of the forms that a command can be asked for.</summary>
internal interface IStudyOutput
{
    /// <summary>Those of reading the files, and then those of the result.</summary>
    IEnumerable<string> Warnings { get; }

    string Json();

    void Print(IAnsiConsole console);

    IEnumerable<(string Name, string Content)> Files();

    /// <summary>Keeps what cannot be taken back, once every other file has been written.</summary>
    void Store() { }
}

/// <summary>What the study commands share: read, simulate with progress, then write. A refused or stopped study writes nothing.</summary>
internal static class StudyCommand
{
    /// <param name="start">Begins the analysis, and says how to show its result. Null if it added an error to the study's findings.</param>
    public static Command Running<TResult>(
        this Command command,
        StudyOptions options,
        Func<ParseResult, StudyFolder, (StudyRun<TResult> Run, Func<TResult, IStudyOutput> Output)?> start
    )
        where TResult : class
    {
        command.SetAction(
            (parsed, cancellation) => Task.Run(() => Run(parsed, options, start, cancellation), CancellationToken.None)
        );
        return command;
    }

    /// <summary>Writes a result to standard output, as JSON or for people, and gives the exit status of success.</summary>
    public static int Show(ParseResult parsed, Option<bool> asJson, Func<string> json, Action<IAnsiConsole> print)
    {
        if (parsed.GetValue(asJson))
        {
            parsed.InvocationConfiguration.Output.WriteLine(json());
        }
        else
        {
            print(ConsoleOn(parsed.InvocationConfiguration.Output));
        }

        return ExitStatus.Done;
    }

    public static int Run<TResult>(
        ParseResult parsed,
        StudyOptions options,
        Func<ParseResult, StudyFolder, (StudyRun<TResult> Run, Func<TResult, IStudyOutput> Output)?> start,
        CancellationToken cancellation
    )
        where TResult : class
    {
        var stderr = parsed.InvocationConfiguration.Error;
        var findings = new Findings();
        var folder = options.Read(parsed, findings);
        IStudyOutput? output = null;
        try
        {
            if (findings.Errors.Count == 0 && start(parsed, folder) is var (run, outputOf))
            {
                using var progress = new ProgressLine(stderr);
                var threads = parsed.GetValue(options.Threads) ?? Environment.ProcessorCount;
                output = outputOf(
                    run.Finish(
                        threads,
                        at => progress.Show($"{at.Stage}, pass {at.Round}: {100 * at.FractionOfRound:0}%"),
                        cancellation
                    )
                );
            }
        }
        catch (StudyException e)
        {
            folder.Source.Refuse(e.Problems);
        }

        if (findings.Report(stderr) || output is null)
        {
            return ExitStatus.BadInput;
        }

        if (parsed.GetValue(options.Out) is { } directory)
        {
            var files = FprFile.WithoutStale(directory, [.. output.Files()]).ToList();
            OutputFolder.Write(
                directory,
                staging => files.ForEach(file => File.WriteAllText(Path.Combine(staging, file.Name), file.Content)),
                cancellation
            );
        }

        output.Store();
        var notYetPrinted = output.Warnings.Except(folder.Source.Warnings());
        stderr.Write(string.Concat(notYetPrinted.Select(warning => $"warning: {warning}{stderr.NewLine}")));
        return Show(parsed, options.Json, output.Json, output.Print);
    }

    private static IAnsiConsole ConsoleOn(TextWriter writer)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(writer) });
        if (!console.Profile.Out.IsTerminal)
        {
            // A file or a pipe has no width to fold a table into, and takes no colours.
            console.Profile.Width = 240;
            console.Profile.Capabilities.Ansi = false;
        }

        return console;
    }
}
