using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using Capsettle.Cli.Settling;
using Capsettle.Gateway;
using Capsettle.Gateway.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Capsettle.Tests.Support;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace Capsettle.Tests.Access;

/// <summary>A gateway on loopback with the settings given, in front of services in this process.</summary>
public sealed class Guarded : IAsyncDisposable, ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<string> log = [];
    private readonly ConcurrentDictionary<string, RemoteCalls> clients = [];
    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false });

    public Guarded(Peers peers, Func<string, Dictionary<string, string>> settingsAt)
    {
        var listen = new IPEndPoint(IPAddress.Loopback, Tools.FreePort());
        Url = $"http://{listen}";
        var (settings, builder) = (settingsAt(Url), WebHost.CreateBuilder(listen, redis: null));
        builder.Logging.ClearProviders().AddProvider(this);
        App = GatewayHost.Build(
            builder,
            peers,
            broker: null,
            new AccessControl(new Settings(name => settings.GetValueOrDefault(name[Settings.Prefix.Length..])), listen)
        );
    }

    public WebApplication App { get; }

    public string Url { get; }

    public string Log => string.Join('\n', log);

    public static Dictionary<string, string> Everything(string url, MockProvider provider) =>
        new()
        {
            ["API_KEYS"] = Credentials.Entries,
            ["SERVICE_KEY"] = Credentials.ServiceKey,
            ["OIDC_ISSUER"] = provider.Issuer,
            ["OIDC_AUDIENCE"] = MockProvider.Audience,
            ["OIDC_CLIENT_ID"] = MockProvider.Client,
            ["OIDC_CLIENT_SECRET"] = MockProvider.Secret,
            ["PUBLIC_URL"] = url,
            ["RATE_LIMIT"] = "10000",
        };

    public async Task<Guarded> StartAsync()
    {
        await App.StartAsync();
        return this;
    }

    public CallInvoker Calls(string? secret) =>
        clients.GetOrAdd(secret ?? "", _ => RemoteCalls.ToServer(new Uri(Url), secret, TimeSpan.Zero)).Invoker;

    /// <summary>Headers are written as "Name: value".</summary>
    public async Task<Reply> SendAsync(
        string verb,
        string path,
        string? secret,
        string? json = null,
        params string[] headers
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(verb), Url + path)
        {
            Content = json is null ? null : new StringContent(json, null, "application/json"),
        };
        request.Headers.Authorization = secret is null ? null : new AuthenticationHeaderValue("Bearer", secret);
        headers
            .Select(header => header.Split(": ", 2))
            .ToList()
            .ForEach(header => request.Headers.Add(header[0], header[1]));
        using var reply = await http.SendAsync(request);
        return new Reply((int)reply.StatusCode, await reply.Content.ReadAsStringAsync(), reply.Headers);
    }

    public async ValueTask DisposeAsync()
    {
        clients.Values.ToList().ForEach(client => client.Dispose());
        http.Dispose();
        await App.DisposeAsync();
    }

    internal MarketClient As(string role, string market = "live") =>
        new(Calls(Credentials.KeyOf(role)), market, TestContext.Current.CancellationToken);

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => log.Enqueue($"{formatter(state, exception)} {exception}");

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    void IDisposable.Dispose() { }

    public sealed record Reply(int Status, string Body, HttpResponseHeaders Headers);
}
