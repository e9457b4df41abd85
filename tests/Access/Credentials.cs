using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Capsettle.Gateway.Access;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Access;

/// <summary>The secrets of the hosts that tests start. They are new in each run.</summary>
public static class Credentials
{
    private static readonly Dictionary<string, (string Secret, ApiKey Entry)> Keys = new[]
    {
        "operator",
        "publisher",
        "billing",
        "seller:S1",
        "seller:S2",
        "lse:L1",
        "lse:L2",
    }.ToDictionary(role => role, role => ApiKey.Make(role.Replace(':', '-'), [role]));

    private static readonly string BrokerSecret = $"{Guid.NewGuid():N}";

    public static string ServiceKey { get; } = $"{Guid.NewGuid():N}";

    /// <summary>For CAPSETTLE_API_KEYS.</summary>
    public static string Entries => string.Join('\n', Keys.Values.Select(key => key.Entry.ToLine()));

    public static IEnumerable<string> All => [ServiceKey, BrokerSecret, .. Keys.Values.Select(key => key.Secret)];

    /// <summary>The key of a role such as "billing" or "seller:S1".</summary>
    public static string KeyOf(string role) => Keys[role].Secret;

    public static string BrokerPassword(string user) => $"{user}-{BrokerSecret}";

    /// <summary>Gives the broker the users of deploy/broker-permissions.json.</summary>
    public static async Task AddBrokerUsersAsync(Servers servers)
    {
        using var scratch = new Scratch();
        var definitions = JsonNode.Parse(File.ReadAllText(Repo.File("deploy", "broker-permissions.json")))!;
        var users = definitions["permissions"]!.AsArray().Select(row => (string)row!["user"]!);
        definitions["users"] = new JsonArray([
            .. users.Select(user => new JsonObject
            {
                ["name"] = user,
                ["password"] = BrokerPassword(user),
                ["tags"] = "",
            }),
        ]);
        File.WriteAllText(scratch["definitions.json"], definitions.ToJsonString());
        await servers.DefineAsync(scratch["definitions.json"]);
    }

    /// <summary>Commands that tests run act as the operator. A host without access control ignores the key.</summary>
    [ModuleInitializer]
    internal static void ActAsOperator()
    {
        Environment.SetEnvironmentVariable("CAPSETTLE_TOKEN", null);
        Environment.SetEnvironmentVariable("CAPSETTLE_API_KEY", KeyOf("operator"));
    }
}
