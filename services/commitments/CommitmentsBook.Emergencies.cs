using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;

namespace Capsettle.Commitments;

/// <summary>Tells testing of each day of an emergency, and lets its intervals serve retroactive filings.</summary>
public sealed partial class CommitmentsBook
{
    private readonly HashSet<DateSpan> touchedEmergencyDays;
    private readonly Output<EmergencyDay> emergencyDays;
    private readonly Table<LowestOutput> lowestOutputs;

    public Table<Emergency> Emergencies { get; }

    internal EmergencyDay? EmergencyOn(DateOnly day) => emergencyDays[KeyOfEmergency(day)];

    private static string KeyOfEmergency(DateOnly day) => Keys.Of(day.ToText(), DeliveryYear.Of(day).StartYear);

    private void RecomputeEmergencies(DeliveryYear year)
    {
        if (touchedEmergencyDays.Count + touchedTables.Count == 0)
        {
            return;
        }

        var days = Rules.Emergencies.DaysOf(year, Emergencies.Rows, Tree);
        foreach (var day in days)
        {
            day.OwnSeller = ownSellers[""]?.Seller ?? "";
            day.AsksForOutput = Rulebook.Follows(year, RuleOption.RetroactiveReplacement);
        }

        emergencyDays.Replace([.. emergencyDays.Rows.Select(KeyOf)], days, KeyOf);

        // A day's intervals matter only to the filings that start on it.
        var filings = Requests.Rows.Concat<Filing>(UnitTransfers.Rows).Concat(FrrUpdates.Rows);
        touched.UnionWith(
            from filing in filings
            where filing.Start is { } start && touchedEmergencyDays.Any(span => span.Contains(start))
            select Asset.Resource(filing.Resource)
        );

        static string KeyOf(EmergencyDay day) => KeyOfEmergency(day.Date.ToDate());
    }

    /// <summary>A resource's rows of intervals, and what emergencies give on the days on which its filings start.</summary>
    private IReadOnlyList<Interval> IntervalsOf(string id)
    {
        if (emergencyDays.Rows.Count == 0 || Resources[Keys.Of(id)] is not { } resource)
        {
            return intervalsOf[id];
        }

        Filing[] filings =
        [
            .. requestsToReplace[id],
            .. requestsToUse[Asset.Resource(id)],
            .. unitTransfersOf[id],
            .. frrUpdatesOf[id],
        ];
        var days = filings.Select(filing => filing.Start).OfType<DateOnly>().Distinct().Order().Select(EmergencyOn);
        return
        [
            .. intervalsOf[id],
            .. days.OfType<EmergencyDay>()
                .SelectMany(day =>
                    Rules.Emergencies.IntervalsOf(resource, day, Emergencies.Rows, hour =>
                        lowestOutputs[AssessedHour.KeyOf(hour)]
                    )
                ),
        ];
    }
}
