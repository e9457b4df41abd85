using Capsettle.Files;
using Capsettle.Files.Import;

namespace Capsettle.Cli.Import;

/// <summary><c>--nameplate</c> takes a number of MW, or the name of a file.</summary>
internal static class NameplateFlag
{
    public const string Name = "--nameplate";
    public const string Help =
        "The installed MW behind the output, or a file of it with the columns start and nameplate_mw.";

    public static Nameplate Read(string given, ImportRun run) =>
        File.Exists(given)
            ? Nameplate.Read(new DiskPath(given), run.Options, run.Findings)
            : Nameplate.Parse(given, run.Findings);
}
