using System.CommandLine;
using System.Text.Json.Nodes;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Elcc.Postings;
using Capsettle.Files;
using Capsettle.Files.Studies;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Studies;

/// <summary>Questions about a study's postings, submissions and floors. None simulates anything, or writes a file.</summary>
internal static class PostingsCommand
{
    public static Command Create(TimeProvider clock) =>
        new("postings", "Shows a study's postings, submissions, cohorts and deadlines, and checks an offer.")
        {
            Asking(new("list", "Lists the versions posted by `outlook --post`."), clock, (_, _, inputs, today) =>
                Rows(
                    ["version", "posted", "final_year", "floors"],
                    inputs
                        .Postings.Where(p => p.Posted <= today)
                        .Select(p =>
                            new JsonNode?[] { p.Version, $"{p.Posted:O}", $"{p.Years[0].Year}", p.Floors.Count }
                        )
                )
            ),
            Asking(
                new("deadlines", "Shows every deadline of RAA Schedule 9.1 I and J, and what is overdue."),
                clock,
                (_, study, inputs, today) =>
                    Rows(
                        ["due", "status", "section", "subject", "duty", "done"],
                        Deadlines
                            .Of(study, inputs, today)
                            .Select(AdministrationRows.Of)
                            .Select(d =>
                                new JsonNode?[] { d.Due, d.Status, d.Section, d.Subject, d.Duty, Given(d.Done) }
                            )
                    )
            ),
            Asking(
                new("submissions", "Shows each submission's verdict, and the reasons against it."),
                clock,
                (_, study, inputs, today) =>
                    Rows(
                        ["resource", "parameter", "value", "valid_from", "valid_to", "verdict", "reasons"],
                        Submitted(new Submissions(study, inputs.Submissions), inputs, today)
                    )
            ),
            Asking(
                new("cohorts", "Shows each resource's cohort, and the years that its floors cover."),
                clock,
                (_, _, inputs, today) =>
                    Rows(
                        ["resource", "uprate_of", "cohort", "first_year", "last_year"],
                        inputs
                            .Claims.OrderBy(claim => claim.Resource, StringComparer.Ordinal)
                            .Select(claim => AdministrationRows.Of(claim, today))
                            .Select(c =>
                                new JsonNode?[]
                                {
                                    c.Resource,
                                    Given(c.UprateOf),
                                    (int?)c.Cohort.ToOptionalDecimal(),
                                    Given(c.FirstYear),
                                    Given(c.LastYear),
                                }
                            )
                    )
            ),
            Asking(
                new("floors", "Shows each posted floor, and whether it is final yet."),
                clock,
                (_, _, inputs, today) =>
                    Rows(
                        ["class", "cohort", "delivery_year", "floor", "stage"],
                        FloorReview
                            .Posted(inputs, today)
                            .Select(floor => AdministrationRows.Of(floor, today))
                            .Select(f => new JsonNode?[] { f.ElccClass, f.Cohort, f.DeliveryYear, f.Floor, f.Stage })
                    )
            ),
            CheckOffer(clock),
        };

    private static IEnumerable<JsonNode?[]> Submitted(Submissions submissions, OutlookInputs inputs, DateOnly today) =>
        from s in inputs.Submissions.OrderBy(s => s.Key(), StringComparer.Ordinal)
        where s.Submitted <= today
        let row = AdministrationRows.Of(s, submissions, today)
        select new JsonNode?[]
        {
            row.Resource,
            row.Parameter,
            row.Value,
            row.ValidFrom,
            row.ValidTo,
            row.Verdict,
            string.Join(' ', row.Reasons),
        };

    private static string? Given(string text) => text.Length > 0 ? text : null;

    private static Command CheckOffer(TimeProvider clock)
    {
        var resource = new Option<string>("--resource")
        {
            Description = "The resource, with which its uprates are counted.",
            Required = true,
        };
        var mw = new Option<double>("--mw") { Description = "The UCAP to offer.", Required = true };
        var year = DateOptions.DeliveryYear("The year of the offer, such as 2027/2028.");
        year.Required = true;
        return Asking(
            new("check-offer", "Says whether an offer is within the posted Accredited UCAP.") { resource, mw, year },
            clock,
            (parsed, _, inputs, today) =>
            {
                var (accredited, offerMw, capped, allowed) = new PostingRecord(inputs.Postings).CheckOffer(
                    parsed.GetRequiredValue(resource),
                    parsed.GetValue(year)!.Value,
                    parsed.GetValue(mw),
                    today
                );
                var answer = Rows(
                    [
                        "resource",
                        "delivery_year",
                        "stage",
                        "version",
                        "accredited_ucap_mw",
                        "offer_mw",
                        "capped",
                        "allowed",
                    ],
                    [
                        [
                            accredited.Resource,
                            $"{accredited.Year}",
                            accredited.Stage.Name(),
                            accredited.Version,
                            Math.Round(accredited.UcapMw, 6),
                            offerMw,
                            capped,
                            allowed,
                        ],
                    ]
                );
                return answer with { Json = answer.Json[0]! };
            }
        );
    }

    private static Answer Rows(string[] columns, IEnumerable<JsonNode?[]> rows)
    {
        var all = rows.ToList();
        return new(
            new Listing(
                Array.ConvertAll(columns, column => column.Replace('_', ' ')),
                all.ConvertAll(row => Array.ConvertAll(row, cell => $"{cell}")),
                columns.Length
            ),
            Figures.Json(all, row => new JsonObject(columns.Zip(row, KeyValuePair.Create)))
        );
    }

    private static Command Asking(
        Command command,
        TimeProvider clock,
        Func<ParseResult, Study, OutlookInputs, DateOnly, Answer> ask
    )
    {
        var study = new Argument<string>("study") { Description = "The study's folder." };
        var json = new Option<bool>("--json") { Description = "Print the answer as JSON." };
        command.Arguments.Add(study);
        command.Options.Add(json);
        ReadFlags.AddTo(command);
        var todayOf = DateOptions.AddToday(command, clock);
        command.SetAction(parsed =>
        {
            var findings = new Findings();
            var folder = StudyFolder.Read(
                new DiskPath(parsed.GetRequiredValue(study)),
                ReadFlags.From(parsed),
                findings
            );
            var inputs = OutlookReader.Read(folder);
            Answer? answer = null;
            try
            {
                if (findings.Errors.Count == 0)
                {
                    StudyException.ThrowIfAny(OutlookChecks.Problems(folder.Study, inputs));
                    answer = ask(parsed, folder.Study, inputs, todayOf(parsed));
                }
            }
            catch (StudyException e)
            {
                folder.Source.Refuse(e.Problems);
            }

            return findings.Report(parsed.InvocationConfiguration.Error) || answer is null
                ? ExitStatus.BadInput
                : StudyCommand.Show(parsed, json, () => Figures.Text(answer.Json), answer.Listing.Print);
        });
        return command;
    }

    private sealed record Answer(Listing Listing, JsonNode Json);
}
