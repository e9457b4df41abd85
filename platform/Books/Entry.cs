using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf;

namespace Capsettle.Platform.Books;

/// <summary>
/// One line of a service's journal: a revision of a fact, a block of them, a version of a result, a parcel's number, or
/// a step of a recovery.
/// </summary>
public sealed record Entry(string Kind, string Key, long Version, IMessage? Body)
{
    /// <summary>The kind of entry that counts a parcel as applied. Its key is the sender.</summary>
    public const string Received = "parcel_received";

    /// <summary>The kind of entry that counts a parcel as sent. Its key is the receiver.</summary>
    public const string Sent = "parcel_sent";

    /// <summary>The kind of entry that starts the parcels afresh. Its version is the recovery's.</summary>
    public const string RecoveryBegun = "recovery_begun";

    public const string RecoveryEnded = "recovery_ended";

    /// <summary>
    /// The kind of line that holds many facts of a dense table. Its key is the table and a delivery year, its version
    /// is the number of facts, and it is stored under the entry number of the last of them.
    /// </summary>
    public const string Block = "fact_block";

    /// <summary>Whether it is about parcels or a recovery, and so is neither a fact nor a result.</summary>
    internal bool IsAboutChannels => Kind is Received or Sent or RecoveryBegun or RecoveryEnded;

    /// <summary>How many entry numbers it takes up.</summary>
    internal long Length => Kind == Block ? Version : 1;

    internal string TableOfBlock => Key[..Key.IndexOf('|')];

    public static Entry Of(Result result) => new(result.Kind, result.Key, result.Version, result);

    public static Entry Parse(string kind, string key, long version, byte[] body) =>
        new(
            kind,
            key,
            version,
            kind switch
            {
                Received or Sent => ParcelLink.Parser.ParseFrom(body),
                RecoveryBegun or RecoveryEnded => null,
                Block => FactBlock.Parser.ParseFrom(body),
                _ when Result.Descriptor.FindFieldByName(kind) is not null => Result.Parser.ParseFrom(body),
                _ when Fact.Descriptor.FindFieldByName(kind)?.ContainingOneof is not null => Fact.Parser.ParseFrom(
                    body
                ),
                _ => throw UnfitReplicaException.UnknownKind(kind),
            }
        );

    internal static string KeyOfBlock(string table, int year) => $"{table}|{new DeliveryYear(year)}";
}
