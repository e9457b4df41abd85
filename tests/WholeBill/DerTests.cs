using Capsettle.Tests.Support;

namespace Capsettle.Tests.WholeBill;

public class DerTests
{
    [Fact]
    public async Task Sellers_share_the_shortfall_by_their_commitments_and_owe_no_load_test()
    {
        var run = await Registered(2028)
            .Owner("D", "S2", 10, 2)
            .Add("load_tests", "registration=A date=2029-01-10 reduction_mw=8")
            .Settle();

        // 6 + 2 - 8 x 0.5 = 4 MW.
        Assert.Equal(["der_test S1 D rpm 3 240 720.00", "der_test S2 D rpm 1 240 240.00"], run.On("2028-07-01"));
        Assert.Contains("2028-07 L1 der_test_credit -29760.00", run.Show("bill", "month party line amount"));
    }

    [Fact]
    public async Task It_needs_a_test_and_a_posted_factor()
    {
        Assert.Equal(["D load_test 2028-06-01 2029-05-31"], (await Registered(2028).Settle(3)).Gaps);
        var unrated = await Registered(2028).Drop("accreditation").Settle(3);
        Assert.Contains("D factor 2028-06-01 2029-05-31", unrated.Gaps);
    }

    [Fact]
    public async Task It_is_replaced_as_a_demand_resource_is() =>
        Assert.Equal(
            "balance_of_year",
            await Registered(2028)
                .Add("load_tests", "registration=A date=2029-01-10 reduction_mw=20")
                .Unit("SPARE", 10, 0)
                .Add(
                    "replacements",
                    "id=R seller=S1 resource=D source_type=resource source=SPARE ucap_mw=1 start=2028-07-01 end=2028-07-31 submitted=2028-05-01"
                )
                .Reasons()
        );

    [Fact]
    public async Task It_is_refused_before_2028() =>
        Assert.Contains(
            "D is of type der, which may be committed only from 2028/2029",
            (await Registered(2027).Settle(2)).Errors
        );

    private static Scenario Registered(int startYear) =>
        new Scenario(startYear)
            .Unit("D", 20, 6, "der", factor: 0.5m)
            .Add("registrations", "registration=A resource=D delivery_year=$year nominated_mw=20");
}
