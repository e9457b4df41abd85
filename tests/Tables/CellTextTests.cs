using Capsettle.Files.Tables;

namespace Capsettle.Tests.Tables;

public sealed class CellTextTests
{
    [Theory]
    [InlineData("Number", "$1,234.50", "1234.50")]
    [InlineData("Number", "38%", "0.38")]
    [InlineData("Number", "(12.5)", "-12.5")]
    [InlineData("Number", "1.2E+3", "1200")]
    [InlineData("Number", "1 234.5", "1234.5")]
    [InlineData("Number", ".5", "0.5")]
    [InlineData("Number", "1,23", null)]
    [InlineData("Number", "0,123", null)]
    [InlineData("Number", "NaN", null)]
    [InlineData("Number", "-", null)]
    [InlineData("Date", "7/1/2025", "2025-07-01")]
    [InlineData("Date", "1-Jul-25", "2025-07-01")]
    [InlineData("Date", "45839", "2025-07-01")]
    [InlineData("Date", "Tuesday, July 1, 2025", "2025-07-01")]
    [InlineData("Date", "7/1/2025 12:00:00 AM", "2025-07-01")]
    [InlineData("Date", "7/1/2025 2:00 PM", null)]
    [InlineData("Date", "2025", null)]
    [InlineData("Date", "2025-02-29", null)]
    [InlineData("Instant", "11/2/2025 1:00:00 PM", "2025-11-02T13:00:00")]
    [InlineData("Instant", "45839.16667", "2025-07-01T04:00:00")]
    [InlineData("Instant", "2025-07-01 24:00", "2025-07-02T00:00:00")]
    [InlineData("Instant", "2025-07-01 14:00 EDT", "2025-07-01T14:00:00-04:00")]
    [InlineData("Instant", "2025-07-01T14:00+0530", "2025-07-01T14:00:00+05:30")]
    [InlineData("Time", "2:30 pm", "14:30")]
    [InlineData("Time", "0.75", "18:00")]
    [InlineData("Time", "24:01", null)]
    [InlineData("DeliveryYear", "2025/26", "2025/2026")]
    [InlineData("DeliveryYear", "2025-2026", "2025/2026")]
    [InlineData("DeliveryYear", "2025/27", null)]
    [InlineData("DeliveryYear", "2025", null)]
    [InlineData("Flag", "Yes", "true")]
    [InlineData("Flag", "FALSE", "false")]
    [InlineData("Flag", "maybe", null)]
    [InlineData("Zone", "AEP ***", "AEP")]
    [InlineData("Zone", "EKPC#", "EKPC")]
    [InlineData("Zone", "PL (incl. UGI)*", "PL (incl. UGI)")]
    [InlineData("Choice", "Limited Duration", "limited_duration")]
    [InlineData("Text", "007", "007")]
    [InlineData("Text", "Cafe\u0301", "Café")]
    [InlineData("Text", "#N/A", null)]
    public void A_cell_has_one_canonical_text_or_none(string kind, string written, string? canonical) =>
        Assert.Equal(
            canonical,
            CellText.Read(
                written,
                new Column("value", Enum.Parse<CellKind>(kind), true),
                DecimalMark.Point,
                DateOrder.MonthFirst
            )
        );

    [Fact]
    public void A_percentage_is_no_quantity() =>
        Assert.Null(
            CellText.Read("38%", new Column("ucap_mw", CellKind.Number, true), DecimalMark.Point, DateOrder.MonthFirst)
        );
}
