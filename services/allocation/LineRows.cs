using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation;

/// <summary>A market line as lists and statements carry it.</summary>
internal static class LineRows
{
    public static MarketLine AsRow(this PartyLine line, LineDays stretch)
    {
        var row = line.HeadOf(stretch.Days);
        row.Mw = stretch.Mw?.Shown() ?? "";
        row.Amount = stretch.Amount.ToString();
        return row;
    }

    /// <summary>One row for all of a line's days among these, of which there must be some.</summary>
    public static MarketLine AsPacked(this PartyLine line, DateSpan days)
    {
        var stretches = line.In(days).ToList();
        if (stretches is [var only])
        {
            return line.AsRow(only);
        }

        var span = new DateSpan(stretches[0].Days.Start, stretches[^1].Days.End);
        var microMw = new long[span.Length];
        var cents = new long[span.Length];
        foreach (var stretch in stretches)
        {
            var first = stretch.Days.Start.DayNumber - span.Start.DayNumber;
            var shownMw = Math.Round(stretch.Mw!.Value * MarketLine.MicroMwInMw, MidpointRounding.AwayFromZero);
            microMw.AsSpan(first, stretch.Days.Length).Fill((long)shownMw);
            cents.AsSpan(first, stretch.Days.Length).Fill(stretch.Amount.Cents);
        }

        var row = line.HeadOf(span);
        row.DailyMicroMw.Add(microMw);
        row.DailyCents.Add(cents);
        return row;
    }

    /// <summary>On a seller's statement, a positive amount is one that the seller pays.</summary>
    public static ChargeLine AsCharge(this PartyLine line, LineDays stretch) =>
        new()
        {
            Start = stretch.Days.Start.ToText(),
            End = stretch.Days.End.ToText(),
            Charge = line.Kind.Name,
            Seller = line.Party,
            Resource = line.Resource,
            Row = line.Subject,
            Mw = stretch.Mw?.Shown() ?? "",
            Rate = line.Rate?.Shown() ?? "",
            Gross = stretch.Amount.ToString(),
            Offset = default(Money).ToString(),
            Amount = stretch.Amount.ToString(),
        };

    /// <summary>On an LSE's statement, a positive amount is one that the LSE receives.</summary>
    public static CreditLine AsCredit(this PartyLine line, LineDays stretch)
    {
        var isByZone = line.Kind.Subject == LineSubject.Zone;
        return new CreditLine
        {
            Start = stretch.Days.Start.ToText(),
            End = stretch.Days.End.ToText(),
            Charge = line.Kind.Name,
            Zone = isByZone ? line.Subject : "",
            Row = isByZone ? "" : line.Subject,
            Mw = stretch.Mw?.Shown() ?? "",
            Rate = line.Rate?.Shown() ?? "",
            Amount = (stretch.Amount * -1).ToString(),
        };
    }

    private static MarketLine HeadOf(this PartyLine line, DateSpan days) =>
        new()
        {
            Start = days.Start.ToText(),
            End = days.End.ToText(),
            Line = line.Kind.Name,
            Party = line.Party,
            Subject = line.Subject,
            Rate = line.Rate?.Shown() ?? "",
            Role = line.Role.Name(),
            Resource = line.Resource,
        };
}
