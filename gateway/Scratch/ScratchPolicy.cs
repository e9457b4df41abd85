using Capsettle.Contracts;
using Capsettle.Platform.Hosting;

namespace Capsettle.Gateway.Scratch;

/// <summary>The gateway's settings for scratch markets.</summary>
public sealed class ScratchPolicy
{
    private const int MostMarkets = 5;

    // A market of PJM's size has about 200 bytes for each entry.
    private const int BytesPerEntry = 300;

    public ScratchPolicy(Settings settings)
    {
        var entries = Read(settings, "SCRATCH_ENTRIES", usual: 200_000, most: 1_000_000_000);
        Quota = new ScratchQuota
        {
            Markets = MostMarkets,
            Entries = entries,
            Bytes = entries * BytesPerEntry,
        };
        Lifetime = TimeSpan.FromDays(Read(settings, "SCRATCH_DAYS", usual: 7, most: 36_500));
    }

    /// <summary>For each caller that may not send facts to the live market.</summary>
    public ScratchQuota Quota { get; }

    /// <summary>How long a scratch market is kept after its last change.</summary>
    public TimeSpan Lifetime { get; }

    private static long Read(Settings settings, string name, long usual, long most)
    {
        if (settings.Optional(name) is not { } text)
        {
            return usual;
        }

        return long.TryParse(text, out var value) && value >= 1 && value <= most
            ? value
            : throw new SettingException($"{Settings.Prefix}{name}: '{text}' is not a whole number from 1 to {most}.");
    }
}
