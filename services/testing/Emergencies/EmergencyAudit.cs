using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Testing.Rules;
using Capsettle.Testing.Rules.Performance;

namespace Capsettle.Testing.Emergencies;

/// <summary>Finds the facts about emergencies that name something unknown, overlap, or count nowhere.</summary>
internal sealed class EmergencyAudit(TestingBook book)
{
    // A feed that repeats one slip may have a million rows. Each subject's first few are enough to find it.
    private const int MostOverlapsNamed = 5;

    private readonly EmergencyTables tables = book.Emergencies;
    private readonly List<MarkSpan> emergencies = [.. book.Emergencies.Spans];

    public IEnumerable<Problem> Problems()
    {
        if (book.Year is not { } year)
        {
            return [];
        }

        var imports = tables.Imports.Rows.GroupBy(row => row.Party, row => Timed.Of(row.Fact, row.Span));
        return
        [
            .. ReadingsOfEachResource().SelectMany(one => OfReadings(one.Resource, one.Rows, year)),
            .. imports.SelectMany(rows => Overlaps(InOrder(rows), $"{rows.Key}'s")),
            .. Overlaps(InOrder(tables.Posted.Rows.Select(row => Timed.Of(row.Fact, row.Span))), "the"),
            .. tables.DispatchesOf.Groups.SelectMany(id => OfDispatches(id, year)),
            .. book.OverlappedReadings().Select(OfOverlappedReading),
            .. tables.Elections.Rows.SelectMany(row => OfElection(row, year)),
        ];
    }

    private static List<Timed> InOrder(IEnumerable<Timed> rows)
    {
        var sorted = rows.ToList();

        // Two rows share a start only where one is a list.
        sorted.Sort(
            (one, other) =>
                one.Span.Start == other.Span.Start ? one.Row.CompareTo(other.Row) : one.Span.Start - other.Span.Start
        );
        return sorted;
    }

    private IEnumerable<(string Resource, List<Timed> Rows)> ReadingsOfEachResource()
    {
        var lists = tables
            .ListsOn.Groups.SelectMany(day => tables.ListsOn[day])
            .GroupBy(list => list.Row.Resource, list => Timed.Of(list.Fact, list.Span))
            .ToDictionary(alike => alike.Key);
        foreach (var rows in tables.Performance.OfEachResource)
        {
            var resource = tables.Performance.ResourceOf(rows[0]);
            var timed = rows.Select(row => new Timed(tables.Performance.SpanOf(row), row, Fact: null));
            yield return (resource, InOrder(lists.Remove(resource, out var listed) ? timed.Concat(listed) : timed));
        }

        foreach (var (resource, listed) in lists)
        {
            yield return (resource, InOrder(listed));
        }
    }

    private IEnumerable<Problem> OfReadings(string resource, List<Timed> rows, DeliveryYear year)
    {
        if (book.Listings[Keys.Of(resource)] is not { } listing)
        {
            var days = new MarkSpan(rows[0].Span.Start, rows.Max(row => row.Span.End)).Days;
            var unknown = Problem.Unknown(SourceOf(rows[0]), "resource", resource, "resources", days);
            return [unknown.Withholding(InDoubtDuring(rows.Select(row => row.Span)))];
        }

        var performer = listing.Type.To<ResourceType>().AssessedAs();
        return
        [
            .. Overlaps(rows, $"{resource}'s"),
            .. OfUnused(listing, performer, rows, year),
            .. performer == Performer.Generator ? [] : OfDispatchedToo(resource, rows, year),
        ];
    }

    /// <summary>The rows that begin before an earlier one has ended.</summary>
    private IEnumerable<Problem> Overlaps(List<Timed> rows, string whose)
    {
        var overlaps = new List<(Timed Row, Timed Earlier, MarkSpan Both)>();
        Timed? longest = null;
        foreach (var row in rows)
        {
            if (longest is { } earlier && earlier.Span.Intersect(row.Span) is { } both)
            {
                overlaps.Add((row, earlier, both));
            }

            if (longest is null || row.Span.End > longest.Value.Span.End)
            {
                longest = row;
            }
        }

        foreach (var (place, (row, earlier, both)) in overlaps.Take(MostOverlapsNamed).Index())
        {
            var message = $"it overlaps {whose} row of {SourceOf(earlier).Table} from {earlier.Span}";
            List<MarkSpan> spans = [both];
            if (place == MostOverlapsNamed - 1 && overlaps.Count > MostOverlapsNamed)
            {
                message += $", and {overlaps.Count - MostOverlapsNamed:N0} later rows overlap too";
                spans.AddRange(overlaps.Skip(MostOverlapsNamed).Select(overlap => overlap.Both));
            }

            yield return Problem.At(SourceOf(row), "start", message, both.Days).Withholding(InDoubtDuring(spans));
        }
    }

    /// <summary>Warns of the first reading in an emergency that counts for nobody.</summary>
    private IEnumerable<Problem> OfUnused(Listing listing, Performer performer, List<Timed> rows, DeliveryYear year)
    {
        var holdings = book.PositionOf(listing.Resource, year.StartYear)?.Holdings;
        var takesReadings = performer is not (Performer.EnergyEfficiency or Performer.TransmissionUpgrade);
        foreach (var emergency in tables.Days.Rows.OrderBy(day => day.Date, StringComparer.Ordinal))
        {
            var day = emergency.Date.ToDate();
            var isHeld = holdings?.Any(holding => holding.Days.Contains(day) && holding.IsStake);
            if (takesReadings && isHeld == true)
            {
                continue;
            }

            var during = rows.Where(row => emergency.Stretches.Any(stretch => stretch.Span.Overlaps(row.Span)));
            foreach (var row in during.Where(row => !takesReadings || MayHaveOutput(row)).Take(1))
            {
                var message = takesReadings
                    ? $"nobody owns or owes on {listing.Resource} on {day:O}, so its output counts nowhere; "
                        + "an energy-only unit needs a row in capacity"
                    : $"a resource of type {listing.Type} is assessed by its ICAP, so its readings are not used";
                return [Problem.At(SourceOf(row), "resource", message, new DateSpan(day, day)).AsWarning()];
            }
        }

        return [];

        bool MayHaveOutput(Timed row) => row.Fact is not null || tables.Performance.ReadingOf(row.Row).ActualMw > 0;
    }

    /// <summary>A row of performance and a dispatch for the same interval conflict.</summary>
    private IEnumerable<Problem> OfDispatchedToo(string resource, List<Timed> rows, DeliveryYear year) =>
        from registration in book.RegistrationsOf(resource, year.StartYear)
        from dispatch in tables.DispatchesOf[registration.Id]
        from row in rows.Where(row => row.Span.Overlaps(dispatch.Span)).Take(1)
        let message = $"{resource} also has a row of {SourceOf(row).Table} from {row.Span}; keep that or the dispatch"
        select Problem
            .At(dispatch.Fact, "start", message, dispatch.Span.Days)
            .Withholding(InDoubtDuring([dispatch.Span]));

    private IEnumerable<Problem> OfDispatches(string id, DeliveryYear year)
    {
        var ofYear = tables.DispatchesOf[id].Where(row => row.Span.Days.Overlaps(year.Days)).ToList();
        if (book.RegistrationOf(id, year) is not null)
        {
            return Overlaps(InOrder(ofYear.Select(row => Timed.Of(row.Fact, row.Span))), $"{id}'s");
        }

        return ofYear.Select(row =>
        {
            var unknown = Problem.Unknown(row.Fact, "registration", id, "registrations", row.Span.Days);
            unknown.Message =
                $"'{id}' is not in registrations for {year}; add it there, or correct the name or the time";
            return unknown.Withholding(InDoubtDuring([row.Span]));
        });
    }

    private Problem OfOverlappedReading(MeterReading reading)
    {
        var hour = MarkSpan.HourOf(reading.Start);
        var message = $"it overlaps {reading.Site}'s reading of the whole hour from {hour.Start}";
        var year = DeliveryYear.Of(reading.Time.Day);
        var site = book.Sites[Keys.Of(reading.Site, year.StartYear)];
        var isTested = site is not null && book.LoadTestsOf[(site.Registration, year)].Any(IsThatDay);
        var resource = isTested ? book.RegistrationOf(site!.Registration, year)?.Resource : null;
        return Problem
            .At(reading.Fact, "time", message, hour.Days)
            .Withholding(InDoubtDuring([hour]))
            .Withholding(
                resource is null ? [] : [Withheld.FromSeller("", resource, year.Days, Charge.LoadTest.Kind())]
            );

        bool IsThatDay(LoadTest test) => test.Day == reading.Time.Day;
    }

    private Problem[] OfElection(FrrElection election, DeliveryYear year)
    {
        var holdings = book.Positions.SelectMany(position => position.Holdings);
        if (!election.IsPhysical || holdings.Any(holding => holding.Seller == election.Seller && holding.FrrMw > 0))
        {
            return [];
        }

        var message = $"{election.Seller} has no FRR MW in {year}, so its election changes nothing";
        return [Problem.At(election.Fact, "seller", message, year.Days).AsWarning()];
    }

    /// <summary>A faulty row puts money in doubt only on the days on which it meets an emergency.</summary>
    private IEnumerable<Withheld> InDoubtDuring(IEnumerable<MarkSpan> spans) =>
        Timeline
            .Runs(emergencies.Where(emergency => spans.Any(emergency.Overlaps)).Select(emergency => emergency.Days))
            .SelectMany(InDoubt.Performance);

    private Source SourceOf(Timed row) => row.Fact ?? tables.Performance.SourceOf(row.Row);

    /// <summary>A row with a span. One of the dense table has its number in place of its fact, which is costly to make.</summary>
    private readonly record struct Timed(MarkSpan Span, int Row, Source? Fact)
    {
        public static Timed Of(Source fact, MarkSpan span) => new(span, Row: -1, fact);
    }
}
