using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using static Capsettle.Cli.Output.Csv;

namespace Capsettle.Cli.Output;

/// <summary>What <c>settle</c> writes. Each file is sorted by its columns, in order.</summary>
internal static class ResultFiles
{
    public static void WriteInto(string folder, Settlement settlement)
    {
        var longFiles = Task.WhenAll(
            Task.Run(() => PerformanceFiles.WriteInto(folder, settlement)),
            Task.Run(() => WriteCredits(folder, settlement.Credits))
        );
        try
        {
            WriteCharges(folder, settlement.Charges);
            MarketLinesFile.Write(folder, settlement.MarketLines);
            WriteTheRest(folder, settlement);
        }
        finally
        {
            longFiles.GetAwaiter().GetResult();
        }
    }

    public static void WriteGaps(string folder, IEnumerable<Gap> gaps) =>
        Csv.Write(folder, "gaps.csv", "subject,missing,start,end,message", gaps, gap =>
            Array.ConvertAll(Gap.Columns(gap), Text)
        );

    private static void WriteTheRest(string folder, Settlement settlement)
    {
        var rejections =
            from verdict in settlement.Verdicts
            where verdict.Status == Verdict.Rejected
            from reason in verdict.Reasons
            select new[] { verdict.Id, reason.Code, reason.Message };
        Csv.Write(folder, "rejected.csv", "id,reason,message", rejections.InOrder(row => row), row =>
            Array.ConvertAll(row, Text)
        );
        WriteGaps(folder, settlement.Gaps);
        Csv.Write(folder, "bill.csv", "month,party,line,amount", settlement.Bill, row =>
            [row.Month, Text(row.Party), row.Line, row.Amount]
        );
        Csv.Write(
            folder,
            "positions.csv",
            "resource,seller,start,end,icap_mw,frr_mw,unoffered_mw,ucap_factor,position_mw,commitment_mw,available_mw,cause",
            settlement.Positions.InOrder(row => [row.Resource, row.Seller, row.Start]),
            row =>
                [
                    Text(row.Resource),
                    Text(row.Seller),
                    row.Start,
                    row.End,
                    row.IcapMw,
                    row.FrrMw,
                    row.UnofferedMw,
                    row.UcapFactor,
                    row.PositionMw,
                    row.CommitmentMw,
                    row.AvailableMw,
                    Text(row.Cause),
                ]
        );
        Csv.Write(
            folder,
            "compliance.csv",
            "delivery_year,resource,registration,nominated_mw,share_mw,reduction_mw,compliance_mw,waived,test_date",
            settlement.Compliance,
            row =>
                [
                    row.DeliveryYear,
                    Text(row.Resource),
                    Text(row.Registration),
                    row.NominatedMw,
                    row.ShareMw,
                    row.ReductionMw,
                    row.ComplianceMw,
                    row.Waived ? "true" : "false",
                    row.TestDate,
                ]
        );
        Csv.Write(
            folder,
            "forfeits.csv",
            "start,end,seller,resource,relief,mw,rate,amount,total",
            settlement.Forfeits,
            row =>
                [
                    row.Start,
                    row.End,
                    Text(row.Seller),
                    Text(row.Resource),
                    Text(row.Relief),
                    row.Mw,
                    row.Rate,
                    row.Amount,
                    row.Total,
                ]
        );
    }

    /// <summary>Lines come folded, and in the order of every column but the date, so dealing them out to their days sorts the file.</summary>
    private static void WriteCharges(string folder, List<ChargeLine> lines)
    {
        var byDay = new Dictionary<int, List<string>>();
        foreach (var line in lines)
        {
            var cells = string.Join(
                ',',
                "",
                line.Charge,
                Text(line.Seller),
                Text(line.Resource),
                Text(line.Zone),
                line.Product,
                line.Basis,
                line.Mw,
                line.Rate,
                line.Gross,
                line.Offset,
                line.Amount
            );
            for (int day = line.Start.ToDate().DayNumber, last = line.End.ToDate().DayNumber; day <= last; day++)
            {
                (byDay.GetValueOrDefault(day) ?? (byDay[day] = [])).Add(cells);
            }
        }

        using var file = Create(
            folder,
            "charges.csv",
            "date,charge,seller,resource,zone,product,basis,mw,rate,gross,offset,amount"
        );
        foreach (var day in byDay.Keys.Order())
        {
            var date = DateOnly.FromDayNumber(day).ToText();
            foreach (var cells in byDay[day])
            {
                file.Write(date);
                file.WriteLine(cells);
            }
        }
    }

    private static void WriteCredits(string folder, List<DailyCredits> days)
    {
        using var file = Create(folder, "credits.csv", "date,charge,lse,amount");
        foreach (var day in days)
        {
            var lead = $"{day.Date},{day.Charge},";
            foreach (var credit in day.Credits)
            {
                file.Write(lead);
                file.Write(Text(credit.Lse));
                file.Write(',');
                file.WriteLine(credit.Amount);
            }
        }
    }
}
