using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using Capsettle.Tests.Support;
using k8s;
using k8s.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Tests.Chart;

/// <summary>As much of Kubernetes's API, on loopback, as Helm needs to look up a Secret.</summary>
internal sealed class SecretsOnlyCluster(WebApplication app) : IAsyncDisposable
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private readonly Scratch folder = new();

    public string Config => folder["config"];

    public static async Task<SecretsOnlyCluster> StartAsync(List<object> installed)
    {
        var answers = installed
            .OfType<V1Secret>()
            .ToDictionary(
                secret => $"/api/v1/namespaces/{secret.Namespace()}/secrets/{secret.Name()}",
                object (secret) => secret
            );
        var kinds = installed
            .Cast<IKubernetesObject>()
            .DistinctBy(item => item.Kind)
            .ToLookup(
                item => item.ApiVersion,
                item => new
                {
                    name = $"{item.Kind.ToLowerInvariant()}s",
                    namespaced = true,
                    item.Kind,
                }
            );
        answers["/version"] = new
        {
            major = "1",
            minor = "35",
            gitVersion = "v1.35.0",
        };
        answers["/api"] = new { versions = new[] { "v1" } };
        answers["/apis"] = new
        {
            groups = kinds
                .Where(api => api.Key != "v1")
                .Select(api => new
                {
                    name = api.Key.Split('/')[0],
                    versions = new[] { new { groupVersion = api.Key, version = api.Key.Split('/')[1] } },
                }),
        };
        kinds
            .ToList()
            .ForEach(api =>
                answers[api.Key == "v1" ? "/api/v1" : $"/apis/{api.Key}"] = new
                {
                    groupVersion = api.Key,
                    resources = api.ToList(),
                }
            );
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        app.Run(http =>
            (
                answers.TryGetValue(http.Request.Path, out var answer) ? Results.Json(answer, Json) : Results.NotFound()
            ).ExecuteAsync(http)
        );
        await app.StartAsync();

        var cluster = new SecretsOnlyCluster(app);
        File.WriteAllText(
            cluster.Config,
            $$$"""
            current-context: test
            contexts: [{name: test, context: {cluster: test}}]
            clusters: [{name: test, cluster: {server: "{{{app.Urls.Single()}}}"}}]
            """
        );
        return cluster;
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        folder.Dispose();
    }
}
