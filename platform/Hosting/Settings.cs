using System.Collections.Concurrent;
using System.Net;
using Capsettle.Contracts;
using StackExchange.Redis;

namespace Capsettle.Platform.Hosting;

/// <summary>
/// A setting is missing or cannot be used. The message names it, and never repeats a value that may hold a password.
/// </summary>
public sealed class SettingException(string message) : Exception(message);

/// <summary>A host's settings, from the environment variables that start with <c>CAPSETTLE_</c>.</summary>
public sealed class Settings(Func<string, string?> lookUp)
{
    public const string Prefix = "CAPSETTLE_";

    private readonly ConcurrentDictionary<string, bool> read = [];

    public static Settings FromEnvironment { get; } = new(Environment.GetEnvironmentVariable);

    public IPEndPoint Listen => ParseEndpoint($"{Prefix}LISTEN", Optional("LISTEN") ?? "127.0.0.1:8080");

    public string Postgres =>
        Required("POSTGRES", "a connection string such as Host=db;Database=capsettle;Username=charges;Password=...");

    public ConfigurationOptions? Redis => Optional("REDIS") is { } text ? ParseRedis(text) : null;

    public Uri RabbitMq =>
        Uri.TryCreate(
            Required("RABBITMQ", "an address such as amqp://user:password@broker:5672/"),
            UriKind.Absolute,
            out var uri
        ) && uri.Scheme is "amqp" or "amqps"
            ? uri
            : throw new SettingException($"{Prefix}RABBITMQ is not an amqp:// or amqps:// address.");

    public static IPEndPoint ParseEndpoint(string name, string text) =>
        IPEndPoint.TryParse(text, out var endpoint) && text.EndsWith($":{endpoint.Port}", StringComparison.Ordinal)
            ? endpoint
            : throw new SettingException($"{name}: '{text}' is not an address and port such as 127.0.0.1:8080.");

    public string? Optional(string name)
    {
        read[Prefix + name] = true;
        return lookUp(Prefix + name) is { Length: > 0 } value ? value : null;
    }

    /// <summary>
    /// Those of these variables that look like settings, but that nothing has asked for. A misspelt name is among them.
    /// </summary>
    public List<string> Unread(IEnumerable<string> variables) =>
        [
            .. variables
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal) && !read.ContainsKey(name))
                .Order(),
        ];

    public string Required(string name, string what) =>
        Optional(name) ?? throw new SettingException($"{Prefix}{name} is not set. It takes {what}.");

    /// <summary>
    /// Where each service answers: one name that resolves to its replicas, or their addresses with commas between.
    /// </summary>
    public Dictionary<string, string> Peers() =>
        Services.All.ToDictionary(
            service => service,
            service =>
                Required(
                    $"PEER_{service.ToUpperInvariant()}",
                    $"the host and port of {service}, such as {service}:8080"
                )
        );

    private static ConfigurationOptions ParseRedis(string text)
    {
        var refusal = new SettingException(
            $"{Prefix}REDIS is not a connection string such as cache:6379,password=...,ssl=true."
        );
        ConfigurationOptions options;
        try
        {
            // A Redis that is away must cost a moment, not a time-out on every call. The operator's own values come
            // later, and win.
            options = ConfigurationOptions.Parse($"connectTimeout=1000,asyncTimeout=1000,connectRetry=1,{text}");
        }
        catch (ArgumentException)
        {
            throw refusal;
        }

        options.AbortOnConnectFail = false;
        options.BacklogPolicy = BacklogPolicy.FailFast;

        // The library drops an address that it cannot read, and takes a whole redis:// URL for a host's name.
        return
            options.EndPoints.Count == 0
            || options
                .EndPoints.OfType<DnsEndPoint>()
                .Any(named => Uri.CheckHostName(named.Host) == UriHostNameType.Unknown)
            ? throw refusal
            : options;
    }
}
