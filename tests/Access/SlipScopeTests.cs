using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Access;

[Collection(nameof(Rivals))]
public class SlipScopeTests(Rivals rivals)
{
    [Fact]
    public async Task A_party_is_warned_of_its_slips_unless_the_hint_draws_on_another()
    {
        var market = new Scenario(2025)
            .Change("prices", "", "price=8.21")
            .Unit("OWN", 10, 5000)
            .Unit("SHARED", 10, 8, "unlimited")
            .Owner("SHARED", "S2", 77, 8)
            .Tested("SHARED", 87_000, 87)
            .Unit("THEIRS", 10, 5, seller: "s1")
            .Unit("THEIRS-2", 10, 5, seller: "s1")
            .Unit("THEIRS-3", 10, 5, seller: "s1")
            .Add("obligations", "lse=l1 zone=BGE $all ucap_mw=5", "lse=l1 zone=PS $all ucap_mw=5");
        await rivals.LoadAsync("slips", market);

        Assert.Equal(
            [
                "capacity name",
                "commitments name",
                "commitments scale",
                "obligations name",
                "prices range",
                "rating_tests scale",
            ],
            await WarningsAsync("operator")
        );
        Assert.Equal(["commitments scale", "prices range"], await WarningsAsync("seller:S1"));
        Assert.Equal(["prices range"], await WarningsAsync("lse:L1"));
    }

    private async Task<IEnumerable<string>> WarningsAsync(string role)
    {
        var answer = await rivals.Gateway.SendAsync("GET", "/v1/problems?market=slips", Credentials.KeyOf(role));
        var problems = ListProblemsResponse.Parser.ParseJson(answer.Body).Problems;
        return problems.Select(problem => $"{problem.Table} {problem.Check}").Order(StringComparer.Ordinal);
    }
}
