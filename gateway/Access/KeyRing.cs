using Capsettle.Platform.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Capsettle.Gateway.Access;

/// <summary>The API keys in force: those of the setting, and those of a file that may change while the gateway runs.</summary>
internal sealed class KeyRing : BackgroundService
{
    public const string Inline = "API_KEYS",
        FileSetting = "API_KEYS_FILE";

    private static readonly TimeSpan LookAgain = TimeSpan.FromSeconds(2);

    private readonly List<ApiKey> given;
    private readonly string? path;
    private readonly TimeProvider clock;
    private volatile Dictionary<string, ApiKey> byHash;
    private string? lastFault;

    public KeyRing(Settings settings, TimeProvider clock)
    {
        given = ApiKey.Parse(settings.Optional(Inline) ?? "", Settings.Prefix + Inline);
        path = settings.Optional(FileSetting);
        this.clock = clock;
        byHash = Read();
    }

    public ILogger? Log { get; set; }

    public Verification Verify(string hash) =>
        byHash.GetValueOrDefault(hash) switch
        {
            null => Verification.Failed("The API key is not known."),
            { Expires: { } last } when DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime) > last =>
                Verification.Failed($"The API key expired on {last:O}."),
            var key => new Verification(new Principal($"key:{key.Name}", key.Roles)),
        };

    /// <summary>A file that cannot be used leaves the keys as they were, so that a slip of the editor locks nobody out.</summary>
    public void Refresh()
    {
        try
        {
            byHash = Read();
            lastFault = null;
        }
        catch (SettingException error)
        {
            if (error.Message != lastFault)
            {
                Log?.KeysKept(lastFault = error.Message);
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Polled, because Kubernetes changes a mounted Secret by swapping a link, which a watcher misses.
        using var timer = new PeriodicTimer(LookAgain, clock);
        while (path is not null && await timer.WaitForNextTickAsync(stoppingToken))
        {
            Refresh();
        }
    }

    private Dictionary<string, ApiKey> Read()
    {
        try
        {
            var keys = new Dictionary<string, ApiKey>();
            foreach (var key in given.Concat(path is null ? [] : ApiKey.Parse(File.ReadAllText(path), path)))
            {
                _ = keys.TryAdd(key.Sha256, key)
                    ? key
                    : throw new SettingException(
                        $"The API keys {keys[key.Sha256].Name} and {key.Name} have the same sha256. Remove one."
                    );
            }

            return keys;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SettingException($"{Settings.Prefix}{FileSetting}: {error.Message}");
        }
    }
}
