using System.Text.RegularExpressions;
using Capsettle.Contracts;
using Capsettle.Gateway.Api;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace Capsettle.Tests.Access;

/// <summary>A seller or LSE sees only its own, however it asks.</summary>
[Collection(nameof(Rivals))]
public partial class ScopeTests(Rivals rivals)
{
    /// <summary>Postings and studies need a study to have run, so PostingScopeTests and SettledRiskTests hold those.</summary>
    public static TheoryData<string, string> PartyMethods =>
        new(
            from method in FrontDoor.Services.SelectMany(service => service.Methods)
            from role in method.GetOptions()?.GetExtension(AccessExtensions.Access)?.Roles.Split(' ') ?? []
            where
                role is "seller" or "lse"
                && method.Name != "RequestReplacement"
                && method.Service != PostingService.Descriptor
                && method.Service != StudyService.Descriptor
            select (method.FullName, role)
        );

    [Theory]
    [MemberData(nameof(PartyMethods))]
    public async Task No_way_of_asking_shows_another_partys_names(string name, string role)
    {
        var method = FrontDoor.Services.SelectMany(service => service.Methods).Single(one => one.FullName == name);
        var (key, answers) = (
            Credentials.KeyOf(role == "seller" ? "seller:S1" : "lse:L1"),
            new List<(bool IsAnswered, string Text)>()
        );
        foreach (var request in RequestsFor(method, role).Distinct())
        {
            var (grpc, json) = (
                await rivals.Gateway.GrpcAsync(method, request, key),
                await rivals.Gateway.JsonAsync(method, request, key)
            );
            Assert.True(grpc.IsAnswered == json.IsAnswered, $"{request}: {grpc.Text} {json.Text}");

            // A refusal may repeat what was asked.
            var shown = Foreign(role, grpc.Text + json.Text).Except(grpc.IsAnswered ? [] : Foreign(role, $"{request}"));
            Assert.True(!shown.Any(), $"{request} shows {string.Join(", ", shown)}: {grpc.Text}");
            answers.Add(grpc);
        }

        Assert.True(answers.Exists(answer => answer.IsAnswered), answers[0].Text);
    }

    [Theory]
    [InlineData("/v1/charges", "MINE-G MINE-UNRATED SHARED")]
    [InlineData("/v1/gaps", "MINE-DR MINE-REG MINE-STRAY MINE-UNKNOWN MINE-UNRATED SHARED")]
    [InlineData("/v1/problems", "MINE-G MINE-STRAY MINE-UNKNOWN SHARED")]
    [InlineData("/v1/facts/meter_readings", "MINE-SITE")]
    [InlineData("/v1/facts/approvals", "MINE-R")]
    [InlineData("/v1/facts/capacity?pageSize=1&after=0", "SHARED")]
    [InlineData("/v1/facts/accreditation", "MINE-DR MINE-G MINE-SPARE SHARED")]
    [InlineData("/v1/statements", "MINE-G MINE-UNRATED SHARED")]
    public async Task A_seller_sees_its_own_where_an_operator_sees_the_others_too(string path, string names)
    {
        var (own, all) = (
            await rivals.Gateway.SendAsync("GET", path, Credentials.KeyOf("seller:S1")),
            await rivals.Gateway.SendAsync("GET", path.Split('?')[0], Credentials.KeyOf("operator"))
        );
        Assert.Equal(
            names,
            string.Join(
                ' ',
                Regex
                    .Matches(own.Body, @"MINE-\w+|SHARED")
                    .Select(match => match.Value)
                    .Distinct()
                    .Order(StringComparer.Ordinal)
            )
        );
        Assert.NotEmpty(Foreign("seller", all.Body));
    }

    [Theory]
    [InlineData(
        """{"facts": [{"capacity": {"resource": "MINE-G", "seller": "S1", "start": "2025-06-01", "end": "2026-05-31", "icapMw": "9"}}]}""",
        200
    )]
    [InlineData(
        """{"facts": [{"buyBids": {"id": "NEW", "seller": "S1", "deliveryYear": "2025/2026", "lda": "PECO", "ucapMw": "1"}}, {"replacements": {"id": "NEW", "seller": "S1", "resource": "MINE-G", "sourceType": "buy_bid", "source": "NEW", "ucapMw": "1", "start": "2025-07-01", "end": "2025-07-02", "submitted": "2025-06-01"}}]}""",
        200
    )]
    [InlineData(
        """{"facts": [{"capacity": {"resource": "THEIRS-G", "seller": "S1", "start": "2025-06-01", "end": "2026-05-31", "icapMw": "9"}}]}""",
        403
    )]
    [InlineData(
        """{"facts": [{"capacity": {"resource": "SHARED", "seller": "S2", "start": "2025-06-01", "end": "2026-05-31", "icapMw": "9"}}]}""",
        403
    )]
    [InlineData(
        """{"facts": [{"buyBids": {"id": " THEIRS-BID", "seller": "S1", "deliveryYear": "2025/2026", "lda": "PECO", "ucapMw": "1"}}]}""",
        403
    )]
    [InlineData("""{"facts": [{"withdrawn": true, "commitments": {"id": "THEIRS-G-S2", "seller": "S1"}}]}""", 403)]
    [InlineData(
        """{"facts": [{"transfers": {"id": "T", "resource": "SHARED", "fromSeller": "S2", "toSeller": "S1", "auction": "BRA", "ucapMw": "1", "start": "2025-07-01", "end": "2025-07-02"}}]}""",
        403
    )]
    [InlineData(
        """{"facts": [{"replacements": {"id": "NEW", "seller": "S1", "resource": "MINE-G", "sourceType": "buy_bid", "source": "THEIRS-BID", "ucapMw": "9", "submitted": "2025-06-01"}}]}""",
        403
    )]
    [InlineData(
        """{"derates": [{"resource": "SHARED", "seller": "S2", "start": "2025-07-01", "end": "2025-07-02", "icapMw": "1"}]}""",
        403
    )]
    public async Task A_what_if_changes_only_the_callers_own_facts(string body, int status)
    {
        var (own, whole) = (
            await rivals.Gateway.SendAsync("POST", "/v1/what-if", Credentials.KeyOf("seller:S1"), body),
            await rivals.Gateway.SendAsync("POST", "/v1/what-if", Credentials.KeyOf("operator"), body)
        );
        Assert.True((own.Status, whole.Status) == (status, 200), own.Body + whole.Body);
    }

    [Fact]
    public async Task A_caller_with_several_sub_accounts_names_one()
    {
        var token = rivals.Provider.Token("user-2", ["seller:S1", "seller:S2", "lse:L2", "another-programs-role"]);
        Assert.Contains(
            "seller: name one of S1, S2.",
            (await rivals.Gateway.SendAsync("GET", "/v1/charges?lse=L2", token)).Body
        );
        Assert.Contains("THEIRS-G", (await rivals.Gateway.SendAsync("GET", "/v1/charges?seller=S2", token)).Body);
        Assert.Equal(403, (await rivals.Gateway.SendAsync("GET", "/v1/statements?seller=S1&lse=L1", token)).Status);
        var me = Identity.Parser.ParseJson((await rivals.Gateway.SendAsync("GET", "/v1/me", token)).Body);
        Assert.Equal(
            "oidc:user-2 seller lse S1 S2 L2",
            string.Join(' ', [me.Name, .. me.Roles, .. me.Sellers, .. me.Lses])
        );
    }

    [Fact]
    public async Task A_scratch_market_is_its_makers_alone()
    {
        var prefix = Identity
            .Parser.ParseJson((await rivals.Gateway.SendAsync("GET", "/v1/me", Credentials.KeyOf("seller:S1"))).Body)
            .ScratchPrefix;
        var (mine, year) = (
            rivals.Gateway.As("seller:S1", $"{prefix}1"),
            new Fact
            {
                Years = new() { DeliveryYear = "2025/2026", Fpr = "1" },
            }
        );
        Assert.Equal(Outcome.Accepted, (await mine.SubmitAsync([year]))[0].Status);
        foreach (var other in new[] { "seller:S2", "publisher" })
        {
            Assert.Equal(
                403,
                (
                    await rivals.Gateway.SendAsync(
                        "GET",
                        $"/v1/facts/years?market={mine.Name}",
                        Credentials.KeyOf(other)
                    )
                ).Status
            );
            Assert.Equal(
                403,
                (await rivals.Gateway.SendAsync("DELETE", $"/v1/markets/{mine.Name}", Credentials.KeyOf(other))).Status
            );
        }

        Assert.Equal(
            StatusCode.PermissionDenied,
            (
                await Assert.ThrowsAsync<RpcException>(() => rivals.Gateway.As("seller:S1").SubmitAsync([year]))
            ).StatusCode
        );
        Assert.Equal(
            200,
            (
                await rivals.Gateway.SendAsync("DELETE", $"/v1/markets/{mine.Name}", Credentials.KeyOf("seller:S1"))
            ).Status
        );
    }

    private static IEnumerable<string> Foreign(string role, string text) =>
        (role == "seller" ? NotS1s() : NotL1s()).Matches(text).Select(match => match.Value).Distinct();

    [GeneratedRegex(@"THEIRS-\w+|\b(S2|L1|L2)\b")]
    private static partial Regex NotS1s();

    [GeneratedRegex(@"(THEIRS|MINE)-\w+|\b(SHARED|S1|S2|L2)\b")]
    private static partial Regex NotL1s();

    /// <summary>Every combination of blank, the caller's own, the other's, and a near miss, for each field that can name something.</summary>
    private IEnumerable<IMessage> RequestsFor(MethodDescriptor method, string role)
    {
        object[] statements = [.. rivals.Statements.Values.Cast<object>()];
        var choices = new Dictionary<string, object[]>
        {
            ["seller"] = ["", "S1", "S2"],
            ["lse"] = ["", "L1", "L2"],
            ["resource"] = ["", "MINE-G", "SHARED-2", "THEIRS-G", "THEIRS-F"],
            ["id"] = method.InputType == ListRequest.Descriptor ? ["", "THEIRS-R"] : ["MINE-R", "THEIRS-R", "THEIRS-Q"],
            ["number"] = statements,
            ["statement"] = [0L, .. statements],
            ["table"] = [.. FactTable.All.Select(table => table.Name)],
            ["date"] = ["2025-07-01"],
            ["today"] = ["2025-06-15"],
            ["charge"] = ["deficiency", "rating_test"],
            ["against"] = method.InputType.FindFieldByName("statement") is null ? ["earlier"] : [0L, 1L, 2L],
        };
        return method
            .InputType.Fields.InDeclarationOrder()
            .Where(field => choices.ContainsKey(field.Name))
            .Aggregate(
                (IEnumerable<IMessage>)[method.InputType.Parser.ParseJson(Bodies(method.Name, role))],
                (requests, field) =>
                    requests.SelectMany(
                        _ => choices[field.Name],
                        (request, value) =>
                        {
                            var copy = method.InputType.Parser.ParseFrom(request.ToByteArray());
                            field.Accessor.SetValue(copy, value);
                            return copy;
                        }
                    )
            );
    }

    private static string Bodies(string method, string role) =>
        (method, role) switch
        {
            ("WhatIf", "seller") =>
                """{"derates": [{"resource": "SHARED", "start": "2025-07-01", "end": "2025-08-31", "icapMw": "1"}], "facts": [{"withdrawn": true, "prices": {"deliveryYear": "2025/2026", "auction": "BRA", "lda": "RTO"}}]}""",
            ("WhatIf", _) =>
                """{"facts": [{"prices": {"deliveryYear": "2025/2026", "auction": "BRA", "lda": "RTO", "price": "300"}}, {"classRatings": {"elccClass": "wind", "deliveryYear": "2025/2026", "rating": "0.3"}}]}""",
            ("Reconcile", _) => """{"billed": [{"period": "2025-08", "amount": "9000000"}]}""",
            _ => "{}",
        };
}
