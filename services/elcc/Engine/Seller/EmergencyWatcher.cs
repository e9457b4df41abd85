using System.Runtime.InteropServices;

namespace Capsettle.Elcc.Engine;

/// <summary>What a whole resource did in each interval of an hour, as a row of performance would say.</summary>
internal readonly record struct Reading(decimal Mw, decimal ExcusedMw, decimal DispatchedShare);

/// <summary>A simulated hour of emergency, placed in the case's year.</summary>
/// <param name="Hour">Its place in the simulated year.</param>
/// <param name="FirstReading">Where its readings begin among the year's.</param>
internal readonly record struct EmergencyHour(
    DateOnly Day,
    int ClockHour,
    int Hour,
    decimal BalancingRatio,
    int FirstReading
);

/// <summary>Turns one simulated year's emergencies into the facts that a settlement would be given.</summary>
internal sealed class EmergencyWatcher(
    StudyModel model,
    SellerModel seller,
    SimulatedYear year,
    Dispatcher dispatcher,
    Portfolio portfolio,
    double loadScale
) : IHourWatcher
{
    // A meter reads to the kW, and a ratio is posted to six places.
    private const byte MwPlaces = 3;
    private const byte RatioPlaces = 6;

    private readonly OutputShares shares = new(model, year, dispatcher, portfolio);
    private readonly double reserveMw = model.Settings.PrimaryReserveMw - Dispatcher.NoiseMw;
    private readonly List<EmergencyHour> hours = [];
    private readonly List<Reading?> readings = [];

    /// <summary>In the order of the delivery year, which the stop-loss follows wherever the study's year begins.</summary>
    public ReadOnlySpan<EmergencyHour> HoursInOrder()
    {
        hours.Sort(static (one, other) => (one.Day, one.Hour).CompareTo((other.Day, other.Hour)));
        return CollectionsMarshal.AsSpan(hours);
    }

    /// <summary>By resource. One that is not assessed has none, and neither has energy efficiency.</summary>
    public ReadOnlySpan<Reading?> ReadingsOf(in EmergencyHour hour) =>
        CollectionsMarshal.AsSpan(readings).Slice(hour.FirstReading, seller.Resources);

    public void Clear()
    {
        hours.Clear();
        readings.Clear();
    }

    public void Saw(int hour, double marginMw, double demandResponseMw, double storageMw, double unservedMw)
    {
        var isReserveShort = marginMw < reserveMw && dispatcher.SpareMw < reserveMw;
        if (unservedMw == 0 && !isReserveShort)
        {
            return;
        }

        var day = seller.CaseDayOf(year.Clock.Dates[year.Clock.Day[hour]]);
        var clockHour = year.Clock.ClockHour(hour);
        var servedMw = (loadScale * year.LoadMw(hour)) - demandResponseMw - unservedMw;
        hours.Add(new EmergencyHour(day, clockHour, hour, RatioOf(servedMw), readings.Count));

        shares.BeginHour(hour, storageMw);
        var assessed = seller.AssessedAt(day, clockHour);
        for (var i = 0; i < assessed.Length; i++)
        {
            readings.Add(
                assessed[i] is [var stake, ..] && seller.Matches[i] is { } match
                    ? ReadingOf(shares.Of(match), stake.WholeIcapMw)
                    : null
            );
        }
    }

    private static Reading ReadingOf(OutputShare share, double icapMw) =>
        new(
            Rounded(icapMw * share.Given, MwPlaces),
            Rounded(icapMw * share.Excused, MwPlaces),
            Rounded(share.Called, RatioPlaces)
        );

    /// <summary>Here a simulated figure, which is never negative, becomes an exact one.</summary>
    private static decimal Rounded(double value, byte places)
    {
        var digits = (ulong)((Math.Max(0, value) * (places == MwPlaces ? 1e3 : 1e6)) + 0.5);
        return unchecked(new decimal((int)digits, (int)(digits >> 32), 0, isNegative: false, places));
    }

    /// <param name="servedMw">The load that generators serve, storage among them.</param>
    private decimal RatioOf(double servedMw)
    {
        if (seller.Terms.BalancingRatio is { } given)
        {
            return given;
        }

        var ucapMw = seller.Terms.GeneratorsUcapMw!.Value;
        return servedMw >= ucapMw ? 1 : Rounded(servedMw / ucapMw, RatioPlaces);
    }
}
