using Capsettle.Contracts;
using Google.Protobuf;

namespace Capsettle.Platform.Books;

/// <summary>
/// One line of a service's journal: a revision of a fact, a version of a result, or a parcel's number.
/// </summary>
public sealed record Entry(string Kind, string Key, long Version, IMessage? Body)
{
    /// <summary>The kind of entry that counts a parcel as applied. Its key is the sender.</summary>
    public const string Received = "parcel_received";

    /// <summary>The kind of entry that counts a parcel as sent. Its key is the receiver.</summary>
    public const string Sent = "parcel_sent";

    public static Entry Of(Result result) => new(result.Kind, result.Key, result.Version, result);

    public static Entry Parse(string kind, string key, long version, byte[] body) =>
        new(
            kind,
            key,
            version,
            kind switch
            {
                Received or Sent => null,
                _ when FactTable.Named(kind) is not null => Fact.Parser.ParseFrom(body),
                _ => Result.Parser.ParseFrom(body),
            }
        );
}
