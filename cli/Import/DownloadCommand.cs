using System.CommandLine;
using Capsettle.Files;
using Capsettle.Files.Import;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Import;

/// <summary>
/// What the commands under <c>capsettle import</c> share: they name downloads, and write only if nothing is wrong.
/// </summary>
internal static class DownloadCommand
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

    public static Command Create(
        string name,
        string description,
        Option[] options,
        Action<ImportRun, ParseResult> import
    )
    {
        var command = new Command(name, description) { Downloads, Out };
        Array.ForEach([.. options, Replace], command.Options.Add);
        ReadFlags.AddTo(command);
        command.SetAction(parsed =>
        {
            var downloads = Array.ConvertAll(parsed.GetRequiredValue(Downloads), path => new DiskPath(path));
            var folder = new DiskPath(parsed.GetRequiredValue(Out));
            var run = new ImportRun(downloads, folder, ReadFlags.From(parsed))
            {
                MayReplace = parsed.GetValue(Replace),
            };
            import(run, parsed);
            return Finish(run, parsed);
        });
        return command;
    }

    private static int Finish(ImportRun run, ParseResult parsed)
    {
        var files = run.Tables.ConvertAll(table => (Path: table.File.Text, table.Rows));
        if (run.HourReport is { } report && parsed.GetValue(HourlyFlags.Report) is { } reportPath)
        {
            files.Add((reportPath, report));
        }

        CheckPaths(run, files.Select(file => file.Path));
        if (!run.HasFailed)
        {
            OutputFiles.Save(files.Select(file => (file.Path, OutputFiles.Csv(file.Rows))), run.Findings);
        }

        if (run.Findings.Report(parsed.InvocationConfiguration.Error))
        {
            return ExitStatus.BadInput;
        }

        var stdout = parsed.InvocationConfiguration.Output;
        run.Summary.ForEach(stdout.WriteLine);
        files.ForEach(file => stdout.WriteLine($"Wrote {file.Path}."));
        return run.HasGaps ? ExitStatus.Gaps : ExitStatus.Done;
    }

    /// <summary>Refuses to write over a folder, a download, or another of the import's own files.</summary>
    private static void CheckPaths(ImportRun run, IEnumerable<string> toWrite)
    {
        var inUse = run.Downloads.Select(download => download.Text).ToList();
        foreach (var path in toWrite)
        {
            if (path.Length == 0 || Directory.Exists(path))
            {
                run.Refuse(path, "this is not the name of a file.");
            }
            else if (inUse.Exists(other => other.Length > 0 && Path.GetFullPath(other) == Path.GetFullPath(path)))
            {
                run.Refuse(
                    path,
                    "the import would write over a file that it also reads or writes. Move or rename the download, or write somewhere else."
                );
            }

            inUse.Add(path);
        }
    }
}
