using System.Runtime.InteropServices;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules.Performance;

/// <summary>The Non-Performance Charges of the priced hours, added up by resource, seller and day for the greater-of rule.</summary>
public sealed class DailyCharges
{
    private readonly Dictionary<string, Dictionary<(string Seller, DateOnly Day), Sum>> byResource = [];

    /// <summary>A resource's days with a charge, or with one that a gap hides.</summary>
    public IEnumerable<Nonperformance> Of(string resource) =>
        from day in byResource.GetValueOrDefault(resource) ?? []
        where day.Value.Cents > 0 || day.Value.HoursWithheld > 0
        select new Nonperformance(Fact: null, resource, day.Key.Seller, day.Key.Day, new Money(day.Value.Cents))
        {
            IsWithheld = day.Value.HoursWithheld > 0,
        };

    /// <summary>Whether a seller's part in a resource was assessed in any interval of a day.</summary>
    public bool IsAssessed(string resource, string seller, DateOnly day) =>
        byResource.GetValueOrDefault(resource)?.ContainsKey((seller, day)) == true;

    /// <summary>Puts one version of an hour in place of another, and names each resource whose charges may differ.</summary>
    public void Replace(PricedHour? before, PricedHour? after, Action<string> touch)
    {
        Add(before, -1, touch);
        Add(after, 1, touch);
    }

    private void Add(PricedHour? hour, int sign, Action<string> touch)
    {
        if (hour is null)
        {
            return;
        }

        var day = hour.Assessed.Day;
        foreach (var (name, account) in hour.Assessed.Accounts.Zip(hour.Accounts))
        {
            var days = CollectionsMarshal.GetValueRefOrAddDefault(byResource, name.Resource, out _) ??= [];
            ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(days, (name.Party, day), out _);
            sum.Hours += sign;
            sum.Cents += sign * account.Charged;
            sum.HoursWithheld += account.IsWithheld ? sign : 0;
            if (sum.Hours == 0)
            {
                days.Remove((name.Party, day));
            }

            if (account.Charged > 0 || account.IsWithheld)
            {
                touch(name.Resource);
            }
        }
    }

    private struct Sum
    {
        public int Hours;
        public long Cents;
        public int HoursWithheld;
    }
}
