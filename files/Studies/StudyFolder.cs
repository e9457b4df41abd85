using Capsettle.Elcc.Engine;
using Capsettle.Files.Tables;
using NodaTime;

namespace Capsettle.Files.Studies;

/// <summary>A study read from its folder. It is fit to run only if no error was found.</summary>
public sealed record StudyFolder(InputPath Path, Study Study, StudySource Source)
{
    public string Name => new DirectoryInfo(Path.Text).Name;

    /// <param name="overrides">Lays the command line's settings over those of study.json.</param>
    public static StudyFolder Read(
        InputPath path,
        ReadOptions options,
        Findings findings,
        Func<StudySettings, StudySource, StudySettings>? overrides = null
    )
    {
        var source = new StudySource(TableFolder.Read(path, StudyTables.All, options, findings), findings);
        if (!path.IsFile && !path.IsFolder)
        {
            return new(path, new Study(), source);
        }

        // The settings of a study in a workbook lie beside the workbook.
        var settings = SettingsFile.Read(path.IsFile ? path.Parent : path, source);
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
