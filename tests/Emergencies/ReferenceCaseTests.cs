using Capsettle.Tests.Support;

namespace Capsettle.Tests.Emergencies;

/// <summary>The cases of emergencies in the reference folder, whose figures come from a separate calculation.</summary>
public class ReferenceCaseTests
{
    public static TheoryData<string> Names =>
        ["one-hour", "stop-loss", "demand-netting", "rating-falls-in-a-storm", "storm-2022", "storm-2026"];

    public static string Folder(string name) => Repo.Shared("bill-cases", name);

    internal static void AssertMatches(string name, Run run)
    {
        Assert.True(run.Status == 0, run.Errors + run.Output);
        WorkedCase.AssertBillMatches(Folder(name), run);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_reference_case_matches_to_the_cent(string name) =>
        AssertMatches(name, await Run.Settle(Folder(name)));
}
