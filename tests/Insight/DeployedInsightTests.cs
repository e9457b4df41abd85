using Capsettle.Contracts;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

[Collection(nameof(Deployment))]
public class DeployedInsightTests(Deployment deployment)
{
    [Fact]
    public async Task A_deployment_answers_as_a_case_folder_does_and_looks_back_to_a_close()
    {
        await deployment.ReadyAsync();
        using var scratch = new Scratch();
        Scenario Derated(decimal icap) =>
            new Scenario(2025).Unit("U1", 100, 100).Derate("U1", "2025-07-07", "2025-07-08", icap).Unit("U2", 50, 40);
        Derated(80).WriteTo(scratch["first"]);
        Derated(90).WriteTo(scratch["second"]);
        await File.WriteAllTextAsync(
            scratch["billed.csv"],
            "month,lse,seller,amount\n2025-07,L1,,9600\n2025-07,,S1,12000\n",
            TestContext.Current.CancellationToken
        );
        string[] explain =
        [
            "explain",
            "--date",
            "2025-07-07",
            "--charge",
            "deficiency",
            "--seller",
            "S1",
            "--resource",
            "U1",
        ];
        await OnServer("load", scratch["first"]);
        string[][] questions =
        [
            explain,
            ["what-if", "--derate", "resource=U2,start=2025-08-01,end=2025-08-02,icap_mw=0"],
            ["advise", "--seller", "S1", "--today", "2025-07-01"],
            ["reconcile", "--billed", scratch["billed.csv"]],
            ["month-end", "--as-of", "2025-07-07"],
        ];
        foreach (var question in questions)
        {
            Assert.Equal((await Run.Of([.. question, scratch["first"]])).Output, await OnServer(question));
        }

        await OnServer("close", "2025-W28", "--early");
        await OnServer("load", scratch["second"]);
        await OnServer("close", "2025-W28", "--early");
        var statements = (await OnServer("statements", "list", "--seller", "S1", "--json"))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(Statement.Parser.ParseJson)
            .ToList();
        Assert.Equal(
            4800m,
            Arithmetic.Check(
                Explanation.Parser.ParseJson(
                    await OnServer([.. explain, "--statement", $"{statements[0].Number}", "--json"])
                )
            )
        );
        Assert.Contains("icap_mw 80 -> 90", await OnServer("diff", "--statement", $"{statements[1].Number}"));

        async Task<string> OnServer(params string[] args)
        {
            var run = await deployment.RunAsync([.. args, "--market", "insight"]);
            Assert.True(run.Status == 0, run.Errors + run.Output);
            return run.Output;
        }
    }
}
