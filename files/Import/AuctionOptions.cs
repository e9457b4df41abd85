namespace Capsettle.Files.Import;

/// <summary>
/// The user's answers, as typed, for an auction workbook that cannot tell. Null leaves it to the workbook.
/// </summary>
public sealed record AuctionOptions
{
    /// <summary>The delivery year of rows that name none.</summary>
    public string? DeliveryYear { get; init; }

    /// <summary>The auction of rows that name none.</summary>
    public string? Auction { get; init; }

    /// <summary>The sheet to read, when several have the table.</summary>
    public string? Sheet { get; init; }

    /// <summary>The heading of the numbers to read, when it is not the usual one.</summary>
    public string? Column { get; init; }
}
