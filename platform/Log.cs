using Microsoft.Extensions.Logging;

namespace Capsettle.Platform;

public static partial class Log
{
    [LoggerMessage(LogLevel.Warning, "Waiting for {Server}: {Cause}")]
    public static partial void Waiting(this ILogger log, string server, string cause);

    [LoggerMessage(LogLevel.Warning, "The outbox could not be relayed, and will be tried again: {Cause}")]
    public static partial void RelayFailed(this ILogger log, string cause);

    [LoggerMessage(
        LogLevel.Warning,
        "A queue behind {Destination} refused a receipt, as a full one does. The facts are stored."
    )]
    public static partial void ReceiptRefused(this ILogger log, string destination);

    [LoggerMessage(LogLevel.Warning, "Old rows could not be deleted, and are left for the next round: {Cause}")]
    public static partial void NotTidied(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "Scratch market {Market} had expired, and was deleted.")]
    public static partial void Expired(this ILogger log, string market);

    [LoggerMessage(LogLevel.Warning, "A metric could not be measured, and is left out for now: {Cause}")]
    public static partial void NotMeasured(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "Started. Settings that this program does not read: {Names}")]
    public static partial void Started(this ILogger log, string names);

    [LoggerMessage(LogLevel.Warning, "Another replica froze in mid-commit, and its transaction was ended.")]
    public static partial void FrozenReplica(this ILogger log);

    [LoggerMessage(LogLevel.Error, "Market {Market} cannot be closed until it is recovered: {Evidence}")]
    public static partial void Rewound(this ILogger log, string market, string evidence);

    [LoggerMessage(LogLevel.Error, "The journal of market {Market} could not be read")]
    public static partial void JournalUnreadable(this ILogger log, Exception error, string market);

    [LoggerMessage(LogLevel.Error, "Parcel {Number} from {Sender} could not be applied to market {Market}")]
    public static partial void ParcelFailed(
        this ILogger log,
        Exception error,
        long number,
        string sender,
        string market
    );
}
