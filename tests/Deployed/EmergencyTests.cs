using Capsettle.Tests.Emergencies;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Deployed;

[Collection(nameof(Deployment))]
public class EmergencyTests(Deployment deployment)
{
    [Theory]
    [MemberData(nameof(ReferenceCaseTests.Names), MemberType = typeof(ReferenceCaseTests))]
    public async Task A_reference_case_matches_to_the_cent_through_the_running_services(string name)
    {
        var folder = ReferenceCaseTests.Folder(name);
        ReferenceCaseTests.AssertMatches(
            name,
            await Run.Settle(folder, "--server", (await deployment.ReadyAsync()).Url)
        );
    }
}
