using System.CommandLine;
using System.Text;
using Capsettle.Cli.Workbook;
using Capsettle.Files.Tables;
using Capsettle.Files.Workbook;

namespace Capsettle.Cli.Init;

/// <summary><c>capsettle init</c>: an empty case or study to fill in.</summary>
internal static class InitCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The folder to write into. Nothing in it is overwritten.",
        };
        var study = new Option<bool>("--study")
        {
            Description = "Write an adequacy and ELCC study, not a settlement case.",
        };
        var workbook = new Option<bool>("--workbook")
        {
            Description = "Write one .xlsx workbook with a sheet for each table, not CSV files.",
        };
        var command = new Command("init", "Writes an empty case or study, with each column described.")
        {
            folder,
            study,
            workbook,
        };
        command.SetAction(
            async (arguments, _) =>
            {
                var path = arguments.GetRequiredValue(folder);
                var isStudy = arguments.GetValue(study);
                var findings = new Findings();
                var template = isStudy ? StudyTemplate.Create() : CaseTemplate.Create();

                // Somebody who names a workbook wants that workbook, not a folder called case.xlsx.
                var isNamed = path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase);
                var book =
                    isNamed ? path
                    : arguments.GetValue(workbook) ? Path.Combine(path, isStudy ? "study.xlsx" : "case.xlsx")
                    : null;
                List<(string Path, byte[] Content)> files = book is null
                    ? [.. TextFiles(template, path)]
                    : [(book, await WorkbookWriter.BytesAsync(template.Sheets()))];
                files.AddRange(
                    isNamed
                        ? []
                        : template.Settings.Select(file =>
                            (Path.Combine(path, file.Name), Encoding.UTF8.GetBytes(file.Text))
                        )
                );
                if (files.Find(file => Path.Exists(file.Path)).Path is { } taken)
                {
                    findings.Error(
                        new Finding(
                            taken,
                            null,
                            null,
                            "it is there already, and init overwrites nothing. Give a new folder."
                        )
                    );
                }
                else
                {
                    OutputFiles.Save(files, findings);
                }

                if (findings.Report(arguments.InvocationConfiguration.Error))
                {
                    return ExitStatus.BadInput;
                }

                await arguments.InvocationConfiguration.Output.WriteLineAsync(
                    $"Wrote {template.Tables.Count} empty tables to {book ?? path}. {(book is null ? "README.md" : "The README sheet")} says which to fill in, and describes each column."
                );
                return ExitStatus.Done;
            }
        );
        return command;
    }

    private static IEnumerable<(string, byte[])> TextFiles(Template template, string folder) =>
        template
            .Tables.Select(table =>
                (
                    Path.Combine(folder, $"{table.Name}.csv"),
                    OutputFiles.Csv([table.Columns.Select(column => column.Name)])
                )
            )
            .Append((Path.Combine(folder, "README.md"), Encoding.UTF8.GetBytes(template.Guide())));
}
