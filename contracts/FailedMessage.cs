namespace Capsettle.Contracts;

public partial class FailedMessage
{
    public const string Handled = "handled";
    public const string FailedAgain = "failed_again";
    public const string Requeued = "requeued";

    private const int FaultsInAList = 10;

    /// <summary>The message as a list shows it, with only its first few faults.</summary>
    public FailedMessage InBrief()
    {
        var brief = Clone();
        brief.Refused.Clear();
        var room = FaultsInAList;
        foreach (var refused in Refused.TakeWhile(_ => room > 0))
        {
            var shown = refused.Clone();
            shown.Faults.Clear();
            shown.Faults.Add(refused.Faults.Take(room));
            room -= shown.Faults.Count;
            brief.Refused.Add(shown);
        }

        return brief;
    }
}
