using System.CommandLine;
using Capsettle.Cli.Tables;

namespace Capsettle.Cli.Import;

/// <summary>One run of any importer: its files, and what it will write once nothing is wrong.</summary>
internal sealed class ImportRun(ParseResult arguments)
{
    private static readonly Argument<string[]> Downloads = new("FILE")
    {
        Description = "The downloads, as text files or .xlsx workbooks.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The case or study folder to write into.",
        HelpName = "DIR",
        Required = true,
    };
    private static readonly Option<bool> Replace = new("--replace")
    {
        Description = "Allow values that are already in the table to be changed or dropped.",
    };

    private readonly List<(string Path, List<string[]> Rows)> files = [];

    public ParseResult Arguments => arguments;

    public string[] Paths => arguments.GetRequiredValue(Downloads);

    public ReadOptions Options { get; } = ReadOptions.From(arguments);

    public Findings Findings { get; } = new();

    public bool HasFailed => Findings.Errors.Count > 0;

    public List<string> Summary { get; } = [];

    public bool HasGaps { get; set; }

    public static Command Command(string name, string description, Option[] options, Action<ImportRun> import)
    {
        var command = new Command(name, description) { Downloads, Out };
        Array.ForEach([.. options, Replace], command.Options.Add);
        ReadOptions.AddTo(command);
        command.SetAction(arguments =>
        {
            var run = new ImportRun(arguments);
            import(run);
            return run.Finish();
        });
        return command;
    }

    public void Refuse(string flag, string message) => Findings.Error(new Finding(flag, null, null, message));

    public void Update(TableUpdate table, IEnumerable<string[]> rows)
    {
        var folder = arguments.GetRequiredValue(Out);
        if (File.Exists(folder) || SheetFile.IsWorkbookName(folder))
        {
            Refuse(
                Out.Name,
                $"{folder} is not a folder. For a case or study in a workbook, give the folder that holds the workbook."
            );
            return;
        }

        Write(table.FileIn(folder), table.Apply(folder, rows, arguments.GetValue(Replace), Options, Findings));
    }

    public void Write(string path, List<string[]> rows)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            Refuse(path, "this is not the name of a file.");
        }
        else if (
            Paths
                .Concat(files.Select(file => file.Path))
                .Any(other => other.Length > 0 && Path.GetFullPath(other) == Path.GetFullPath(path))
        )
        {
            Refuse(
                path,
                "the import would write over a file that it also reads or writes. Move or rename the download, or write somewhere else."
            );
        }

        files.Add((path, rows));
    }

    private int Finish()
    {
        var (stdout, stderr) = (arguments.InvocationConfiguration.Output, arguments.InvocationConfiguration.Error);
        if (!HasFailed)
        {
            OutputFiles.Save(files.Select(file => (file.Path, OutputFiles.Csv(file.Rows))), Findings);
        }

        if (Findings.Report(stderr))
        {
            return ExitStatus.BadInput;
        }

        Summary.ForEach(stdout.WriteLine);
        files.ForEach(file => stdout.WriteLine($"Wrote {file.Path}."));
        return HasGaps ? ExitStatus.Gaps : ExitStatus.Done;
    }
}
