using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Files;
using Capsettle.Files.Studies;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Studies;

internal static class StudyValidation
{
    /// <summary>Null for a folder that is no study. Every study has a table of load, and no case has.</summary>
    public static int? Run(ParseResult parsed, string path)
    {
        var options = ReadFlags.From(parsed);
        if (
            TableFolder
                .Read(
                    new DiskPath(path),
                    [.. StudyTables.All.Where(table => table.Name == "load")],
                    options,
                    new Findings()
                )
                .Count == 0
        )
        {
            return null;
        }

        var findings = parsed.NewFindings();
        var study = StudyFolder.Read(new DiskPath(path), options, findings).Study;
        var isRefused = findings.Report(parsed.InvocationConfiguration.Error);
        if (SettleJson.Print(parsed, findings) || isRefused)
        {
            return isRefused ? ExitStatus.BadInput : ExitStatus.Done;
        }

        parsed.InvocationConfiguration.Output.WriteLine(
            $"A study of {Summary.Count(study.WeatherYears.Count, "weather year")}, no problems."
        );
        return ExitStatus.Done;
    }
}
