using System.CommandLine;
using Capsettle.Elcc.Outlook;
using Capsettle.Files.Studies;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Studies;

internal static class OutlookCommand
{
    public static Command Create(TimeProvider clock)
    {
        var command = new Command("outlook", "Rates ten delivery years from a study's forecast.");
        var options = new StudyOptions(
            command,
            "every class rating is at most this, such as 0.005 for half a percentage point"
        );
        options.AddMethod();
        options.Setting<bool>(
            "floors",
            "Apply the floors of RAA Schedule 9.1 J, which FERC rejected.",
            (settings, value) => settings with { Floors = value }
        );
        var resource = new Option<string?>("--resource")
        {
            Description = "Show what this resource is accredited in each year, and why.",
        };
        var post = new Option<bool>("--post")
        {
            Description =
                "Record the result as the next version in the study's postings folder. A posting cannot be changed.",
        };
        var stage = CaseFiles.StageOption();
        command.Options.Add(resource);
        command.Options.Add(post);
        command.Options.Add(stage);
        var todayOf = DateOptions.AddToday(command, clock);
        return command.Running<OutlookResult>(options, (parsed, folder) =>
        {
            var inputs = OutlookReader.Read(folder);
            var today = todayOf(parsed);
            var asked = parsed.GetValue(resource);
            var names = folder.Study.ElccResourceNames().ToList();
            if (asked is not null && !names.Contains(asked))
            {
                var hint = NearestName.Of(asked, names) is { } near ? $" Did you mean {near}?" : "";
                folder.Source.Findings.Error(
                    new Finding(
                        resource.Name,
                        null,
                        null,
                        $"'{asked}' is no ELCC Resource that offers capacity in this study.{hint}"
                    )
                );
            }

            IStudyOutput Output(OutlookResult result)
            {
                var fresh = parsed.GetValue(post) ? new PostingRecord(inputs.Postings).Post(result, today) : null;
                return new OutlookOutput(
                    folder,
                    result,
                    parsed.GetRequiredValue(stage),
                    asked,
                    fresh,
                    parsed.GetValue(post) ? fresh ?? inputs.Postings[^1] : null
                );
            }

            return folder.Source.Findings.Errors.Count > 0
                ? null
                : (Outlooks.Start(folder.Study, inputs, today), Output);
        });
    }
}
