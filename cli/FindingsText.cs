using Capsettle.Files.Tables;

namespace Capsettle.Cli;

internal static class FindingsText
{
    /// <summary>Prints the warnings, then the errors. True when there are errors.</summary>
    public static bool Report(this Findings findings, TextWriter stderr)
    {
        var errors = findings.Errors;
        stderr.Write(
            string.Concat([
                .. findings.Warnings.Select(warning => $"warning: {warning}{stderr.NewLine}"),
                .. errors.Select(error => $"error: {error}{stderr.NewLine}"),
            ])
        );
        return errors.Count > 0;
    }
}
