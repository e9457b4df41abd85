using System.Text.RegularExpressions;
using Capsettle.Tests.WholeBill;

namespace Capsettle.Tests.Access;

/// <summary>A party sees its own lines of the whole bill, and nobody else's.</summary>
[Collection(nameof(Rivals))]
public class WholeBillScopeTests(Rivals rivals)
{
    private const string Day = "date=2025-07-01";

    [Fact]
    public async Task Lines_posted_rows_and_explanations_name_only_the_callers_own()
    {
        await rivals.LoadAsync(
            "whole",
            Scenarios
                .Whole()
                .Add("obligations", "lse=L2 zone=PECO $all ucap_mw=300")
                .Add("zones", "delivery_year=$year zone=PECO scaling_factor=1")
                .Unit("MINE", 10, 10)
                .Unit("THEIRS", 10, 10, seller: "S2")
                .Prd(5, 11)
                .Add(
                    "posted_lines",
                    "id=OF-S1 party=S1 line=export_charge $all mw=1 rate=1",
                    "id=OF-S2 party=S2 line=export_charge $all mw=1 rate=1",
                    "id=OF-L1 party=L1 line=export_credit $all mw=1 rate=1",
                    "id=OF-L2 party=L2 line=export_credit $all mw=1 rate=1"
                )
        );

        foreach (var path in new[] { "market-lines?", "market-lines?packed=true", "bill?", "facts/posted_lines?" })
        {
            Assert.Equal("200 S1", await PartiesInAsync("seller:S1", path));
            Assert.Equal("200 L1", await PartiesInAsync("lse:L1", path));
        }

        Assert.Equal("200 FLEX L1 L2 S1 S2", await PartiesInAsync("operator", "market-lines?"));
        Assert.Equal(
            "200 S1",
            await PartiesInAsync("seller:S1", $"explanations/charge?{Day}&charge=prd_compliance_credit")
        );
        Assert.Equal(
            "200 L1",
            await PartiesInAsync("lse:L1", $"explanations/credit?{Day}&charge=locational_reliability")
        );
        Assert.StartsWith("403", await PartiesInAsync("seller:S1", "market-lines?lse=L1"));
        Assert.StartsWith(
            "403",
            await PartiesInAsync("lse:L1", $"explanations/credit?{Day}&charge=export_credit&lse=L2")
        );
        Assert.Equal(
            "404 S1",
            await PartiesInAsync("seller:S1", $"explanations/charge?{Day}&charge=export_charge&row=OF-S2")
        );
    }

    private async Task<string> PartiesInAsync(string role, string path)
    {
        var reply = await rivals.Gateway.SendAsync("GET", $"/v1/{path}&market=whole", Credentials.KeyOf(role));
        var names = Regex.Matches(reply.Body, @"\b([SL][12]|FLEX)\b").Select(match => match.Value);
        return $"{reply.Status} {string.Join(' ', names.Distinct().Order(StringComparer.Ordinal))}";
    }
}
