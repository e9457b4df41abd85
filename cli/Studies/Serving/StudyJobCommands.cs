using System.CommandLine;
using System.Text;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Jobs;
using Capsettle.Files;
using Capsettle.Files.Studies;
using Capsettle.Files.Tables;
using Google.Protobuf;

namespace Capsettle.Cli.Studies;

/// <summary>Studies as jobs on a server.</summary>
internal static class StudyJobCommands
{
    // A longer study is compressed, to stay well within what a server takes in one request.
    private const int LongestSentAsText = 8 << 20;

    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(200);

    public static Argument<string> Id { get; } = new("ID") { Description = "The study's id." };

    private static Option<bool> Wait { get; } =
        new("--wait")
        {
            Description = "Wait for its end, and print its result. Ctrl-C stops the waiting, not the study.",
        };

    public static Command Create()
    {
        var command = new Command(
            "studies",
            "Run studies on a server, post their ratings, and administer submissions, cohorts and floors."
        )
        {
            Start(),
            List(),
            Show(),
            Cancel(),
            Pack(),
        };
        PostingServerCommands.All().ToList().ForEach(command.Add);
        return command;
    }

    private static Command Start()
    {
        var kind = new Argument<string>("KIND") { Description = "What to run." }.AcceptOnlyFromAmong(
            StudyJob.Adequacy,
            StudyJob.Elcc,
            StudyJob.Outlook,
            StudyJob.Risk
        );
        var folder = new Argument<string?>("STUDY")
        {
            Description = "The study's folder.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var example = new Option<bool>("--example")
        {
            Description = "In place of a folder: the server's own example, whose fleet and weather are made up.",
        };
        var id = new Option<string>("--id")
        {
            Description = "An id of your choosing, with which starting it again starts nothing.",
        };
        var trials = new Option<int?>("--trials") { Description = "Simulated years in all." };
        var precision = new Option<double?>("--precision")
        {
            Description = "In place of --trials: the standard error to reach.",
        };
        var seed = new Option<long?>("--seed") { Description = "Picks the random draws." };
        var method = new Option<string>("--method") { Description = "How classes are rated." }.AcceptOnlyFromAmong(
            "average",
            "marginal"
        );
        var floors = new Option<bool?>("--floors")
        {
            Description = "Apply the floors of RAA Schedule 9.1 J in an outlook.",
        };
        var loadScale = new Option<double?>("--load-scale")
        {
            Description =
                "Multiplies the load. An elcc study is then rated at this scale, in place of being calibrated.",
        };
        var seller = new Option<string>("--seller")
        {
            Description = "For risk: the seller whose charges are priced, from the market's own facts.",
        };
        var command = new Command("start", "Queue a study.")
        {
            kind,
            folder,
            example,
            id,
            trials,
            precision,
            seed,
            method,
            floors,
            loadScale,
            seller,
            RiskCommand.Year,
            RiskCommand.BalancingRatio,
            Wait,
        };
        ReadFlags.AddTo(command);
        return Server.Calling(command, async (parsed, market) =>
        {
            var path = parsed.GetValue(folder);
            var request =
                parsed.GetValue(example) == path is null
                    ? new StartStudyRequest
                    {
                        Market = market.Name,
                        Id = parsed.GetValue(id) ?? StudyJob.NewId(),
                        Kind = parsed.GetRequiredValue(kind),
                        Method = parsed.GetValue(method) ?? "",
                        Seller = parsed.GetValue(seller) ?? "",
                        DeliveryYear = parsed.GetValue(RiskCommand.Year) ?? "",
                        BalancingRatio = $"{parsed.GetValue(RiskCommand.BalancingRatio)}",
                    }
                    : throw new UsageException("Give a study's folder or --example, and not both.");
            var pack = path is null ? null : PackOf(parsed, path, request.Kind == StudyJob.Outlook);
            if (path is not null && pack is null)
            {
                return ExitStatus.BadInput;
            }

            var json = pack is null ? "" : StudyJson.Write(pack);
            if (json.Length > LongestSentAsText)
            {
                request.StudyGzip = ByteString.CopyFrom(StudyPack.Compress(json));
            }
            else
            {
                request.StudyJson = json;
            }

            request.Example = path is null;
            request.Name = path is null ? "example" : TextTable.Printable(new DirectoryInfo(path).Name);
            Given(trials, value => request.Trials = value);
            Given(precision, value => request.Precision = value);
            Given(seed, value => request.Seed = value);
            Given(floors, value => request.Floors = value);
            Given(loadScale, value => request.LoadScale = value);
            var job = await market.Studies.StartStudyAsync(request, market.Options);
            if (parsed.GetValue(Wait))
            {
                await parsed.InvocationConfiguration.Error.WriteLineAsync($"Started study {job.Id}.");
            }

            return await ShowAsync(parsed, market, job, pack?.Warnings);

            void Given<T>(Option<T?> option, Action<T> set)
                where T : struct
            {
                if (parsed.GetValue(option) is { } value)
                {
                    set(value);
                }
            }
        });
    }

    private static Command List() =>
        Server.Calling(new Command("list", "List the market's studies, the newest first."), async (parsed, market) =>
        {
            var jobs = new List<StudyJob>();
            var request = new ListStudiesRequest { Market = market.Name };
            do
            {
                var page = await market.Studies.ListStudiesAsync(request, market.Options);
                jobs.AddRange(page.Studies);
                request.PageToken = page.NextPageToken;
            } while (request.PageToken.Length > 0);
            return parsed.PrintRows(jobs, "id", "kind", "name", "state", "started_at", "started_by", "ended_at");
        });

    private static Command Show() =>
        Server.Calling(
            new Command("show", "Show a study's progress, or its result once it is done.") { Id, Wait },
            async (parsed, market) =>
                await ShowAsync(
                    parsed,
                    market,
                    await market.Studies.GetStudyAsync(
                        new StudyRequest { Market = market.Name, Id = parsed.GetRequiredValue(Id) },
                        market.Options
                    )
                )
        );

    private static Command Cancel() =>
        Server.Calling(
            new Command("cancel", "Stop a study that is queued or running.") { Id },
            async (parsed, market) =>
            {
                var job = await market.Studies.CancelStudyAsync(
                    new StudyRequest { Market = market.Name, Id = parsed.GetRequiredValue(Id) },
                    market.Options
                );
                return parsed.Print(job, output => StudyText.Write(output, job));
            }
        );

    private static Command Pack()
    {
        var folder = new Argument<string>("STUDY") { Description = "The study's folder." };
        var file = new Option<string>("--out")
        {
            Description = "The file to write. It is compressed if its name ends in .gz.",
            HelpName = "FILE",
            Required = true,
        };
        var command = new Command("pack", "Write a study as the JSON that the API takes in study_json.")
        {
            folder,
            file,
        };
        ReadFlags.AddTo(command);
        command.SetAction(parsed =>
        {
            if (PackOf(parsed, parsed.GetRequiredValue(folder), isOutlook: true) is not { } pack)
            {
                return ExitStatus.BadInput;
            }

            var json = StudyJson.Write(pack);
            var path = parsed.GetRequiredValue(file);
            File.WriteAllBytes(
                path,
                path.EndsWith(".gz", StringComparison.Ordinal) ? StudyPack.Compress(json) : Encoding.UTF8.GetBytes(json)
            );
            return ExitStatus.Done;
        });
        return command;
    }

    /// <summary>Null once its errors have been printed.</summary>
    private static StudyPack? PackOf(ParseResult parsed, string path, bool isOutlook)
    {
        var findings = new Findings();
        var folder = StudyFolder.Read(new DiskPath(path), ReadFlags.From(parsed), findings);
        var inputs = isOutlook ? OutlookReader.Read(folder) : new();
        string[] ofFiles = [.. folder.Source.Warnings()];
        if (
            inputs.Auctions.Count
                + inputs.Submissions.Count
                + inputs.Claims.Count
                + inputs.Floors.Count
                + inputs.Postings.Count
            > 0
        )
        {
            findings.Warn(
                new(
                    path,
                    null,
                    null,
                    "a server uses its own market's auctions, submissions, cohorts, floors and postings. `capsettle load` sends it this folder's first four."
                )
            );
        }

        return findings.Report(parsed.InvocationConfiguration.Error)
            ? null
            : new StudyPack(folder.Study)
            {
                Forecast = inputs.Forecast,
                Groups = inputs.Groups,
                Warnings = ofFiles,
            };
    }

    /// <param name="printed">Warnings that standard error has had already.</param>
    private static async Task<int> ShowAsync(
        ParseResult parsed,
        MarketClient market,
        StudyJob job,
        IEnumerable<string>? printed = null
    )
    {
        var request = new StudyRequest { Market = market.Name, Id = job.Id };
        var stderr = parsed.InvocationConfiguration.Error;
        using (var progress = new ProgressLine(stderr))
        {
            for (
                ;
                parsed.GetValue(Wait) && !job.HasEnded;
                job = await market.Studies.GetStudyAsync(request, market.Options)
            )
            {
                progress.Show(StudyText.Progress(job));
                await Task.Delay(LookAgain, market.Options.CancellationToken);
            }
        }

        if (job.State != StudyJob.Done)
        {
            var status =
                !parsed.GetValue(Wait) ? ExitStatus.Done
                : job.State == StudyJob.Failed ? ExitStatus.BadInput
                : ExitStatus.Failed;
            return parsed.Print(job, output => StudyText.Write(output, job), status);
        }

        var report = await market.Studies.GetStudyReportAsync(request, market.Options);
        await stderr.WriteAsync(
            string.Concat(
                report
                    .Warnings.Except(printed ?? [])
                    .Select(warning => $"warning: {TextTable.Printable(warning)}{stderr.NewLine}")
            )
        );
        return parsed.Print(report, output => StudyText.Write(output, report));
    }
}
