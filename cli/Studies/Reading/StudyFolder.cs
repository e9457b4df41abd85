using Capsettle.Cli.Tables;
using Capsettle.Elcc.Engine;
using NodaTime;

namespace Capsettle.Cli.Studies;

/// <summary>A study read from its folder. It is fit to run only if no error was found.</summary>
internal sealed record StudyFolder(string Path, Study Study, StudySource Source)
{
    public string Name => new DirectoryInfo(Path).Name;

    /// <param name="overrides">Lays the command line's settings over those of study.json.</param>
    public static StudyFolder Read(
        string path,
        ReadOptions options,
        Findings findings,
        Func<StudySettings, StudySource, StudySettings>? overrides = null
    )
    {
        var source = new StudySource(TableFolder.Read(path, StudyTables.All, options, findings), findings);
        if (!System.IO.Path.Exists(path))
        {
            return new(path, new Study(), source);
        }

        var settings = SettingsFile.Read(File.Exists(path) ? System.IO.Path.GetDirectoryName(path)! : path, source);
        var study = ResourceReader.Read(source) with { Settings = overrides?.Invoke(settings, source) ?? settings };
        var zone = DateTimeZoneProviders.Tzdb.GetZoneOrNull(study.Settings.TimeZone) ?? DateTimeZone.Utc;
        study = study with { WeatherYears = new WeatherReader(source, zone, study).Read() };

        source.RefuseClassesSpeltTwoWays();

        // A table that was refused whole has its error already.
        source.Refuse(
            StudyChecks
                .Problems(study)
                .Where(problem =>
                    !(problem.Table == "load" && study.WeatherYears.Count == 0)
                    && !(problem.Column is "profile" or "inflow_profile" && source["profiles"] is { Unreadable: true })
                )
        );
        return new(path, study, source);
    }
}
