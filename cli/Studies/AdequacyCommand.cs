using System.CommandLine;
using Capsettle.Elcc.Engine;

namespace Capsettle.Cli.Studies;

internal static class AdequacyCommand
{
    public static Command Create()
    {
        var command = new Command("adequacy", "Simulates a study as it is given, and prints its reliability indices.");
        var options = new StudyOptions(
            command,
            "LOLE and of unserved energy is at most this share of each, such as 0.01"
        );
        options.Setting<double?>("load_scale", "Multiplies the load of every hour.", (settings, value) =>
            settings with
            {
                LoadScale = value!.Value,
            }
        );
        return command.Running<AdequacyResult>(options, (_, folder) =>
            (Analyses.Adequacy(folder.Study), result => new AdequacyOutput(folder, result))
        );
    }
}
