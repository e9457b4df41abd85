using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Jobs;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Nodes;

namespace Capsettle.Elcc.Postings;

/// <summary>How a market's submissions, cohorts and floors stand against one study.</summary>
internal static class Standing
{
    public static DateOnly Today(Node node) => EasternTime.Of(node.Clock.GetUtcNow()).Day;

    public static DateOnly Today(Change change) =>
        EasternTime.Of(DateTimeOffset.FromUnixTimeMilliseconds(change.Stamp.At)).Day;

    public static async Task<OutlookInputs> InputsAsync(Node node, string market, CancellationToken cancel)
    {
        var facts = await node.ReadAsync(market, RegisteredAsync, cancel);
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        return facts with { Postings = await new PostingStore(session, Markets.OrLive(market)).RecordsAsync() };
    }

    /// <summary>The facts of the register, which every book holds.</summary>
    public static Task<OutlookInputs> RegisteredAsync(MarketBooks books) =>
        books.ReadAsync(null, (ElccBook common) => common.Register.Inputs());

    /// <summary>A market outlives its studies, so a fact about something that this one lacks is set aside, not refused.</summary>
    public static (OutlookInputs Inputs, List<string> LeftOut) Concerning(Study study, OutlookInputs market)
    {
        var resources = study.ElccResources.Select(resource => resource.Name).ToHashSet();
        var classes = study.ElccResources.Select(RatedClass.NameOf).ToHashSet();
        var inputs = market with
        {
            Submissions = [.. market.Submissions.Where(row => resources.Contains(row.Resource))],
            Claims = [.. market.Claims.Where(row => resources.Contains(row.Resource))],
            Floors = [.. market.Floors.Where(row => classes.Contains(row.Class))],
        };
        return (
            inputs,
            [
                .. market
                    .Submissions.Select(row => row.Resource)
                    .Union(market.Claims.Select(row => row.Resource))
                    .Except(resources)
                    .Select(name =>
                        $"'{name}' is no ELCC Resource of the study, so its submissions and cohort are left out."
                    ),
                .. market
                    .Floors.Select(row => row.Class)
                    .Except(classes)
                    .Select(name => $"'{name}' is no ELCC class of the study, so its floors are left out."),
            ]
        );
    }

    /// <summary>One fact that cannot stand is named, and does not hide the rest.</summary>
    public static Administration Of(string id, StudyOrder order, OutlookInputs market, DateOnly today)
    {
        var (inputs, problems) = Concerning(
            order.Study,
            market with
            {
                Forecast = order.Inputs.Forecast,
                Groups = order.Inputs.Groups,
            }
        );
        while (
            OutlookChecks
                .Problems(order.Study, inputs)
                .Where(problem => problem.Table is "submissions" or "cohorts" or "floors")
                .ToList()
                is [_, ..] found
        )
        {
            var faulty = found.Select(problem => (problem.Table, problem.Key)).ToHashSet();
            problems.AddRange(found.Select(problem => $"{problem}"));
            inputs = inputs with
            {
                Submissions = [.. inputs.Submissions.Where(row => !faulty.Contains(("submissions", row.Key())))],
                Claims = [.. inputs.Claims.Where(row => !faulty.Contains(("cohorts", row.Resource)))],
                Floors = [.. inputs.Floors.Where(row => !faulty.Contains(("floors", row.Key())))],
            };
        }

        var submissions = new Submissions(order.Study, inputs.Submissions);
        return new Administration
        {
            Today = today.ToText(),
            Study = id,
            Deadlines = { Deadlines.Of(order.Study, inputs, today).Select(AdministrationRows.Of) },
            Submissions =
            {
                inputs
                    .Submissions.Where(row => row.Submitted <= today)
                    .Select(row => AdministrationRows.Of(row, submissions, today)),
            },
            Cohorts = { inputs.Claims.Select(claim => AdministrationRows.Of(claim, today)) },
            Floors = { FloorReview.Posted(inputs, today).Select(floor => AdministrationRows.Of(floor, today)) },
            Problems = { problems },
        };
    }
}
