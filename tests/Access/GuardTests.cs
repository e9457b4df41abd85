using System.Net;
using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Capsettle.Tests.Support;
using Grpc.Core;

namespace Capsettle.Tests.Access;

/// <summary>Settings, limits, and a host without access control.</summary>
[Collection(nameof(Rivals))]
public class GuardTests(Rivals rivals)
{
    private const string Key = "0123456789abcdef0123456789abcdef";

    [Theory]
    [InlineData("0.0.0.0:8080", "", "0.0.0.0:8080 is beyond loopback, and access control is off")]
    [InlineData("[::]:8080", $"SERVICE_KEY={Key}", "is beyond loopback")]
    [InlineData("127.0.0.1:1", $"SERVICE_KEY={Key}", "is set, but callers need no credential")]
    [InlineData("127.0.0.1:1", "API_KEYS=#", "SERVICE_KEY is not set")]
    [InlineData("127.0.0.1:1", "API_KEYS=# SERVICE_KEY=short", "at least 32 characters")]
    [InlineData("127.0.0.1:1", $"API_KEYS={Key}", "CAPSETTLE_API_KEYS, line 1: a line such as")]
    [InlineData(
        "127.0.0.1:1",
        $$"""API_KEYS={"name":"a","sha256":"{{Key}}","roles":["operator"]}""",
        "line 1: sha256:"
    )]
    [InlineData(
        "127.0.0.1:1",
        $$"""API_KEYS={"name":"a","sha256":"{{Key}}{{Key}}","roles":["seller"]}""",
        "line 1: roles:"
    )]
    [InlineData(
        "127.0.0.1:1",
        $$"""API_KEYS={"name":"a","sha256":"{{Key}}{{Key}}","roles":["operator"],"expiry":"2030-01-01"}""",
        "line 1: a line such as"
    )]
    [InlineData("127.0.0.1:1", "API_KEYS_FILE=absent", "CAPSETTLE_API_KEYS_FILE: ")]
    [InlineData("127.0.0.1:1", "OIDC_ISSUER=http://issuer.invalid", "not an https:// address")]
    [InlineData("127.0.0.1:1", "OIDC_ISSUER=https://issuer.invalid", "OIDC_AUDIENCE is not set")]
    [InlineData("127.0.0.1:1", "RATE_LIMIT=0", "RATE_LIMIT: '0' is not")]
    public void Unsafe_or_bad_settings_are_refused_without_quoting_a_secret(string listen, string given, string cause)
    {
        var settings = given
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(one => one.Split('=', 2))
            .ToDictionary(one => Settings.Prefix + one[0], one => one[1]);
        var error = Assert.Throws<SettingException>(() =>
            new AccessControl(new Settings(settings.GetValueOrDefault), IPEndPoint.Parse(listen)).KeyForServices()
        );
        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain(Key, error.Message);
    }

    [Fact]
    public async Task Without_access_control_no_web_page_of_another_site_can_drive_the_host()
    {
        await using var open = await new Guarded(rivals.Peers, _ => []).StartAsync();
        var port = new Uri(open.Url).Port;
        string[][] admitted =
        [
            [],
            [$"Origin: {open.Url}"],
            [$"Host: localhost:{port}", $"Origin: http://localhost:{port}"],
            [$"Host: [::1]:{port}"],
        ];
        string[][] refused =
        [
            ["Origin: https://other.invalid"],
            ["Origin: null"],
            ["Origin: http://127.0.0.1:1"],
            [$"Host: other.invalid:{port}", $"Origin: http://other.invalid:{port}"],
            ["Host: localhost.other.invalid"],
        ];
        var replies = await Task.WhenAll(
            admitted.Concat(refused).Select(headers => open.SendAsync("POST", "/v1/catch-up", null, "{}", headers))
        );
        Assert.Equal(
            [.. admitted.Select(_ => 200), .. refused.Select(_ => 403)],
            replies.Select(reply => reply.Status)
        );
    }

    [Fact]
    public async Task A_caller_over_its_rate_is_told_so_and_others_carry_on()
    {
        await using var gateway = await new Guarded(rivals.Peers, _ =>
            new() { ["API_KEYS"] = Credentials.Entries, ["RATE_LIMIT"] = "1" }
        ).StartAsync();
        var replies = await Task.WhenAll(
            Enumerable.Range(0, 60).Select(_ => gateway.SendAsync("GET", "/v1/me", Credentials.KeyOf("billing")))
        );
        Assert.InRange(replies.Count(reply => reply.Status == 200), 10, 59);
        Assert.All(replies.Where(reply => reply.Status != 200), reply =>
            Assert.Equal(
                (429, "1", true),
                (reply.Status, $"{reply.Headers.RetryAfter}", reply.Body.Contains("limit of 1 calls a second"))
            )
        );
        Assert.Equal(200, (await gateway.SendAsync("GET", "/v1/me", Credentials.KeyOf("operator"))).Status);
    }

    [Fact]
    public async Task A_request_that_is_too_large_is_told_so()
    {
        var (key, large) = (Credentials.KeyOf("publisher"), new string('x', RemoteCalls.LargestRequest + 1));
        foreach (var header in new[] { "Expect: 100-continue", "Transfer-Encoding: chunked" })
        {
            var reply = await rivals.Gateway.SendAsync("POST", "/v1/facts", key, large, header);
            Assert.Equal((413, true), (reply.Status, reply.Body.Contains("larger than 33,554,432 bytes")));
        }

        Assert.Equal(
            200,
            (await rivals.Gateway.SendAsync("POST", "/v1/facts", key, "{}", "Transfer-Encoding: chunked")).Status
        );
        Assert.Equal(
            413,
            (await rivals.Gateway.SendAsync("POST", "/auth/key", null, large[..20_000], "Expect: 100-continue")).Status
        );
        Assert.Equal(
            StatusCode.ResourceExhausted,
            (
                await Assert.ThrowsAsync<RpcException>(() =>
                    rivals.Gateway.As("publisher").SubmitAsync([new Fact { Origin = large }])
                )
            ).StatusCode
        );
    }

    [Fact]
    public async Task While_the_provider_is_away_tokens_are_told_to_wait_and_keys_still_work()
    {
        var absent = $"http://127.0.0.1:{Tools.FreePort()}";
        await using var gateway = await new Guarded(rivals.Peers, url =>
            new(Guarded.Everything(url, rivals.Provider)) { ["OIDC_ISSUER"] = absent }
        ).StartAsync();
        Assert.Equal(
            503,
            (await gateway.SendAsync("GET", "/v1/me", rivals.Provider.Token("user-1", ["operator"]))).Status
        );
        Assert.Contains("provider is not reachable", (await gateway.SendAsync("GET", "/auth/provider", null)).Body);
        Assert.Equal(200, (await gateway.SendAsync("GET", "/v1/me", Credentials.KeyOf("operator"))).Status);
    }

    [Fact]
    public async Task A_seller_settles_its_own_files_on_the_server_with_a_token_and_nobody_does_without_one()
    {
        using var scratch = new Scratch();
        string[] settle =
        [
            Path.Combine(AppContext.BaseDirectory, "capsettle.dll"),
            "settle",
            Repo.File("examples", "case"),
            "--server",
            rivals.Gateway.Url,
            "--out",
            scratch["out"],
        ];
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var without = await Tools.RunAsync(
            dotnet,
            settle,
            new Dictionary<string, string> { ["CAPSETTLE_API_KEY"] = "" }
        );
        Assert.Equal((1, true), (without.Status, without.Output.Contains("CAPSETTLE_API_KEY")));

        var with = await Tools.RunAsync(
            dotnet,
            settle,
            new Dictionary<string, string> { ["CAPSETTLE_TOKEN"] = rivals.Provider.Token("user-6", ["seller:S1"]) }
        );
        Assert.True(with.Status == 0 && !with.Output.Contains("warning"), with.Output);
        Generated.AssertSameFiles(
            (await Run.Settle(Repo.File("examples", "case"))).Files,
            Directory.GetFiles(scratch["out"]).ToDictionary(file => Path.GetFileName(file), File.ReadAllText)
        );
    }
}
