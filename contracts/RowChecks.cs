using Capsettle.Market;
using Google.Protobuf;

namespace Capsettle.Contracts;

/// <summary>What the columns of one row must say together.</summary>
internal static class RowChecks
{
    // Each five minutes of an emergency is work for every resource, so a slip in a date must not pass.
    private const int MostEmergencyDays = 31;

    public static IEnumerable<Fault> Of(IMessage row) =>
        row switch
        {
            AccreditationFact { Stage: "final", UcapFactor: "" }
            and ({ NameplateMw: not "" } or { CirMw: not "" })
            and var terms when IsNothing(terms.IcapMw) => Fault(
                "icap_mw",
                "an ICAP above zero is needed with nameplate_mw or cir_mw"
            ),
            AccreditationFact { Stage: "final", UcapFactor: "", AccreditedUcapMw: not "" } terms
                when IsNothing(terms.IcapMw) => Fault(
                "icap_mw",
                "an ICAP above zero is needed with accredited_ucap_mw"
            ),
            ComponentFact { Type: "variable" or "limited_duration", ElccClass: "" } part => Fault(
                "elcc_class",
                $"a {part.Type} part needs a class"
            ),
            ComponentFact { Stage: "final", NameplateMw: "" } => Fault("nameplate_mw", "a value is needed"),
            ComponentFact { Stage: "final", Type: "unlimited" or "limited_duration", Eford: "" } part => Fault(
                "eford",
                $"a part of type {part.Type} needs its outage rate"
            ),
            LoadTestFact { ReductionMw: "", StartTime: "" } => Fault(
                "reduction_mw",
                "give reduction_mw, or a start_time to work it out from meter_readings"
            ),
            LoadTestFact { ReductionMw: "", StartTime: [_, _, ':', _, _] time }
                when time[^1] is not ('0' or '5') || string.CompareOrdinal(time, "22:00") > 0 => Fault(
                "start_time",
                "a test that is read from meters must start on a five-minute mark, by 22:00"
            ),
            RegistrationFact registration => OfRegistration(registration),
            LoadTestFact { Date.Length: 10, Requested.Length: 10 } test
                when string.CompareOrdinal(test.Requested, test.Date) > 0 => Fault(
                "requested",
                $"{test.Requested} is after the retest, on {test.Date}"
            ),
            ScheduleFact { ThirdAuction.Length: 10, FactorLocked.Length: 10 } dates
                when string.CompareOrdinal(dates.ThirdAuction, dates.FactorLocked) < 0 => Fault(
                "third_auction",
                $"{dates.ThirdAuction} is before the factor is locked, on {dates.FactorLocked}"
            ),
            SiteFact { LossFactor: "0" } => Fault("loss_factor", "a loss factor cannot be 0; without losses it is 1"),
            PostedTotalFact { RtoUcapMw: not "" } total when IsNothing(total.RtoUcapMw) => Fault(
                "rto_ucap_mw",
                "the RTO's obligation cannot be 0"
            ),
            UnitTransferFact transfer when transfer.FromSeller == transfer.ToSeller && transfer.ToSeller != "" => Fault(
                "to_seller",
                $"{transfer.ToSeller} is also the sender"
            ),
            YearFact { Fpr: "0" } => Fault("fpr", "the Forecast Pool Requirement cannot be 0"),
            YearFact year when decimal.TryParse(year.Fpr, out var fpr) && fpr is > 2 and <= 10 => Fault(
                "fpr",
                $"{fpr} is out of range: the Forecast Pool Requirement is near 1"
            ),
            ObligationFact { UcapMw: "", PeakLoadMw: "" } => Fault("ucap_mw", "give ucap_mw or peak_load_mw"),
            TransferFact transfer when transfer.FromSeller == transfer.ToSeller && transfer.ToSeller != "" => Fault(
                "to_seller",
                $"{transfer.ToSeller} is also the sender"
            ),
            IntervalFact interval when interval.StartTime == "" != (interval.EndTime == "") => Fault(
                interval.StartTime == "" ? "start_time" : "end_time",
                "give both times, or neither"
            ),
            IntervalFact { StartTime: not "" } interval
                when string.CompareOrdinal(interval.EndTime, interval.StartTime) <= 0 => Fault(
                "end_time",
                $"{interval.EndTime} is not after the start, {interval.StartTime}"
            ),
            _ => [],
        };

    /// <summary>The checks that read a row's times, and so wait until those have no fault.</summary>
    public static void OfTimes(IMessage row, List<Fault> faults)
    {
        if (faults.Exists(fault => fault.Field is "start" or "end" or "time"))
        {
            return;
        }

        switch (row)
        {
            case EmergencyFact emergency:
                faults.AddRange(OfEmergency(MarkSpan.Between(emergency.Start, emergency.End).Days));
                break;
            case PerformanceDayFact day when faults.Count == 0:
                faults.AddRange(OfPerformanceDay(day));
                break;
            case MeterReadingFact { Minutes: "" or "60" } reading when !StartsHour(reading.Time):
                faults.AddRange(
                    Fault("time", $"'{reading.Time}' is not the start of an hour; for five minutes, put 5 in minutes")
                );
                break;
        }
    }

    private static IEnumerable<Fault> OfRegistration(RegistrationFact row)
    {
        foreach (var (column, date) in new[] { ("start", row.Start), ("end", row.End) })
        {
            if (
                DeliveryYear.TryParse(row.DeliveryYear, out var year)
                && DateOnly.TryParseExact(date, "O", out var day)
                && !year.Days.Contains(day)
            )
            {
                yield return new Fault { Field = column, Cause = $"{date} is not in {year}; give a row for each year" };
            }
        }
    }

    private static bool StartsHour(string time) => TimeMark.Parse(time) is var mark && mark == mark.Hour;

    private static Fault[] OfPerformanceDay(PerformanceDayFact day)
    {
        var readings = NumberList.CountOf(day.Mw);
        if (day.Span.Days.Length > 1)
        {
            return Fault("mw", $"its readings run past the end of the day, to {day.Span.End}");
        }

        (string Column, int Values)[] others =
        [
            ("assigned_mw", NumberList.CountOf(day.AssignedMw)),
            ("excused_mw", NumberList.CountOf(day.ExcusedMw)),
            ("dispatched_mw", NumberList.CountOf(day.DispatchedMw)),
            ("dispatched_share", NumberList.CountOf(day.DispatchedShare)),
        ];
        return
        [
            .. others
                .Where(list => list.Values > 1 && list.Values != readings)
                .SelectMany(list => Fault(list.Column, $"it has {list.Values} values, and mw has {readings}")),
        ];
    }

    private static Fault[] OfEmergency(DateSpan days)
    {
        var year = DeliveryYear.Of(days.Start);
        if (!year.IsAllCapacityPerformance)
        {
            return Fault("start", $"it is in {year}, and Non-Performance Charges are worked out only from 2020/2021");
        }

        return days.Length > MostEmergencyDays
            ? Fault("end", $"the emergency would span {days.Length:N0} days, and one row may span {MostEmergencyDays}")
            : [];
    }

    private static bool IsNothing(string mw) =>
        mw == "" || (decimal.TryParse(mw, out var number) && number >= 0 && !number.Exceeds(0));

    private static Fault[] Fault(string field, string cause) => [new() { Field = field, Cause = cause }];
}
