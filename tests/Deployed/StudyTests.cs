using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Tests.Elcc;

namespace Capsettle.Tests.Deployed;

[Collection(nameof(Deployment))]
public sealed class StudyTests(Deployment deployment)
{
    [Fact]
    public async Task Two_replicas_share_a_study_and_it_survives_one_being_killed()
    {
        // One thread each, so that the study lasts long enough on a machine of any size.
        const string Cores = "DOTNET_PROCESSOR_COUNT";
        Host[] replicas = [(await deployment.ReadyAsync())[Services.Elcc], deployment.NewReplica(Services.Elcc)];
        var (client, study) = (
            deployment.Client("shared-study"),
            Made.Example.With(settings => settings with { Trials = 40_000 })
        );
        try
        {
            await replicas[0].KillAsync();
            foreach (var replica in replicas)
            {
                replica.Settings[Cores] = "1";
                replica.Start();
            }

            await Task.WhenAll(replicas.Select(replica => replica.ReadyAsync()));
            await client.Studies.StartStudyAsync(
                new(StudyServer.Request(StudyJob.Elcc, study, "shared")) { Market = client.Name },
                client.Options
            );
            await StudyServer.UntilAsync(client, "shared", job =>
                job.Workers.Count(worker => worker is { State: "working", Chunks: > 0 }) == 2
            );
            await replicas[1].KillAsync();
            var killed = $":{replicas[1].ProcessId}:";
            var heldChunks = (bool)
                (
                    await deployment.SqlAsync(
                        $"select exists (select from elcc.study_chunks where outcome is null and worker like '%{killed}%')"
                    )
                )!;

            var report = await StudyServer.ReportAsync(client, "shared");
            Assert.Equal(StudyJson.Write(study.Elcc()), report.ResultJson);

            // Unless it died between two claims, the study could end only by taking over its chunks.
            Assert.True(
                !heldChunks || report.Study.Workers.Single(worker => worker.Name.Contains(killed)).State == "lost"
            );
            Assert.Equal(0, report.Study.Workers.Sum(worker => worker.Chunks) % Round.Chunks);
            Assert.Equal(
                0L,
                await deployment.SqlAsync("select count(*) from elcc.study_chunks where market = 'shared-study'")
            );
        }
        finally
        {
            replicas[0].Settings.Remove(Cores);
            await Task.WhenAll(replicas.Select(replica => replica.KillAsync()));
        }
    }

    [Fact]
    public async Task Facts_sent_as_events_shape_an_outlook_whose_end_posting_and_submissions_are_announced()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "announced-study");
        var client = deployment.Client("announced-study");
        await outsider.PublishAsync([
            .. StudyServer
                .Solar(400)
                .Select(row => new Fact
                {
                    Revision = 1,
                    Forecast = new()
                    {
                        Class = row.Class,
                        DeliveryYear = $"{row.Year}",
                        NameplateMw = $"{row.NameplateMw}",
                    },
                }),
            new Fact
            {
                Revision = 1,
                Cohorts = new()
                {
                    Resource = "sun",
                    Milestone = "isa",
                    Reached = "2024-05-02",
                    Attested = "2024-05-01",
                },
            },
        ]);
        await outsider.HearOutcomesAsync();
        Assert.Equal("attested", outsider.Outcomes.SelectMany(outcome => outcome.Faults).Distinct().Single().Field);

        await client.Studies.StartStudyAsync(
            new(StudyServer.Request(StudyJob.Outlook, Made.Mixed(600), "ten")) { Market = client.Name },
            client.Options
        );
        await outsider.HearUntilAsync(() => outsider.Data("studyjob").Any(), "the study ends");
        var posting = await client.Postings.PostStudyAsync(
            new PostStudyRequest { Market = client.Name, Study = "ten" },
            client.Options
        );
        var submission = await client.Postings.SubmitInformationAsync(
            new SubmitInformationRequest
            {
                Market = client.Name,
                Resource = "battery",
                Parameter = "mw",
                Value = "90",
                ValidFrom = "2030/2031",
                ValidTo = "2030/2031",
            },
            client.Options
        );
        await outsider.HearUntilAsync(
            () => outsider.Data("ratingposting").Any() && outsider.Data("submissionrow").Any(),
            "the posting and the submission are announced"
        );

        Assert.Equal(posting, RatingPosting.Parser.ParseJson(outsider.Data("ratingposting").First().ToJsonString()));
        Assert.Equal(submission, SubmissionRow.Parser.ParseJson(outsider.Data("submissionrow").First().ToJsonString()));
        Assert.Equal(400, posting.Years[0].Classes.Single(rated => rated.ElccClass == "solar").NameplateMw);
        Assert.Equal(
            "ten",
            (
                await client.Postings.GetAdministrationAsync(
                    new AdministrationRequest { Market = client.Name },
                    client.Options
                )
            ).Study
        );
    }
}
