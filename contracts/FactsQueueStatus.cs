namespace Capsettle.Contracts;

public partial class FactsQueueStatus
{
    public const string Clear = "clear";
    public const string Behind = "behind";
    public const string Unread = "unread";
    public const string Unknown = "unknown";
}
