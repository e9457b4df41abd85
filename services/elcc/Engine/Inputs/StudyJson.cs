using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>The JSON of studies, rounds, outcomes and results. Every number survives the round trip to the last bit.</summary>
public static class StudyJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false),
            new YearConverter(),
        },
    };

    private static readonly JsonSerializerOptions Strict = new(Options)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RequireParameters } },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException($"null is not a {typeof(T).Name}.");

    /// <summary>For JSON from outside: an unknown name, a null or a missing value is an error, never a default.</summary>
    public static T ReadStrictly<T>(string json)
    {
        var bytes = Encoding.UTF8.GetBytes(json);
        for (var reader = new Utf8JsonReader(bytes); reader.Read(); )
        {
            if (reader.TokenType == JsonTokenType.Null)
            {
                throw new JsonException(
                    $"There is a null at byte {reader.TokenStartIndex}. Give a value, or leave an optional one out."
                );
            }

            if (
                reader.TokenType == JsonTokenType.Number
                && !(reader.TryGetDouble(out var number) && double.IsFinite(number))
            )
            {
                throw new JsonException($"The number at byte {reader.TokenStartIndex} is too large.");
            }
        }

        return JsonSerializer.Deserialize<T>(bytes, Strict)!;
    }

    private static void RequireParameters(JsonTypeInfo type)
    {
        foreach (
            var property in type.Properties.Where(property =>
                property.AssociatedParameter is { IsMemberInitializer: false, IsNullable: false }
            )
        )
        {
            property.IsRequired = true;
        }
    }

    private sealed class YearConverter : JsonConverter<DeliveryYear>
    {
        public override DeliveryYear Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) =>
            DeliveryYear.TryParse(reader.GetString(), out var year)
                ? year
                : throw new JsonException("A delivery year is written as 2025/2026.");

        public override void Write(Utf8JsonWriter writer, DeliveryYear value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
