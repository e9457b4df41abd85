namespace Capsettle.Contracts;

public sealed partial class SeriesOutcome
{
    /// <summary>Counts rows that were taken as facts.</summary>
    public void Add(IEnumerable<(int Row, Outcome Outcome)> outcomes)
    {
        foreach (var (row, outcome) in outcomes)
        {
            switch (outcome.Status)
            {
                case Outcome.Accepted:
                    Accepted++;
                    break;
                case Outcome.AlreadyHad:
                    AlreadyHad++;
                    break;
                default:
                    Refused.Add(new RefusedRow { Row = row, Outcome = outcome });
                    break;
            }
        }
    }
}
