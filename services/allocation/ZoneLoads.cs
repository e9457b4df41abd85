using Capsettle.Allocation.Rules;
using Capsettle.Market;
using Capsettle.Platform.Books;

namespace Capsettle.Allocation;

/// <summary>
/// A year's obligations by LSE and zone, for the whole bill. They are read from the series when first asked for, and a
/// correction then costs only its own LSE and zone.
/// </summary>
internal sealed class ZoneLoads
{
    private readonly Series series;
    private readonly ObligationRows rows;
    private readonly HashSet<Subject> stale = [];
    private Dictionary<Subject, ZoneLoad>? loads;

    public ZoneLoads(Series series, ObligationRows rows)
    {
        this.series = series;
        this.rows = rows;
        series.Watch(MarkStale);
    }

    /// <summary>For a change to a factor that turns peak loads into obligations.</summary>
    public void Forget()
    {
        loads = null;
        stale.Clear();
    }

    /// <summary>By LSE, zone and kind of load.</summary>
    public List<ZoneLoad> All(DeliveryYear year, IReadOnlyDictionary<string, ZoneScaling> zones, decimal? fpr)
    {
        loads ??= series.Subjects.ToDictionary(ofSubject => SubjectOf(ofSubject[0]), LoadOf);
        foreach (var subject in stale)
        {
            loads.Remove(subject);
            if (series.RowsOf(subject.Lse, subject.Zone, subject.Frr ? "true" : "false") is { Count: > 0 } ofSubject)
            {
                loads.Add(subject, LoadOf(ofSubject));
            }
        }

        stale.Clear();
        return
        [
            .. loads
                .Values.OrderBy(load => load.Lse, StringComparer.Ordinal)
                .ThenBy(load => load.Zone, StringComparer.Ordinal)
                .ThenBy(load => load.Frr),
        ];

        ZoneLoad LoadOf(List<int> ofSubject)
        {
            var subject = SubjectOf(ofSubject[0]);
            var zone = zones.GetValueOrDefault(subject.Zone);
            var yearDays = year.Days;
            var starts = new int[ofSubject.Count];
            var read = new (DateSpan, decimal?)[ofSubject.Count];
            for (var i = 0; i < read.Length; i++)
            {
                var days = rows.DaysOf(ofSubject[i]);
                starts[i] = days.Start.DayNumber;
                read[i] = (days.Intersect(yearDays)!.Value, rows[ofSubject[i]].Mw(zone, fpr));
            }

            Array.Sort(starts, read);
            return new ZoneLoad(subject.Lse, subject.Zone, subject.Frr, read);
        }
    }

    private void MarkStale(int row, bool hasCome)
    {
        if (loads is not null)
        {
            stale.Add(SubjectOf(row));
        }
    }

    private Subject SubjectOf(int row)
    {
        var obligation = rows[row];
        return new Subject(obligation.Lse, obligation.Zone, obligation.Frr);
    }

    private sealed record Subject(string Lse, string Zone, bool Frr);
}
