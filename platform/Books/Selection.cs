using Capsettle.Market;

namespace Capsettle.Platform.Books;

/// <summary>Some of the entries that stand for a kind. ReadStandingRequest in workings.proto says what each part means.</summary>
internal sealed record Selection(string Kind, DateSpan Days)
{
    public string KeyPrefix { get; init; } = "";

    public bool NamesOnly { get; init; }

    public bool Admits(string key) => key.StartsWith(KeyPrefix, StringComparison.Ordinal);
}
