using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class AssessedHour
{
    public TimeMark Start => new(Mark);

    public DateOnly Day => Start.Day;

    /// <summary>The key of an hour's results. It is in UTC, so keys are in order of time when the clocks go back too.</summary>
    public static string KeyOf(TimeMark hour) => $"{hour.Instant:yyyy-MM-dd'T'HH}Z|{DeliveryYear.Of(hour.Day)}";

    /// <summary>The place of an account; below zero where it was not assessed.</summary>
    public int PlaceOf(string party, string resource)
    {
        for (var place = 0; place < Accounts.Count; place++)
        {
            if (Accounts[place].Party == party && Accounts[place].Resource == resource)
            {
                return place;
            }
        }

        return -1;
    }
}
