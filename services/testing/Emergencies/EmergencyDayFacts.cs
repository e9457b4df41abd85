using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Testing.Rules;
using Capsettle.Testing.Rules.Performance;

namespace Capsettle.Testing.Emergencies;

/// <summary>All that the book knows of one day of an emergency, gathered once for its hours. It must not outlive a change.</summary>
internal sealed class EmergencyDayFacts
{
    private readonly TestingBook book;
    private readonly EmergencyTables tables;
    private readonly EmergencyDay emergency;
    private readonly MarkSpan whole;
    private readonly List<NetImport> imports;
    private readonly List<PostedInterval> posted;
    private readonly Dictionary<string, RosteredResource> resources;

    // By resource of the roster. Null for one without a dispatch that day.
    private readonly MeteredDispatch?[] metered;
    private Dictionary<string, List<MeterReading>>? meterReadings;

    public EmergencyDayFacts(TestingBook book, EmergencyDay emergency)
    {
        this.book = book;
        this.emergency = emergency;
        tables = book.Emergencies;
        var day = emergency.Date.ToDate();
        whole = MarkSpan.Of(day);
        imports = [.. tables.Imports.Rows.Where(row => row.Span.Overlaps(whole)).OrderBy(row => row.Span.Start)];
        posted = [.. tables.Posted.Rows.Where(row => row.Span.Overlaps(whole)).OrderBy(row => row.Span.Start)];
        Lists = tables.ListsOn[day];
        var physical = tables.Elections.Rows.Where(row => row.IsPhysical).Select(row => row.Seller).ToHashSet();
        Roster = new Roster(day, book.Positions, imports.Select(row => row.Party), physical);
        resources = Roster.Resources.ToDictionary(resource => resource.Position.Resource);
        metered = [.. Roster.Resources.Select(FindDispatches)];
    }

    public Roster Roster { get; }

    /// <summary>The day's rows of performance_days.</summary>
    public IReadOnlyList<PerformanceDay> Lists { get; }

    /// <summary>Null for a resource in which nobody has a stake that day.</summary>
    public RosteredResource? ResourceNamed(string id) => resources.GetValueOrDefault(id);

    public MeteredDispatch? MeteredOf(RosteredResource resource) => metered[resource.Place];

    public HourFacts Of(TimeMark hour) =>
        new(
            hour,
            emergency,
            new HourReadings(this, tables.Performance, hour),
            imports.FindAll(row => row.Span.Overlaps(MarkSpan.HourOf(hour))),
            posted.FindAll(row => row.Span.Overlaps(MarkSpan.HourOf(hour)))
        );

    private MeteredDispatch? FindDispatches(RosteredResource resource)
    {
        if (resource.Performer is not (Performer.Demand or Performer.PriceResponsiveDemand))
        {
            return null;
        }

        var registrations = book.RegistrationsOf(resource.Position.Resource, resource.Position.Year)
            .Where(row => row.Days.Overlaps(whole.Days) && book.BarOn(row) is null)
            .Select(row => new DispatchedRegistration(
                row,
                book.SitesOf(row),
                [.. tables.DispatchesOf[row.Id].Where(dispatch => dispatch.Span.Overlaps(whole))]
            ))
            .ToList();
        return registrations.Exists(one => one.Dispatches.Count > 0)
            ? new MeteredDispatch(resource.Performer, registrations, ReadingsOf)
            : null;
    }

    private List<MeterReading> ReadingsOf(Site site)
    {
        meterReadings ??= book.ReadingsOn(Roster.Day)
            .GroupBy(reading => reading.Site)
            .ToDictionary(readings => readings.Key, readings => readings.ToList());
        return meterReadings.GetValueOrDefault(site.Id) ?? [];
    }
}
