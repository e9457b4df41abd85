using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Capsettle.Platform.Access;
using Capsettle.Platform.Hosting;

namespace Capsettle.Gateway.Access;

/// <summary>What the gateway holds of one API key: a line of JSON, without the key. It works through the UTC day on which it expires.</summary>
public sealed record ApiKey(string Name, string Sha256, string[] Roles, DateOnly? Expires = null)
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,

        // A misspelt "expires" would otherwise make a key that never does.
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    public static (string Secret, ApiKey Entry) Make(string name, string[] roles, DateOnly? expires = null)
    {
        var secret = $"csk_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";
        return (secret, new ApiKey(name, Bearer.Hash(secret), roles, expires));
    }

    /// <summary>Errors never quote a line, in case somebody pasted the key itself there.</summary>
    public static List<ApiKey> Parse(string lines, string place) =>
        [
            .. from line in lines.Split('\n', StringSplitOptions.TrimEntries).Index()
            where line.Item is not ("" or ['#', ..])
            let key = Read(line.Item)
            let fault = key is null
                ? """a line such as {"name":"ops","sha256":"...","roles":["operator"],"expires":"2030-01-31"} is needed, as `capsettle key` prints"""
                : key.Fault()
            select fault is null
                ? key! with
                {
                    Sha256 = key!.Sha256.ToLowerInvariant(),
                }
                : throw new SettingException($"{place}, line {line.Index + 1}: {fault}."),
        ];

    public string? Fault() =>
        Name.Length is 0 or > 100 || Name.Any(char.IsControl) ? "name: 1 to 100 printable characters are needed"
        : Sha256.Length != 64 || !Sha256.All(char.IsAsciiHexDigit)
            ? "sha256: the key's SHA-256 is needed, as 64 hex digits"
        : Roles.Length == 0 || !Roles.All(Principal.IsGrant)
            ? $"roles: one or more of {Principal.GrantForms} are needed"
        : null;

    public string ToLine() => JsonSerializer.Serialize(this, Format);

    private static ApiKey? Read(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<ApiKey>(line, Format);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
