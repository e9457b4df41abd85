using System.CommandLine;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Google.Protobuf;

namespace Capsettle.Cli.Studies;

/// <summary>A server's postings, submissions, cohorts and floors. The dates are the server's own.</summary>
internal static class PostingServerCommands
{
    public static Command[] All() =>
        [
            Post(),
            Postings(),
            CheckOffer(),
            Submit(),
            Decide(),
            Part("deadlines", "Show every deadline of RAA Schedule 9.1 I and J, and what is overdue.", all =>
                all.Deadlines
            ),
            Part("submissions", "Show each submission's verdict, and the reasons against it.", all => all.Submissions),
            Part("cohorts", "Show each resource's cohort, and the years that its floors cover.", all => all.Cohorts),
            Part("floors", "Show each posted floor, and whether it is final yet.", all => all.Floors),
        ];

    private static Command Post()
    {
        var year = new Option<string>("--delivery-year")
        {
            Description = "The year that an elcc study rates, such as 2027/2028.",
        };
        var stage = new Option<string>("--stage")
        {
            Description =
                "Whether an elcc study's ratings are final, as by default, or those of the Base Residual Auction.",
        }.AcceptOnlyFromAmong("final", "bra");
        return Server.Calling(
            new Command(
                "post",
                "Post a study's ratings, and wait until they have reached the credits. A posting cannot be changed."
            )
            {
                StudyJobCommands.Id,
                year,
                stage,
            },
            async (parsed, market) =>
            {
                var request = new PostStudyRequest
                {
                    Market = market.Name,
                    Study = parsed.GetRequiredValue(StudyJobCommands.Id),
                    DeliveryYear = parsed.GetValue(year) ?? "",
                    Stage = parsed.GetValue(stage) ?? "",
                };
                var posting = await market.Postings.PostStudyAsync(request, market.Options);
                await market.CatchUpAsync();
                return parsed.Print(posting, output => StudyText.Write(output, posting));
            }
        );
    }

    private static Command Postings()
    {
        var version = new Argument<int?>("VERSION")
        {
            Description = "The one to show.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        return Server.Calling(
            new Command("postings", "List the postings, or show one.") { version },
            async (parsed, market) =>
            {
                if (parsed.GetValue(version) is not { } wanted)
                {
                    var all = await market.Postings.ListPostingsAsync(
                        new AdministrationRequest { Market = market.Name },
                        market.Options
                    );
                    return parsed.PrintRows(all.Postings, "version", "posted", "posted_by", "study", "settles");
                }

                var posting = await market.Postings.GetPostingAsync(
                    new GetPostingRequest { Market = market.Name, Version = wanted },
                    market.Options
                );
                return parsed.Print(posting, output => StudyText.Write(output, posting));
            }
        );
    }

    private static Command CheckOffer()
    {
        var resource = Needed("resource", "The resource, with which its uprates are counted.");
        var year = Needed("delivery-year", "Such as 2027/2028.");
        var mw = Needed("mw", "The UCAP to offer.");
        return Server.Calling(
            new Command("check-offer", "Say whether an offer is within the posted Accredited UCAP.")
            {
                resource,
                year,
                mw,
            },
            async (parsed, market) =>
            {
                var request = new CheckOfferRequest
                {
                    Market = market.Name,
                    Resource = parsed.GetRequiredValue(resource),
                    DeliveryYear = parsed.GetRequiredValue(year),
                    OfferMw = parsed.GetRequiredValue(mw),
                };
                var check = await market.Postings.CheckOfferAsync(request, market.Options);
                return parsed.Print(check, output =>
                    output.WriteLine(
                        TextTable.Printable(
                            $"{check.OfferMw} MW is {(check.Allowed ? "allowed" : "too much")}. {check.Resource} is accredited {check.AccreditedUcapMw} MW for {check.DeliveryYear} "
                                + $"({check.Stage}, posting {check.Version}){(check.Capped ? "" : ", which limits no offer before 2023/2024")}."
                        )
                    )
                );
            }
        );
    }

    private static Command Submit()
    {
        var resource = Needed("resource", "Its name in the study.");
        var parameter = Needed("parameter", "A column of the study's tables, such as mwh.");
        var value = Needed("value", "The new value.");
        var from = Needed("valid-from", "The first delivery year in which it holds.");
        var to = Needed("valid-to", "The last.");
        var documents = new Option<string[]>("--document")
        {
            Description = "For hydropower, once for each document.",
        }.AcceptOnlyFromAmong("capability", "operating_limits", "authorization");
        return Server.Calling(
            new Command("submit", "Submit a new value for a resource's parameter. It counts once it is validated.")
            {
                resource,
                parameter,
                value,
                from,
                to,
                documents,
            },
            async (parsed, market) =>
                parsed.PrintRows([
                    await market.Postings.SubmitInformationAsync(
                        new SubmitInformationRequest
                        {
                            Market = market.Name,
                            Resource = parsed.GetRequiredValue(resource),
                            Parameter = parsed.GetRequiredValue(parameter),
                            Value = parsed.GetRequiredValue(value),
                            ValidFrom = parsed.GetRequiredValue(from),
                            ValidTo = parsed.GetRequiredValue(to),
                            Documents = { parsed.GetValue(documents) ?? [] },
                        },
                        market.Options
                    ),
                ])
        );
    }

    private static Command Decide()
    {
        var id = new Argument<string>("SUBMISSION") { Description = "Its id, as `studies submissions` shows it." };
        var verdict = new Argument<string>("VERDICT") { Description = "It cannot be taken back." }.AcceptOnlyFromAmong(
            "validated",
            "invalid"
        );
        var reason = new Option<string>("--reason") { Description = "Why it is invalid." };
        return Server.Calling(
            new Command("decide", "Validate a submission, or find it invalid.") { id, verdict, reason },
            async (parsed, market) =>
                parsed.PrintRows([
                    await market.Postings.DecideSubmissionAsync(
                        new DecideSubmissionRequest
                        {
                            Market = market.Name,
                            Id = parsed.GetRequiredValue(id),
                            Verdict = parsed.GetRequiredValue(verdict),
                            Reason = parsed.GetValue(reason) ?? "",
                        },
                        market.Options
                    ),
                ])
        );
    }

    private static Command Part(
        string name,
        string description,
        Func<Administration, IReadOnlyList<IMessage>> rowsOf
    ) => Server.Calling(new Command(name, description), async (parsed, market) =>
        {
            var all = await market.Postings.GetAdministrationAsync(
                new AdministrationRequest { Market = market.Name },
                market.Options
            );
            var stderr = parsed.InvocationConfiguration.Error;
            await stderr.WriteAsync(
                string.Concat(
                    all.Problems.Select(problem => $"warning: {TextTable.Printable(problem)}{stderr.NewLine}")
                )
            );
            return parsed.PrintRows(rowsOf(all));
        });

    private static Option<string> Needed(string name, string description) =>
        new($"--{name}") { Description = description, Required = true };
}
