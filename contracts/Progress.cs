namespace Capsettle.Contracts;

public partial class Progress
{
    /// <summary>How many of the parcels that these services have sent to this one it has yet to apply.</summary>
    public long LagBehind(IEnumerable<Progress> senders) =>
        senders.Sum(sender =>
            Math.Max(0, sender.Sent.GetValueOrDefault(Service) - Applied.GetValueOrDefault(sender.Service))
        );
}
